/**
 * A game's board in the web app: one plain ES module, `board.js`, beside its router. It is served as it is, at
 * `GET /api/v1/public/routers/{name}/board.js`, so it imports nothing and needs no build step.
 *
 * ```js
 * export const css = `p { color: var(--accent); }`;
 *
 * export function mount(root, table) {
 *   const left = root.appendChild(document.createElement("p"));
 *   const take = root.appendChild(document.createElement("button"));
 *   take.textContent = "Take one";
 *   take.onclick = () => table.send({ take: 1 });
 *   return {
 *     update({ view, canMove }) {
 *       left.textContent = `${view.left} left`;
 *       take.disabled = !canMove;
 *     },
 *   };
 * }
 * ```
 *
 * @module
 */

/** What a `board.js` exports. */
export interface BoardModule<View = unknown, Move = unknown> {
  /**
   * The board's style sheet. The board lives in a shadow root, so these rules reach nothing else. Buttons (plain, or
   * of class `primary` or `danger`), inputs, selects and tables already look like the app's.
   *
   * The content security policy refuses `<style>` elements and `style` attributes; `element.style` works.
   *
   * These variables follow the light and the dark theme: `--bg`, `--surface`, `--sunken`, `--line`, `--text`,
   * `--muted`, `--accent`, `--on-accent`, `--good`, `--warn`, `--bad`, `--neutral` (for what nobody owns) and
   * `--seat-0` to `--seat-15`. There are also `--radius`, `--font` and `--font-mono`. A canvas reads them with
   * `getComputedStyle(root).getPropertyValue(name)`.
   */
  css?: string;
  /** How to play, as plain text with a blank line between paragraphs. The app offers it in the room and the match. */
  help?: string;
  /**
   * Builds the board inside `root`: an empty block as wide as the page allows (from about 320 px), and as tall as the
   * board makes it. The app shows the players, the turn, the clock, the result and the replay's controls around it.
   */
  mount(root: HTMLElement, table: BoardTable<Move>): Board<View, Move>;
}

/** A mounted board. */
export interface Board<View = unknown, Move = unknown> {
  /** Draws a frame: once after `mount`, then whenever anything in it, or the theme, changes. A replay may jump. */
  update(frame: BoardFrame<View, Move>): void;
}

/** What the app does for a board. */
export interface BoardTable<Move = unknown> {
  /**
   * Sends a move, or this turn's orders in place of earlier ones. It never rejects. The app shows a refusal under the
   * board; the outcome lets a board also point at its cause. An accepted move is followed by an `update`.
   */
  send(move: Move): Promise<SendOutcome>;
  /** Unsent work as JSON, kept in this browser for this player and match. It outlives turns, so note the turn in it. */
  draft: {
    /** What was last saved, or undefined. */
    load(): unknown;
    /** `undefined` clears it. */
    save(value: unknown): void;
  };
  /** Aborts when the board leaves the page. Give it to `addEventListener`, and stop timers on it. */
  signal: AbortSignal;
}

/** Whether a move was taken. `code` is the API's, such as `move_rejected`, and `message` is for the player. */
export type SendOutcome = { ok: true } | { ok: false; code: string; message: string };

/** Everything that a board may draw. */
export interface BoardFrame<View = unknown, Move = unknown> {
  /** `play` for a seated player, `watch` for a spectator, `replay` for a past turn. */
  mode: "play" | "watch" | "replay";
  /** What the router's `gameView` gave for `viewer`. */
  view: View;
  /** Whose view this is: a player's id, or null for a spectator's. */
  viewer: string | null;
  /** In seat order. */
  players: BoardPlayer[];
  /** Starts at 1. */
  turn: number;
  /** Whether `send` can succeed now. It stays true while simultaneous orders may be replaced. */
  canMove: boolean;
  /** The players who have yet to move. Empty in a replay. */
  waitingFor: string[];
  /** The viewer's orders that the server holds for this turn. */
  orders?: Move;
  /** Whether the match has ended; in a replay, whether this is the last frame of one that has. */
  ended: boolean;
  /** How long a turn lasts on screen, where they come steadily: on a tick clock, and while a replay plays. */
  stepMs?: number;
}

/** One seat. */
export interface BoardPlayer {
  /** The id that the router knows. */
  player: string;
  /** A user's own text: show it with `textContent`, never as HTML. */
  name: string;
  /** The seat's colour in the current theme, as the app shows it beside the name: a plain CSS colour. */
  color: string;
}
