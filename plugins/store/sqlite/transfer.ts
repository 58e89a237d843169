import type { StoreItem, Transfer } from "../transfer.ts";
import type { Database } from "./database.ts";
import type { GroupCommit } from "./group-commit.ts";
import type { SqliteRecords } from "./records.ts";
import { entryId, rowId, type StreamTable } from "./stream-table.ts";

const RESTORE_GROUP = "INSERT INTO stream_groups VALUES (?1, ?2, ?3, ?3, '[]')";

// Names are quoted, because `node:sqlite` ends the text that it reads at a NUL.
const MEMBERS = "SELECT json_quote(name) AS name, json_quote(member) AS member, score FROM index_entries";
const LOGS = "SELECT json_quote(log) AS name, position, json FROM log_entries ORDER BY id";
const ENTRIES = "SELECT * FROM stream_entries ORDER BY stream, id";

function place(key: string): { partition: string; name: string } {
  const slash = key.indexOf("/");
  return { partition: key.slice(0, slash), name: key.slice(slash + 1) };
}

function* dump(db: Database, records: SqliteRecords): Iterable<StoreItem> {
  for (const [key, { json, expiresAt }] of records.all()) {
    yield { kind: "record", ...place(key), json, expires_at_ms: expiresAt };
  }
  for (const { name, member, score } of db.each<{ name: string; member: string; score: number }>(MEMBERS)) {
    yield { kind: "index", ...place(JSON.parse(name)), member: JSON.parse(member), score };
  }
  for (const { name, position, json } of db.each<{ name: string; position: number; json: string }>(LOGS)) {
    yield { kind: "log", ...place(JSON.parse(name)), position, json };
  }
  for (const { stream, id, fields } of db.each<{ stream: string; id: number; fields: string }>(ENTRIES)) {
    yield { kind: "entry", stream, id: entryId(id), fields: JSON.parse(fields) };
  }
  for (const row of db.each<{ stream: string; name: string; acked_id: number }>("SELECT * FROM stream_groups")) {
    yield { kind: "group", stream: row.stream, name: row.name, acked_id: entryId(row.acked_id) };
  }
}

/** Export and import on SQLite. */
export function sqliteTransfer(
  db: Database,
  records: SqliteRecords,
  table: StreamTable,
  commits: GroupCommit,
): Transfer {
  return {
    dump: () => dump(db, records),
    restore: (items) =>
      commits.add(() => {
        for (const item of items) {
          if (item.kind === "entry") table.restore(item.stream, rowId(item.id), item.fields);
          else db.run(RESTORE_GROUP, item.stream, item.name, rowId(item.acked_id));
        }
      }),
    otherNodes: () => Promise.resolve(0),
  };
}
