import type { MatchStatus } from "../../../contracts/matches.ts";
import type { MatchClock, PlayerStats, Router } from "../../../contracts/router.ts";
import { records } from "../../kit/records.ts";
import type { Position, Table } from "../rules/position.ts";

// All of this, the number of partitions and the choice among them included, is the stored format.

export const PARTITIONS = Array.from({ length: 16 }, (_, at) => `matches-${at}`);

/** By the last digit of the id's `fingerprint`, written out so that a move builds no text for it. */
export function partitionOf(matchId: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < matchId.length; at++) {
    hash = Math.imul(hash ^ matchId.charCodeAt(at), 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  return PARTITIONS[(hash >>> 4) % PARTITIONS.length];
}

/** What never changes in a match. It is written once, so no commit has to check it. */
export interface Setup extends Table {
  id: string;
  router: string;
  version: string;
  major: number;
  turns: Router["turns"];
  roomId?: string;
  visibility: "public" | "private";
  rated: boolean;
  staked: boolean;
  announced: boolean;
  reported: boolean;
  createdAt: number;
  /** Where a restored match begins. Its state then is in the first entry of its log. */
  origin?: Pick<Position, "step" | "turn" | "forfeited">;
}

/** The indexes of due matches. Schedules have their own, since thousands fall due together and must hold up no tick. */
export const LANES = ["deadlines", "schedules"] as const;

/** A match's entry in an index of due matches. */
export type Due = readonly [lane: typeof LANES[number], atMs: number];

/** One player's pending move. */
export interface Orders {
  move: unknown;
  note?: string;
}

/** What changes. Every move writes it, so it stays small: a member that does not apply is left out. */
export interface Live {
  status: MatchStatus;
  seq: number;
  /** Its `state` is empty if that is kept apart, or if `step` is -1 because the game never started. */
  position: Position;
  clock: MatchClock;
  /** While active: when the turn ends. */
  deadline?: number;
  /** This deadline has been put off once already, after downtime. */
  extended?: true;
  /** While paused: what was left of the turn. Without it the turn starts anew. */
  remaining?: number;
  /** It may be earlier than the deadline, since it is only moved back when it is found too early. */
  due?: Due;
  /** By seat: the fingerprints of the latest request ids, joined. */
  requests: string[];
  /** When a person last sent input, and how many turns have ended since without any. */
  inputAt: number;
  quietTurns: number;
  orders?: Record<string, Orders>;
  /** Simultaneous: the `seq` that this turn began at. */
  turnSeq?: number;
  /** On a tick clock: each turn of the last second, as the `seq` that it began at and the time that it ended. */
  pastTurns?: Array<[seq: number, endedAt: number]>;
  /** Those whose input the router failed on in this turn, and who must not lose by it. */
  faulted?: string[];
  /** Those who have lost their view. Any of them who has not forfeited yet will, as soon as the router lets them. */
  removed?: string[];
  /** It was created paused, and its clock has never run. */
  unstarted?: true;
  /** The turn failed as it ended, so resuming ends it again. */
  retry?: true;
  /** Its router was away when it was last due. */
  away?: true;
  /** Since when it has been unable to advance. */
  stuckSince?: number;
  /** Why it is paused or void, for operators. */
  failure?: string;
  /** If it is reported: the latest figures, so that no hook is needed to report it void. */
  stats?: PlayerStats[];
}

/** A match as it is stored. */
export interface Stored {
  setup: Setup;
  live: Live;
}

/** A longer state is kept apart, so that orders and lists do not carry it. */
export const INLINE_STATE_LENGTH = 4096;

/** The state at a step, where it is kept apart. */
export interface LargeState {
  step: number;
  json: string;
}

export const setups = records<Setup>("setup", { cached: true });
export const lives = records<Live>("live", { cached: true });
export const largeStates = records<LargeState>("state", { cached: true });

/** The digest of a read-only key, by match and player. */
export const keyDigests = records<string>("key");

export const hasEnded = ({ status }: Live): boolean => status === "complete" || status === "void";
