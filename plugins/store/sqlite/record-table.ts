import type { StoredRecord } from "../engine.ts";
import type { Database } from "./database.ts";

const EXPIRED_AT_ONCE = 1000;

const PUT = `INSERT INTO records VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE
  SET version = excluded.version, expires_at = excluded.expires_at, json = excluded.json`;

interface Row {
  json: string;
  version: string;
  expires_at: number | null;
}

function recordOf({ json, version, expires_at }: Row): StoredRecord {
  return { json, version, expiresAt: expires_at ?? undefined };
}

/** The records that have left the journal. Its writes run inside a group commit. */
export class RecordTable {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  get(key: string): StoredRecord | undefined {
    const row = this.#db.row<Row>("SELECT json, version, expires_at FROM records WHERE key = ?", key);
    return row && recordOf(row);
  }

  versionOf(key: string): string | undefined {
    return this.#db.row<Pick<Row, "version">>("SELECT version FROM records WHERE key = ?", key)?.version;
  }

  *all(): Iterable<[key: string, record: StoredRecord]> {
    // Quoted, because `node:sqlite` ends the text that it reads at a NUL.
    const sql = "SELECT json_quote(key) AS quoted, json, version, expires_at FROM records";
    for (const row of this.#db.each<Row & { quoted: string }>(sql)) yield [JSON.parse(row.quoted), recordOf(row)];
  }

  /** Deletes the key if there is no record. */
  put(key: string, record: StoredRecord | undefined): void {
    if (record) this.#db.run(PUT, key, record.version, record.expiresAt ?? null, record.json);
    else this.#db.run("DELETE FROM records WHERE key = ?", key);
  }

  /** Removes some expired records, and says whether there may be more. */
  removeExpired(now: number): boolean {
    const sql = "DELETE FROM records WHERE rowid IN (SELECT rowid FROM records WHERE expires_at <= ? LIMIT ?)";
    return this.#db.change(sql, now, EXPIRED_AT_ONCE) === EXPIRED_AT_ONCE;
  }
}
