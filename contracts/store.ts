import type { StreamFields, Streams } from "./stream.ts";

/** A member of an index. Entries are ordered by score, then by the member's UTF-8 bytes. */
export interface IndexEntry {
  /** Unique in its index, and not empty. */
  member: string;
  /** Any finite number; often a time in Unix milliseconds. */
  score: number;
}

/** Inclusive bounds on an index's scores. */
export interface ScoreBounds {
  min?: number;
  max?: number;
}

/** A stretch of an index. It costs the same however long the index is. */
export interface RangeQuery extends ScoreBounds {
  /** The most entries to give. */
  limit: number;
  /** Highest first. */
  reverse?: boolean;
  /** Starts behind this position, whether or not its entry still exists. */
  after?: IndexEntry;
}

/** How a record is read or written. */
export interface RecordOptions {
  /**
   * Keeps the parsed value in this node's bounded cache, so that a transaction reads it with no round trip. A stale
   * copy fails the version check and the transaction runs again. The value is shared: never change it in place.
   */
  cached?: boolean;
  /** When the record disappears, in Unix milliseconds. Each `put` sets it anew. */
  expiresAt?: number;
}

/** Reads one partition. Reads that are started together share a round trip. */
export interface Reader {
  /** A record's value, or undefined if it is missing or has expired. `T` is not checked. */
  get<T>(key: string, options?: Pick<RecordOptions, "cached">): Promise<T | undefined>;
  /** A stretch of an index, lowest score first. An index that was never written is empty. */
  range(index: string, query: RangeQuery): Promise<IndexEntry[]>;
  /** On SQLite this costs as much as the entries that it counts: keep a count that is read often in a record. */
  count(index: string, bounds?: ScoreBounds): Promise<number>;
  /** Up to `count` entries of a log, starting at position `from`. The first is at 0. */
  readLog<T>(log: string, from: number, count: number): Promise<T[]>;
}

/**
 * Writes that commit together, and only if no record that was read has changed. `get` sees the transaction's own
 * writes. Index and log reads do not, and are not guarded: a rule such as "at most N" must rest on a record.
 */
export interface Transaction extends Reader {
  /** The one partition that it reads and writes. */
  readonly partition: string;
  /** Creates or replaces a record. `value` must be JSON. */
  put(key: string, value: unknown, options?: RecordOptions): void;
  /** Removes a record, if there is one. Index entries that name it stay. */
  delete(key: string): void;
  /** Adds a member to an index, or moves it. */
  index(index: string, member: string, score: number): void;
  /** Removes a member, if the index has it. */
  unindex(index: string, member: string): void;
  /** Removes every member whose score is `max` or less. */
  trimIndex(index: string, max: number): void;
  /** Appends to a log. `position` is the log's length so far, which the caller keeps in a record that it has read. */
  append(log: string, position: number, value: unknown): void;
  /** Appends to a stream, which then keeps about `maxLen` entries if that is given. */
  emit(stream: string, fields: StreamFields, maxLen?: number): void;
  /** Tells every node's subscribers once the commit is durable. It is not stored, and may be missed. */
  broadcast(topic: string, message: string): void;
  /** Runs on this node if this attempt commits: the place for metrics, logs and waking a worker. */
  afterCommit(effect: () => void): void;
}

/** Receives a topic's broadcasts. */
export interface Subscriber {
  message(message: string): void;
  /** Some messages may have been missed, and the store answers again. */
  gap(): void;
}

/** All of a plugin's state. Any call fails with a 503 `ApiError` while the store is away. */
export interface Store {
  /** Whether other processes may be using the same data. */
  readonly shared: boolean;
  /** The reading side of streams. A plugin declares `consumers` instead. */
  readonly streams: Streams;
  /**
   * Runs `body` and commits its writes durably. If a record that it read has changed meanwhile it runs again, also
   * when it threw or wrote nothing, so it must have no other effects. Transactions with the same `queueOn` run one at
   * a time in this process; those that collide without it queue up by themselves.
   */
  transact<T>(partition: string, body: (tx: Transaction) => T | Promise<T>, options?: { queueOn?: string }): Promise<T>;
  /** Reads outside a transaction, always from the store itself. */
  read(partition: string): Reader;
  /** This node's copy of a `cached` record, if it has one. Another node may have changed the record since. */
  peek<T>(partition: string, key: string): T | undefined;
  /** Listens to a topic until the returned function is called. */
  subscribe(topic: string, subscriber: Subscriber): () => void;
}
