import { dirname, resolve } from "node:path";
import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";
import { messageOf, unavailable } from "../../kit/errors.ts";
import { checkFormat, FORMAT_VERSION } from "../engine.ts";
import { MIGRATIONS } from "./schema.ts";

/**
 * Holds an exclusive lock on a file beside the store, which the system drops when the process dies. The store's own
 * file stays unlocked, so that it can be backed up while it serves.
 */
function lockBeside(path: string): DatabaseSync {
  const lock = new DatabaseSync(`${path}.lock`);
  try {
    lock.exec("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
    return lock;
  } catch (cause) {
    lock.close();
    if (!/locked/.test(messageOf(cause))) throw cause;
    throw new Error("another Orrery process is using it. Stop that one, or use Redis to run several", { cause });
  }
}

function prepareFile(db: DatabaseSync): void {
  const format = Number(db.prepare("PRAGMA user_version").get()?.user_version);
  checkFormat(format, "it");
  if (format === 0 && db.prepare("SELECT 1 FROM sqlite_schema").get()) throw new Error("it is not an Orrery store");
  db.exec("PRAGMA busy_timeout = 1000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
  db.exec("PRAGMA cache_size = -32768; PRAGMA temp_store = MEMORY; PRAGMA wal_autocheckpoint = 4000");
  if (format === FORMAT_VERSION) return;
  db.exec(`BEGIN; ${MIGRATIONS.slice(format).join(";")}; PRAGMA user_version = ${FORMAT_VERSION}; COMMIT`);
}

/** One SQLite file, owned by this process, with its statements prepared once. */
export class Database {
  readonly #lock: DatabaseSync;
  readonly #db: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();

  constructor(file: string) {
    const path = resolve(file);
    const opened: DatabaseSync[] = [];
    try {
      Deno.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      opened.push(this.#lock = lockBeside(path));
      Deno.writeFileSync(path, new Uint8Array(), { append: true, mode: 0o600 });
      opened.push(this.#db = new DatabaseSync(path));
      prepareFile(this.#db);
      this.run("BEGIN");
    } catch (cause) {
      for (const db of opened) db.close();
      throw new Error(`cannot open the store ${path}: ${messageOf(cause)}`, { cause });
    }
  }

  #statement(sql: string): StatementSync {
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, statement = this.#db.prepare(sql));
    return statement;
  }

  /** Through `get`, which takes less than half the time of `run` since it reports nothing. */
  run(sql: string, ...values: SQLInputValue[]): void {
    this.#statement(sql).get(...values);
  }

  /** As `run`, and gives the number of rows that it changed. */
  change(sql: string, ...values: SQLInputValue[]): number {
    return Number(this.#statement(sql).run(...values).changes);
  }

  row<Row>(sql: string, ...values: SQLInputValue[]): Row | undefined {
    return this.#statement(sql).get(...values) as Row | undefined;
  }

  rows<Row>(sql: string, ...values: SQLInputValue[]): Row[] {
    return this.#statement(sql).all(...values) as Row[];
  }

  each<Row>(sql: string): Iterable<Row> {
    return this.#statement(sql).iterate() as Iterable<Row>;
  }

  /**
   * Runs `work` as one SQLite transaction, which ends in one fsync. The next one is begun at once: nobody else writes,
   * and the reads in between are spared taking and dropping a file lock each.
   */
  atomically<T>(work: () => T): T {
    try {
      // SQLite ends it when a read meets an I/O error, and each write would then commit by itself.
      if (!this.#db.isTransaction) this.run("BEGIN");
      const result = work();
      this.run("COMMIT");
      return result;
    } finally {
      if (this.#db.isTransaction) this.run("ROLLBACK");
      this.run("BEGIN");
    }
  }

  close(): void {
    this.#statements.clear();
    this.#db.close();
    this.#lock.close();
  }
}

/** Gives a synchronous read the engine's manners: a promise, which fails with a 503. */
export function answer<T>(read: () => T): Promise<T> {
  try {
    return Promise.resolve(read());
  } catch (cause) {
    return Promise.reject(unavailable(cause));
  }
}
