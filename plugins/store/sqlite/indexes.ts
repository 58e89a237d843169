import type { IndexEntry, RangeQuery, ScoreBounds } from "../../../contracts/store.ts";
import type { Database } from "./database.ts";

// Quoted, because `node:sqlite` ends the text that it reads at a NUL.
const FORWARD = `SELECT json_quote(member) AS quoted, score FROM index_entries
  WHERE name = ? AND (score, member) > (?, ?) AND score <= ? ORDER BY score, member LIMIT ?`;
const BACKWARD = `SELECT json_quote(member) AS quoted, score FROM index_entries
  WHERE name = ? AND (score, member) < (?, ?) AND score >= ? ORDER BY score DESC, member DESC LIMIT ?`;

/** No member is empty, and SQLite sorts every blob after every text. */
const BEFORE_ALL_MEMBERS = "";
const AFTER_ALL_MEMBERS = new Uint8Array(1);

/** All ordered sets, in one table. Its writes run inside a group commit. */
export class SqliteIndexes {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  range(name: string, { min = -Infinity, max = Infinity, limit, reverse, after }: RangeQuery): IndexEntry[] {
    const resumes = after && (reverse ? after.score <= max : after.score >= min);
    const edge = reverse ? [max, AFTER_ALL_MEMBERS] : [min, BEFORE_ALL_MEMBERS];
    const start = resumes ? [after.score, after.member] : edge;
    const sql = reverse ? BACKWARD : FORWARD;
    const rows = this.#db.rows<{ quoted: string; score: number }>(sql, name, ...start, reverse ? min : max, limit);
    return rows.map(({ quoted, score }) => ({ member: JSON.parse(quoted), score }));
  }

  count(name: string, { min = -Infinity, max = Infinity }: ScoreBounds): number {
    const sql = "SELECT count(*) AS count FROM index_entries WHERE name = ? AND score BETWEEN ? AND ?";
    return this.#db.row<{ count: number }>(sql, name, min, max)?.count ?? 0;
  }

  add(name: string, member: string, score: number): void {
    const sql = "INSERT INTO index_entries VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET score = excluded.score";
    this.#db.run(sql, name, member, score);
  }

  remove(name: string, member: string): void {
    this.#db.run("DELETE FROM index_entries WHERE name = ? AND member = ?", name, member);
  }

  trim(name: string, max: number): void {
    this.#db.run("DELETE FROM index_entries WHERE name = ? AND score <= ?", name, max);
  }
}
