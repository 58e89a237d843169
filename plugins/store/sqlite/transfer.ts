import type { StoreItem, Transfer } from "../transfer.ts";
import type { Database } from "./database.ts";
import type { GroupCommit } from "./group-commit.ts";
import { entryId, rowId, type StreamTable } from "./stream-table.ts";

const RESTORE_GROUP = "INSERT INTO stream_groups VALUES (?1, ?2, ?3, ?3, '[]')";

function place(key: string): { partition: string; name: string } {
  const slash = key.indexOf("/");
  return { partition: key.slice(0, slash), name: key.slice(slash + 1) };
}

function* dump(db: Database): Iterable<StoreItem> {
  for (const row of db.each<{ key: string; json: string; expires_at: number | null }>("SELECT * FROM records")) {
    yield { kind: "record", ...place(row.key), json: row.json, expires_at_ms: row.expires_at ?? undefined };
  }
  for (
    const { name, member, score } of db.each<{ name: string; member: string; score: number }>(
      "SELECT * FROM index_entries",
    )
  ) {
    yield { kind: "index", ...place(name), member, score };
  }
  for (const row of db.each<{ log: string; position: number; json: string }>("SELECT * FROM log_entries ORDER BY id")) {
    yield { kind: "log", ...place(row.log), position: row.position, json: row.json };
  }
  for (
    const row of db.each<{ stream: string; id: number; fields: string }>(
      "SELECT * FROM stream_entries ORDER BY stream, id",
    )
  ) {
    yield { kind: "entry", stream: row.stream, id: entryId(row.id), fields: JSON.parse(row.fields) };
  }
  for (const row of db.each<{ stream: string; name: string; acked_id: number }>("SELECT * FROM stream_groups")) {
    yield { kind: "group", stream: row.stream, name: row.name, acked_id: entryId(row.acked_id) };
  }
}

/** Export and import on SQLite. `settle` empties the journal of records. */
export function sqliteTransfer(
  db: Database,
  table: StreamTable,
  commits: GroupCommit,
  settle: () => Promise<void>,
): Transfer {
  return {
    async *dump() {
      await settle();
      yield* dump(db);
    },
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
