import type { IndexEntry, RangeQuery, ScoreBounds } from "../../contracts/store.ts";
import type { StreamFields, Streams } from "../../contracts/stream.ts";
import type { Transfer } from "./transfer.ts";

/** The format that this release reads and writes. A release that raises it migrates older stores as it opens them. */
export const FORMAT_VERSION = 2;

/** Every version has this length. A record that does not exist has the empty version. */
export const VERSION_LENGTH = 18;

/** How long a stream reader waits for a first entry. */
export const READ_WAIT_MS = 2000;

/** A record as an engine holds it. Expiry is judged by the reader's clock; the engine only reclaims the space. */
export interface StoredRecord {
  json: string;
  version: string;
  expiresAt?: number;
}

/** One write of a commit. */
export type Write =
  | { op: "put"; key: string; json: string; expiresAt?: number }
  | { op: "delete"; key: string }
  | { op: "index"; index: string; member: string; score: number }
  | { op: "unindex"; index: string; member: string }
  | { op: "trimIndex"; index: string; max: number }
  | { op: "append"; log: string; position: number; json: string }
  | { op: "emit"; stream: string; fields: StreamFields; maxLen?: number };

/** A topic and its message. */
export type Broadcast = [topic: string, message: string];

/** Writes to apply together, if each checked key still has its version. */
export interface Commit {
  partition: string;
  /** The version of every record that it puts. No other commit ever has it. */
  version: string;
  checks: Array<[key: string, version: string]>;
  writes: Write[];
  broadcasts: Broadcast[];
}

/** Receives what other nodes broadcast. */
export interface BroadcastListener {
  deliver(broadcasts: Broadcast[]): void;
  gap(): void;
}

/** What SQLite and Redis each provide. Any call fails with a 503 `ApiError` while the engine is away. */
export interface Engine {
  readonly shared: boolean;
  /** Whether a read may show a write that is not durable yet, as one that waits for replicas is not. */
  readonly readsAhead: boolean;
  readonly streams: Streams;
  readonly transfer: Transfer;
  get(partition: string, key: string): Promise<StoredRecord | undefined>;
  range(partition: string, index: string, query: RangeQuery): Promise<IndexEntry[]>;
  count(partition: string, index: string, bounds: ScoreBounds): Promise<number>;
  readLog(partition: string, log: string, from: number, count: number): Promise<string[]>;
  /** Resolves once the commit is durable, or with the first checked key that has changed, having written nothing. */
  commit(commit: Commit): Promise<string | undefined>;
  listen(listener: BroadcastListener): void;
  ping(): Promise<void>;
  close(): Promise<void>;
}

/** Refuses a store that a newer release wrote. */
export function checkFormat(found: number, where: string): void {
  if (found <= FORMAT_VERSION) return;
  throw new Error(`${where} has store format ${found}, and this release reads up to ${FORMAT_VERSION}: upgrade Orrery`);
}
