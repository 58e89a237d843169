import type { StoredRecord } from "../engine.ts";
import type { Database } from "./database.ts";
import { RecordTable } from "./record-table.ts";

/** The journal's bound, in characters. Within it, a record that is written again never reaches its own page. */
const JOURNAL_LENGTH = 2 ** 21;

/** How much leaves the journal at once: enough to share pages, and too little to hold up the moves of that group. */
const SETTLE_LENGTH = 2 ** 16;

/** A key's newest write, which deletes it if it has no record, and the journal's row that holds it. */
interface Newest {
  record?: StoredRecord;
  row: number;
}

interface JournalRow {
  id: number;
  keys: string[];
  length: number;
}

type Entry = [key: string, version?: string, expiresAt?: number | null, value?: unknown];

function entryJson(key: string, record?: StoredRecord): string {
  const rest = record ? `,"${record.version}",${record.expiresAt ?? null},${record.json}` : "";
  return `[${JSON.stringify(key)}${rest}]`;
}

function parseEntry([key, version, expiresAt, value]: Entry): [string, StoredRecord | undefined] {
  return [
    key,
    version === undefined ? undefined : { version, expiresAt: expiresAt ?? undefined, json: JSON.stringify(value) },
  ];
}

/**
 * Records lie all over their table, so writing them in place would cost a page each. A group commit appends its
 * records to a journal instead, as one row. Old rows are settled: what is still the newest in them moves to the table.
 */
export class SqliteRecords {
  readonly table: RecordTable;
  readonly #db: Database;
  /** The journal, oldest row first, and by key. Both change only once a group is durable. */
  readonly #rows: JournalRow[] = [];
  readonly #journalled = new Map<string, Newest>();
  #length = 0;
  #lastRow = 0;
  /** What the group under way has written, and how many rows it has settled. */
  #written = new Map<string, Newest>();
  #settled = 0;

  constructor(db: Database) {
    this.#db = db;
    this.table = new RecordTable(db);
    const sql = "SELECT * FROM record_journal ORDER BY id";
    for (const { id, entries } of db.each<{ id: number; entries: string }>(sql)) {
      const written = (JSON.parse(entries) as Entry[]).map(parseEntry);
      this.#remember(id, new Map(written.map(([key, record]) => [key, { record, row: id }])), entries.length);
    }
  }

  /** The journal's newest row so far. */
  get lastRow(): number {
    return this.#lastRow;
  }

  #newest(key: string): Newest | undefined {
    return this.#written.get(key) ?? this.#journalled.get(key);
  }

  get(key: string): StoredRecord | undefined {
    const newest = this.#newest(key);
    return newest ? newest.record : this.table.get(key);
  }

  versionOf(key: string): string {
    const newest = this.#newest(key);
    return (newest ? newest.record?.version : this.table.versionOf(key)) ?? "";
  }

  /** Every record. It writes nothing, so that a store can be exported from a full disk. */
  *all(): Iterable<[key: string, record: StoredRecord]> {
    // A copy, since rows may be settled while the caller waits.
    const journalled = new Map(this.#journalled);
    for (const [key, record] of this.table.all()) if (!journalled.has(key)) yield [key, record];
    for (const [key, { record }] of journalled) if (record) yield [key, record];
  }

  /** Deletes the key if there is no record. Runs inside `atomically`. */
  put(key: string, record: StoredRecord | undefined): void {
    this.#written.set(key, { record, row: this.#lastRow + 1 });
  }

  /** Settles some of the rows up to `lastRow`, and says whether there were any. Runs inside `atomically`. */
  settle(lastRow: number, length: number = SETTLE_LENGTH): boolean {
    const before = this.#settled;
    for (let row; length > 0 && (row = this.#rows[this.#settled])?.id <= lastRow; this.#settled++) {
      for (const key of row.keys) {
        const newest = this.#newest(key);
        if (newest?.row === row.id) this.table.put(key, newest.record);
      }
      this.#db.run("DELETE FROM record_journal WHERE id = ?", row.id);
      length -= row.length;
    }
    return this.#settled > before;
  }

  /** Runs `work` as one SQLite transaction, which also holds the records that it writes. */
  atomically<T>(work: () => T): T {
    let length = 0;
    try {
      const result = this.#db.atomically(() => {
        const result = work();
        if (this.#written.size > 0) length = this.#append();
        return result;
      });
      for (const row of this.#rows.splice(0, this.#settled)) this.#forget(row);
      if (length > 0) this.#remember(this.#lastRow + 1, this.#written, length);
      return result;
    } finally {
      this.#written = new Map();
      this.#settled = 0;
    }
  }

  #append(): number {
    const entries: string[] = [];
    for (const [key, { record }] of this.#written) entries.push(entryJson(key, record));
    const json = `[${entries.join()}]`;
    if (this.#length > JOURNAL_LENGTH) this.settle(this.#lastRow, Math.max(SETTLE_LENGTH, 2 * json.length));
    this.#db.run("INSERT INTO record_journal VALUES (?, ?)", this.#lastRow + 1, json);
    return json.length;
  }

  #remember(id: number, written: Map<string, Newest>, length: number): void {
    for (const [key, newest] of written) this.#journalled.set(key, newest);
    this.#rows.push({ id, keys: [...written.keys()], length });
    this.#length += length;
    this.#lastRow = id;
  }

  #forget({ id, keys, length }: JournalRow): void {
    for (const key of keys) if (this.#journalled.get(key)?.row === id) this.#journalled.delete(key);
    this.#length -= length;
  }
}
