import { setImmediate } from "node:timers";
import { unavailable } from "../../kit/errors.ts";
import type { Database } from "./database.ts";

/** The longest that a group waits for more writes. */
const GATHER_MS = 3;

interface Job {
  write(): unknown;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/**
 * Gathers the writes that arrive together into one SQLite transaction. It runs from BEGIN to fsync without yielding,
 * so no reader sees a write before it is durable.
 */
export class GroupCommit {
  readonly #db: Pick<Database, "atomically">;
  #jobs: Job[] = [];

  constructor(db: Pick<Database, "atomically">) {
    this.#db = db;
  }

  /** Resolves with what `write` returned once its group is durable. If the group fails, all of it does. */
  add<T>(write: () => T): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#jobs.push({ write, resolve, reject }) === 1) this.#gather(performance.now() + GATHER_MS, 0);
    });
  }

  /** Waits another turn for as long as each brings more: a busy process then spends less of its time in fsync. */
  #gather(until: number, before: number): void {
    setImmediate(() => {
      const count = this.#jobs.length;
      if (count > before && performance.now() < until) this.#gather(until, count);
      else this.flush();
    });
  }

  flush(): void {
    const jobs = this.#jobs;
    if (jobs.length === 0) return;
    this.#jobs = [];
    try {
      const results = this.#db.atomically(() => jobs.map((job) => job.write()));
      jobs.forEach((job, at) => job.resolve(results[at]));
    } catch (cause) {
      for (const job of jobs) job.reject(unavailable(cause));
    }
  }
}
