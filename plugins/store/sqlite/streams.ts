import type { GroupProgress, GroupReader, StreamEntry, Streams, TailReader } from "../../../contracts/stream.ts";
import { READ_WAIT_MS } from "../engine.ts";
import { answer, type Database } from "./database.ts";
import type { GroupCommit } from "./group-commit.ts";
import { entryId, IDS_PER_MS, rowId, type StreamTable } from "./stream-table.ts";

const TRIM_BATCH = 2000;

/** A group is stored with each acknowledgement. After a restart, what was pending then can be claimed at once. */
interface Group {
  /** The last row handed out. */
  cursor: number;
  /** When each unacknowledged row was last touched, in order of row. */
  pending: Map<number, number>;
  saving?: Promise<void>;
}

const ackedRow = ({ cursor, pending }: Group): number => (pending.keys().next().value ?? cursor + 1) - 1;

/** Consumer groups and tails over the stream table. */
export class SqliteStreams implements Streams {
  readonly #db: Database;
  readonly #table: StreamTable;
  readonly #commits: GroupCommit;
  readonly #groups = new Map<string, Group>();

  constructor(db: Database, table: StreamTable, commits: GroupCommit) {
    this.#db = db;
    this.#table = table;
    this.#commits = commits;
  }

  #group(stream: string, name: string): Group {
    const key = JSON.stringify([stream, name]);
    let group = this.#groups.get(key);
    if (!group) {
      const sql = "SELECT read_id, pending FROM stream_groups WHERE stream = ? AND name = ?";
      const stored = this.#db.row<{ read_id: number; pending: string }>(sql, stream, name);
      const pending = new Map<number, number>(JSON.parse(stored?.pending ?? "[]").map((row: number) => [row, 0]));
      this.#groups.set(key, group = { cursor: stored?.read_id ?? 0, pending });
    }
    return group;
  }

  async #readOrWait(stream: string, signal: AbortSignal, read: () => StreamEntry[]): Promise<StreamEntry[]> {
    let appended: Promise<void> | undefined;
    const entries = await answer(() => {
      const found = read();
      if (found.length === 0) appended = this.#table.appended(stream, READ_WAIT_MS, signal);
      return found;
    });
    if (!appended) return entries;
    await appended;
    return signal.aborted ? [] : await answer(read);
  }

  group(stream: string, name: string): GroupReader {
    const group = this.#group(stream, name);
    const held = new Set<number>();
    const hold = (entries: StreamEntry[]): StreamEntry[] => {
      for (const { id } of entries) {
        group.pending.set(rowId(id), Date.now());
        held.add(rowId(id));
      }
      return entries;
    };
    const touch = (rows: Iterable<number>, at: number): Promise<void> => {
      for (const row of rows) if (group.pending.has(row)) group.pending.set(row, at);
      return Promise.resolve();
    };
    return {
      next: (count, signal) =>
        this.#readOrWait(stream, signal, () => {
          const entries = this.#table.after(stream, group.cursor, count);
          if (entries.length > 0) group.cursor = rowId(entries[entries.length - 1].id);
          return hold(entries);
        }),
      claim: (count, idleMs) =>
        answer(() => {
          const idle = [...group.pending].filter(([, touched]) => touched <= Date.now() - idleMs).slice(0, count);
          return hold(idle.flatMap(([row]) => {
            const found = this.#table.after(stream, row - 1, 1).filter(({ id }) => rowId(id) === row);
            if (found.length === 0) group.pending.delete(row);
            return found;
          }));
        }),
      touch: (ids) => touch(ids.map(rowId), Date.now()),
      ack: (ids) => {
        for (const row of ids.map(rowId)) {
          group.pending.delete(row);
          held.delete(row);
        }
        return group.saving ??= this.#commits.add(() => {
          const progress = [ackedRow(group), group.cursor, JSON.stringify([...group.pending.keys()])];
          this.#db.run("INSERT OR REPLACE INTO stream_groups VALUES (?, ?, ?, ?, ?)", stream, name, ...progress);
          group.saving = undefined;
        }).catch((error) => {
          group.saving = undefined;
          throw error;
        });
      },
      close: () => touch(held, 0),
    };
  }

  tail(stream: string): Promise<TailReader> {
    let cursor = this.#table.lastRow;
    return Promise.resolve({
      next: async (count, signal) => {
        let gap = false;
        const entries = await this.#readOrWait(stream, signal, () => {
          gap = this.#table.cappedUpTo(stream) > cursor;
          return this.#table.after(stream, cursor, count);
        });
        if (entries.length > 0) cursor = rowId(entries[entries.length - 1].id);
        return { entries, gap };
      },
      close() {},
    });
  }

  range(stream: string, count: number, after?: string): Promise<StreamEntry[]> {
    return answer(() => this.#table.after(stream, after ? rowId(after) : 0, count));
  }

  progress(stream: string, name: string): Promise<GroupProgress> {
    return answer(() => {
      const { cursor, pending } = this.#group(stream, name);
      const sql = "SELECT count(*) AS lag, min(id) AS first FROM stream_entries WHERE stream = ? AND id > ?";
      const unread = this.#db.row<{ lag: number; first: number | null }>(sql, stream, cursor);
      const oldest = pending.keys().next().value ?? unread?.first;
      return { pending: pending.size, lag: unread?.lag ?? 0, oldestId: oldest ? entryId(oldest) : undefined };
    });
  }

  async trim(stream: string, groups: string[], beforeMs: number): Promise<void> {
    const trimSome = (): number => {
      const sql = "SELECT name, acked_id FROM stream_groups WHERE stream = ?";
      const stored = this.#db.rows<{ name: string; acked_id: number }>(sql, stream);
      if (!groups.every((group) => stored.some(({ name }) => name === group))) return 0;
      return this.#db.change(
        "DELETE FROM stream_entries WHERE rowid IN (SELECT rowid FROM stream_entries WHERE stream = ? AND id <= ? LIMIT ?)",
        stream,
        Math.min(beforeMs * IDS_PER_MS - 1, ...stored.map(({ acked_id }) => acked_id)),
        TRIM_BATCH,
      );
    };
    while (await this.#commits.add(trimSome) === TRIM_BATCH);
  }
}
