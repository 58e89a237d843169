import type { Game, GameSettings, GameStatus } from "../../../contracts/lobby.ts";
import { conflict, invalidRequest } from "../../kit/errors.ts";

interface Transition {
  from: readonly GameStatus[];
  to: GameStatus;
  /** The roster must hold `min_players`. */
  needsPlayers?: boolean;
}

/** What each of a manager's commands does to a game's status. */
const transitions = {
  "open-enrollment": { from: ["draft"], to: "enrollment_open" },
  "ready-to-start": { from: ["enrollment_open"], to: "ready_to_start", needsPlayers: true },
  "start": { from: ["ready_to_start"], to: "starting", needsPlayers: true },
  "retry-start": { from: ["start_failed"], to: "ready_to_start" },
  "pause": { from: ["running"], to: "paused" },
  "resume": { from: ["paused"], to: "running" },
  "cancel": { from: ["draft", "enrollment_open", "ready_to_start", "starting", "start_failed"], to: "cancelled" },
} as const satisfies Record<string, Transition>;

export type Command = keyof typeof transitions;

/** The settings that each status leaves open to change. */
const editable: Partial<Record<GameStatus, "all" | Array<keyof GameSettings>>> = {
  draft: "all",
  enrollment_open: ["description"],
  start_failed: ["router", "router_config", "target_engine_version"],
};

export const isTerminal = (status: GameStatus): boolean => status === "finished" || status === "cancelled";

/** Whether the game master has been asked for the game's match, and may be running it. */
export const isUnderWay = (status: GameStatus): boolean =>
  status === "starting" || status === "running" || status === "paused";

/** Whether every user may see the game. */
export const isOpenToAll = ({ game_type, status }: Game): boolean => game_type === "public" && status !== "draft";

/** The status that a command leads to, or a 409. */
export function statusAfter(command: Command, { game, roster }: { game: Game; roster: number }): GameStatus {
  const { from, to, needsPlayers }: Transition = transitions[command];
  if (!from.includes(game.status)) {
    throw conflict(`${command} needs a game that is ${from.join(" or ")}, and this one is ${game.status}`);
  }
  if (needsPlayers && roster < game.min_players) {
    throw conflict(`${command} needs ${game.min_players} players (min_players), and this game has ${roster}`);
  }
  return to;
}

/** Settings as they are stored, or a 400 if they do not fit together. */
export function settled<Settings extends GameSettings>(settings: Settings): Settings {
  if (settings.min_players > settings.max_players) throw invalidRequest("min_players must not exceed max_players");
  const stored = { ...settings };
  if (!stored.description) delete stored.description;
  return stored;
}

/** A game with a patch applied, or a 409 if its status keeps a setting fixed. */
export function patched<Patched extends Game>(game: Patched, patch: Partial<GameSettings>): Patched {
  const open = editable[game.status];
  if (!open) throw conflict(`the settings of a game that is ${game.status} cannot change`);
  if (open !== "all" && Object.keys(patch).some((name) => !open.includes(name as keyof GameSettings))) {
    throw conflict(`only ${open.join(", ")} can change while a game is ${game.status}`);
  }
  return settled({ ...game, ...patch });
}
