import type { Clock, Logger } from "../../../contracts/runtime.ts";
import type { IndexEntry, RangeQuery, ScoreBounds } from "../../../contracts/store.ts";
import type { Streams } from "../../../contracts/stream.ts";
import { messageOf } from "../../kit/errors.ts";
import type { Commit, Engine, StoredRecord, Write } from "../engine.ts";
import type { Transfer } from "../transfer.ts";
import { answer, Database } from "./database.ts";
import { GroupCommit } from "./group-commit.ts";
import { SqliteIndexes } from "./indexes.ts";
import { SqliteLogs } from "./logs.ts";
import { SqliteRecords } from "./records.ts";
import { StreamTable } from "./stream-table.ts";
import { SqliteStreams } from "./streams.ts";
import { sqliteTransfer } from "./transfer.ts";

const SWEEP_EVERY_MS = 10_000;

/** The file holds UTF-8, which has one spelling for every lone surrogate: the journal must not tell them apart. */
const keyIn = (partition: string, key: string): string => `${partition}/${key.toWellFormed()}`;

/** The embedded engine: one file, one process, one fsync for the commits that arrive together. */
export class SqliteEngine implements Engine {
  readonly shared = false;
  readonly readsAhead = false;
  readonly streams: Streams;
  readonly transfer: Transfer;
  readonly #db: Database;
  readonly #commits: GroupCommit;
  readonly #records: SqliteRecords;
  readonly #indexes: SqliteIndexes;
  readonly #logs: SqliteLogs;
  readonly #table: StreamTable;
  readonly #sweeper: ReturnType<typeof setInterval>;
  #closed = false;

  constructor(path: string, clock: Clock, log: Logger) {
    this.#db = new Database(path);
    this.#records = new SqliteRecords(this.#db);
    this.#commits = new GroupCommit(this.#records);
    this.#indexes = new SqliteIndexes(this.#db);
    this.#logs = new SqliteLogs(this.#db);
    this.#table = new StreamTable(this.#db);
    this.streams = new SqliteStreams(this.#db, this.#table, this.#commits);
    this.transfer = sqliteTransfer(this.#db, this.#records, this.#table, this.#commits);
    this.#sweeper = setInterval(() => {
      this.sweep(clock.now()).catch((error) => log.warn("expired records stay", { cause: messageOf(error.cause) }));
    }, SWEEP_EVERY_MS);
  }

  get(partition: string, key: string): Promise<StoredRecord | undefined> {
    return answer(() => this.#records.get(keyIn(partition, key)));
  }

  range(partition: string, index: string, query: RangeQuery): Promise<IndexEntry[]> {
    return answer(() => this.#indexes.range(`${partition}/${index}`, query));
  }

  count(partition: string, index: string, bounds: ScoreBounds): Promise<number> {
    return answer(() => this.#indexes.count(`${partition}/${index}`, bounds));
  }

  readLog(partition: string, log: string, from: number, count: number): Promise<string[]> {
    return answer(() => this.#logs.read(`${partition}/${log}`, from, count));
  }

  commit(commit: Commit): Promise<string | undefined> {
    if (commit.writes.length === 0) return answer(() => this.#findChanged(commit));
    return this.#commits.add(() => {
      const changed = this.#findChanged(commit);
      if (changed !== undefined) return changed;
      for (const write of commit.writes) this.#apply(commit, write);
    });
  }

  #findChanged({ partition, checks }: Commit): string | undefined {
    return checks.find(([key, version]) => this.#records.versionOf(keyIn(partition, key)) !== version)?.[0];
  }

  #apply({ partition, version }: Commit, write: Write): void {
    switch (write.op) {
      case "put":
        return this.#records.put(keyIn(partition, write.key), {
          json: write.json,
          version,
          expiresAt: write.expiresAt,
        });
      case "delete":
        return this.#records.put(keyIn(partition, write.key), undefined);
      case "index":
        return this.#indexes.add(`${partition}/${write.index}`, write.member, write.score);
      case "unindex":
        return this.#indexes.remove(`${partition}/${write.index}`, write.member);
      case "trimIndex":
        return this.#indexes.trim(`${partition}/${write.index}`, write.max);
      case "append":
        return this.#logs.append(`${partition}/${write.log}`, write.position, write.json);
      case "emit":
        return this.#table.append(write.stream, write.fields, write.maxLen);
    }
  }

  /** Does a long job a little in each group, for as long as `step` says that there may be more. */
  async #inSteps(step: () => boolean): Promise<void> {
    while (!this.#closed && await this.#commits.add(step));
  }

  /** Moves all that the journal holds now to the table, and then removes what has expired. */
  async sweep(now: number): Promise<void> {
    const { lastRow, table } = this.#records;
    await this.#inSteps(() => this.#records.settle(lastRow));
    await this.#inSteps(() => table.removeExpired(now));
  }

  /** There are no other nodes to hear from. */
  listen(): void {}

  ping(): Promise<void> {
    return answer(() => void this.#db.row("SELECT indexed_id FROM log_progress"));
  }

  close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#sweeper);
    this.#commits.flush();
    return answer(() => this.#db.close());
  }
}
