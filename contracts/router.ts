import type { StandardSchemaV1 } from "@standard-schema/spec";

/** A player with a stake, or with a payout, in whole tokens. */
export interface QueueEntry {
  /** A user id, or in practice a bot's, such as `bot-1`. */
  player: string;
  /** The stake in a queue; in `balances`, all that the player gets back, their own stake included. */
  amount: number;
}

/** Whether a queue makes a game. With `wait_ms` it does, but stays open to more players for that long. */
export type QueueVerdict =
  | { status: "ready"; wait_ms?: number }
  | { status: "not_ready" }
  | { status: "error"; reason: string };

/** Whether a game is over. `balances` add up to the stakes, and `ranks` maps player to place, 1 being best. */
export type GameResult =
  | { status: "active" }
  | { status: "complete"; balances: QueueEntry[]; ranks?: Record<string, number> };

/** When turns end: after a time limit, on a five-field UTC schedule, or at a steady rate. */
export type MatchClock = { turn_ms: number } | { cron: string } | { tick_ms: number };

/** Why a player has left a match. */
export type ForfeitReason = "resigned" | "timeout" | "removed";

/** Randomness that derives from the match's secret seed and the step, so that a match replays exactly. */
export interface Random {
  /** A number from 0 up to, but not including, 1. */
  next(): number;
  /** A whole number from `min` to `max`, both included. */
  int(min: number, max: number): number;
  /** Shuffles `array` in place, and returns it. */
  shuffle<T>(array: T[]): T[];
}

/** What a hook is given beside the state. */
export interface Context<Config = unknown> {
  /** The room's settings, parsed by the router's `config` schema. */
  config: Config;
  /** Starts at 1. */
  turn: number;
  /** The only randomness that a hook may use: `Math.random` would break replays. */
  random: Random;
  /** In `input` and `checkOrders`: refuses the move, with a reason that its player sees. */
  reject(reason: string): never;
}

/** The context of a hook in which one player acts. */
export interface PlayerContext<Config = unknown> extends Context<Config> {
  /** Who acts: the id that their queue entry has. */
  player: string;
}

/** The context of `forfeit`. */
export interface ForfeitContext<Config = unknown> extends PlayerContext<Config> {
  reason: ForfeitReason;
}

/** One player's named whole numbers. */
export interface PlayerStats {
  /** The `player` of their queue entry. */
  user_id: string;
  /** Any other member is a whole number of at least 0. */
  [name: string]: string | number;
}

type Async<T> = T | Promise<T>;
type Output<Schema> = Schema extends StandardSchemaV1 ? StandardSchemaV1.InferOutput<Schema> : never;
type Input<Schema> = Schema extends StandardSchemaV1 ? StandardSchemaV1.InferInput<Schema> : never;

/**
 * A game's rules. Hooks are pure and may be async. They may change the state that they are given: if a step fails,
 * nothing of it remains. State is JSON of at most 1 MiB.
 */
export interface Router<
  State = unknown,
  Move extends StandardSchemaV1 = StandardSchemaV1,
  View = unknown,
  Config extends StandardSchemaV1 = StandardSchemaV1,
> {
  /** Lower-case words and hyphens. */
  name: string;
  /** Semver. A match stays on the major version that it began with. */
  version: string;
  /** `sequential` applies each move at once, with `input`. `simultaneous` collects secret orders for `resolveTurn`. */
  turns: "sequential" | "simultaneous";
  /** The schema of a move. */
  move: Move;
  /** The schema of a room's settings. A room without settings gives it `{}`. */
  config?: Config;
  /** The stake that its default room suggests. */
  stake?: number;
  /** The clock of its default room; ten minutes a turn unless given. */
  clock?: MatchClock;
  /** `equal`, the default, seats only players with the same amount together. With `any`, `validateQueue` decides. */
  stakes?: "equal" | "any";
  /** When others may see a public match's view and replay; `after_end` unless given. */
  spectators?: "live" | "after_end" | "never";
  /** Lets players replay an ended match as any seat saw it. */
  revealAfterEnd?: boolean;
  /** Whether these players, in order of joining, make a game. */
  validateQueue(queue: QueueEntry[], config: Output<Config>): Async<QueueVerdict>;
  /** The first state. Its type is the type of the state in every other hook. */
  startGame(queue: QueueEntry[], ctx: Context<Output<Config>>): Async<State>;
  /** The seated players who may move now; never empty while a sequential match is active. */
  toMove(state: NoInfer<State>): Async<string[]>;
  /** Sequential: the state after `ctx.player`'s move. */
  input?(state: NoInfer<State>, move: Output<Move>, ctx: PlayerContext<Output<Config>>): Async<NoInfer<State>>;
  /** Simultaneous: may reject orders as they arrive. */
  checkOrders?(state: NoInfer<State>, move: Output<Move>, ctx: PlayerContext<Output<Config>>): Async<void>;
  /** Simultaneous: the next state. `orders` is in seat order, without the players who sent none. */
  resolveTurn?(
    state: NoInfer<State>,
    orders: Record<string, Output<Move>>,
    ctx: Context<Output<Config>>,
  ): Async<NoInfer<State>>;
  /** All that `viewer` may see. A spectator is `null`. */
  gameView(state: NoInfer<State>, viewer: string | null): Async<View>;
  /** Whether the game is over, and who gets what. */
  gameResult(state: NoInfer<State>): Async<GameResult>;
  /** The state after `player` has left. */
  forfeit?(state: NoInfer<State>, player: string, ctx: ForfeitContext<Output<Config>>): Async<NoInfer<State>>;
  /** Each player's figures, for the lobby and for charts. */
  stats?(state: NoInfer<State>): Async<PlayerStats[]>;
  /** A move for `ctx.player`, from that player's view alone. */
  bot?(view: NoInfer<View>, ctx: PlayerContext<Output<Config>>): Async<Input<Move>>;
}

/** The move that a client sends to a router. */
export type MoveOf<R> = R extends { move: infer Schema } ? Input<Schema> : never;

/** The view that a router gives to a client. */
export type ViewOf<R> = R extends { gameView(state: never, viewer: never): infer View } ? Awaited<View> : never;

/** Adds types to a router and changes nothing. Write `startGame` before the hooks that take its state. */
export function defineRouter<State, Move extends StandardSchemaV1, View, Config extends StandardSchemaV1>(
  router: Router<State, Move, View, Config>,
): Router<State, Move, View, Config> {
  return router;
}
