import type { Database } from "./database.ts";

/** How many entries may wait for their place in `log_runs`. A read scans that many at most. */
const UNINDEXED_ENTRIES = 2048;

/**
 * Entries lie in the order written, so a group commit touches the last page or two however many logs it extends. The
 * index by log is filled in bulk, behind the writes.
 */
export class SqliteLogs {
  readonly #db: Database;
  /** Starts full, so that the first append indexes what an earlier run left. */
  #unindexed = UNINDEXED_ENTRIES;

  constructor(db: Database) {
    this.#db = db;
  }

  /** Runs inside a group commit. */
  append(log: string, position: number, json: string): void {
    this.#db.run("INSERT INTO log_entries (log, position, json) VALUES (?, ?, ?)", log, position, json);
    if (++this.#unindexed < UNINDEXED_ENTRIES) return;
    this.#db.run(
      `INSERT OR REPLACE INTO log_runs SELECT log, min(position), json_group_array(id ORDER BY id) FROM log_entries
      WHERE id > (SELECT indexed_id FROM log_progress) GROUP BY log`,
    );
    this.#db.run("UPDATE log_progress SET indexed_id = (SELECT max(id) FROM log_entries)");
    this.#unindexed = 0;
  }

  read(log: string, from: number, count: number): string[] {
    const bounds = [log, from, from + count - 1];
    const indexed = this.#db.rows<{ json: string }>(
      `SELECT entry.json FROM log_runs AS run, json_each(run.ids) AS listed
       CROSS JOIN log_entries AS entry ON entry.id = listed.value
       WHERE run.log = ?1 AND run.position <= ?3
         AND run.position >= coalesce((SELECT max(position) FROM log_runs WHERE log = ?1 AND position <= ?2), 0)
         AND run.position + listed.key BETWEEN ?2 AND ?3
       ORDER BY entry.position`,
      ...bounds,
    );
    const recent = indexed.length === count ? [] : this.#db.rows<{ json: string }>(
      `SELECT json FROM log_entries
       WHERE id > (SELECT indexed_id FROM log_progress) AND log = ? AND position BETWEEN ? AND ? ORDER BY id`,
      ...bounds,
    );
    return [...indexed, ...recent].map(({ json }) => json);
  }
}
