import type { GroupProgress, GroupReader, StreamEntry, Streams, TailReader } from "../../../contracts/stream.ts";
import { messageOf } from "../../kit/errors.ts";
import { compareIds } from "../../kit/streams.ts";
import { BlockingReader } from "./blocking-reader.ts";
import { away, type Commands, type Connections } from "./connections.ts";
import { RedisGroupReader } from "./group-reader.ts";
import { nextId, type RawEntry, toEntries } from "./stream-replies.ts";

/** Where Redis cannot tell a group's lag, entries are counted up to this many. */
const MAX_COUNTED = 10_000;

/** A consumer that holds nothing and has been silent this long is dropped. A live one is made again. */
const FORGOTTEN_MS = 3_600_000;

/** A live consumer of a quiet stream looks as idle, and deleting it would drop an entry that it has just taken. */
const FORGET_IF_EMPTY = `if #redis.call("XPENDING", KEYS[1], ARGV[1], "-", "+", 1, ARGV[2]) > 0 then return 0 end
  return redis.call("XGROUP", "DELCONSUMER", KEYS[1], ARGV[1], ARGV[2])`;

interface GroupInfo {
  name: string;
  pending: number;
  "last-delivered-id": string;
  lag?: number | null;
}

/** XINFO lists each item as alternating names and values. */
function toObjects<T>(reply: unknown): T[] {
  return (reply as unknown[][]).map((flat) =>
    Object.fromEntries(flat.flatMap((name, at) => at % 2 ? [] : [[name, flat[at + 1]]]))
  );
}

/** Real Redis Streams under their contract names, so that outside producers and consumers work. */
export class RedisStreams implements Streams {
  readonly #connections: Connections;
  readonly #redis: Commands;

  constructor(connections: Connections) {
    this.#connections = connections;
    this.#redis = connections.commands;
  }

  group(stream: string, group: string, consumer: string): GroupReader {
    return new RedisGroupReader(this.#connections, stream, group, consumer);
  }

  async tail(stream: string): Promise<TailReader> {
    const lastId = async (): Promise<string> =>
      (await this.#redis.xrevrange(stream, "+", "-", "COUNT", 1).catch(away))[0]?.[0] ?? "0-0";
    const blocking = new BlockingReader(this.#connections);
    let cursor = await lastId();
    let interrupted = false;
    return {
      next: async (count, signal) => {
        // A new master may lack the last entries, and then gives new ones ids below the cursor.
        if (interrupted) cursor = [cursor, await lastId()].sort(compareIds)[0];
        interrupted = true;
        const entries = await blocking.read(signal, "XREAD", [], count, stream, cursor).catch(away);
        interrupted = false;
        // A cap removes the oldest first, so only a reader that is far behind can have lost any, and its last with them.
        const gap = entries.length === count &&
          (await this.#redis.xrange(stream, cursor, cursor).catch(away)).length === 0;
        cursor = entries.at(-1)?.id ?? cursor;
        return { entries, gap };
      },
      close: () => blocking.close(),
    };
  }

  async range(stream: string, count: number, after?: string): Promise<StreamEntry[]> {
    const raw = await this.#redis.xrangeBuffer(stream, after ? `(${after}` : "-", "+", "COUNT", count).catch(away);
    return toEntries(raw as RawEntry[]);
  }

  async #groups(stream: string): Promise<GroupInfo[]> {
    const reply = await this.#redis.xinfo("GROUPS", stream)
      .catch((error) => /no such key/.test(messageOf(error)) ? [] : away(error));
    return toObjects(reply);
  }

  async #oldestPending(stream: string, { name, pending }: GroupInfo): Promise<string | undefined> {
    if (pending === 0) return undefined;
    return (await this.#redis.xpending(stream, name).catch(away))[1] as string | null ?? undefined;
  }

  async progress(stream: string, name: string): Promise<GroupProgress> {
    const group = (await this.#groups(stream)).find((found) => found.name === name);
    const known = group ? group.lag : await this.#redis.xlen(stream).catch(away);
    const unread = await this.range(stream, typeof known === "number" ? 1 : MAX_COUNTED, group?.["last-delivered-id"]);
    return {
      pending: group?.pending ?? 0,
      lag: unread.length === 0 ? 0 : known ?? unread.length,
      oldestId: (group && await this.#oldestPending(stream, group)) ?? unread[0]?.id,
    };
  }

  /** Each group of a stream, with the id up to which it has acknowledged everything. */
  async acknowledged(stream: string): Promise<Array<[group: string, id: string]>> {
    return await Promise.all((await this.#groups(stream)).map(async (group): Promise<[string, string]> => {
      const pending = await this.#oldestPending(stream, group);
      if (!pending) return [group.name, group["last-delivered-id"]];
      const [before] = await this.#redis.xrevrange(stream, `(${pending}`, "-", "COUNT", 1);
      return [group.name, before?.[0] ?? "0-0"];
    }));
  }

  async trim(stream: string, declared: string[], beforeMs: number): Promise<void> {
    const groups = await this.#groups(stream);
    if (!declared.every((name) => groups.some((group) => group.name === name))) return;
    const needed = [`${beforeMs}-0`];
    for (const group of groups) {
      needed.push(await this.#oldestPending(stream, group) ?? nextId(group["last-delivered-id"]));
      if (declared.includes(group.name)) await this.#forgetConsumers(stream, group.name).catch(away);
    }
    await this.#redis.xtrim(stream, "MINID", needed.sort(compareIds)[0]).catch(away);
  }

  async #forgetConsumers(stream: string, group: string): Promise<void> {
    const reply = await this.#redis.xinfo("CONSUMERS", stream, group);
    for (const { name, pending, idle } of toObjects<{ name: string; pending: number; idle: number }>(reply)) {
      if (pending === 0 && idle > FORGOTTEN_MS) await this.#redis.eval(FORGET_IF_EMPTY, 1, stream, group, name);
    }
  }
}
