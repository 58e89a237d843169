import type { Logger } from "../../../contracts/runtime.ts";
import type { IndexEntry, RangeQuery, ScoreBounds } from "../../../contracts/store.ts";
import { messageOf } from "../../kit/errors.ts";
import { newId } from "../../kit/ids.ts";
import {
  type BroadcastListener,
  checkFormat,
  type Commit,
  type Engine,
  FORMAT_VERSION,
  type StoredRecord,
} from "../engine.ts";
import type { StoreOptions } from "../mod.ts";
import type { Transfer } from "../transfer.ts";
import { BroadcastSubscription } from "./broadcasts.ts";
import { Committer } from "./committer.ts";
import { away, type Commands, Connections } from "./connections.ts";
import { broadcastChannel, decodeRecord, FORMAT_KEY, indexKey, logKey, recordKey } from "./layout.ts";
import type { RedisLocation } from "./location.ts";
import { RedisStreams } from "./streams.ts";
import { redisTransfer } from "./transfer.ts";

const bound = (score: number): string => Number.isFinite(score) ? String(score) : score < 0 ? "-inf" : "+inf";

async function warnOfLoss(connections: Connections, log: Logger): Promise<void> {
  const info = (await Promise.all(connections.masters().map((master) => master.info()))).join("\n");
  if (/^aof_enabled:0/m.test(info)) {
    log.warn("Redis has no append-only file, so its restart loses acknowledged moves: set appendonly yes");
  }
  if (/^maxmemory:[1-9]/m.test(info) && /^maxmemory_policy:(?!noeviction)/m.test(info)) {
    log.warn("Redis may evict keys, which loses matches and tokens: set maxmemory-policy noeviction");
  }
}

/** The shared engine: any number of nodes on one Redis. */
export class RedisEngine implements Engine {
  readonly shared = true;
  readonly readsAhead: boolean;
  readonly streams: RedisStreams;
  readonly transfer: Transfer;
  readonly #connections: Connections;
  readonly #redis: Commands;
  readonly #committer: Committer;
  readonly #subscription: BroadcastSubscription;

  private constructor(connections: Connections, options: StoreOptions) {
    this.readsAhead = options.waitReplicas > 0;
    this.#connections = connections;
    this.#redis = connections.commands;
    this.streams = new RedisStreams(connections);
    const sender = newId("node");
    const channel = broadcastChannel(connections.location.options.db ?? 0);
    this.#subscription = new BroadcastSubscription(connections, channel, sender, options.log);
    const inDoubt = (): void => this.#subscription.suspectGap();
    // What a cluster's node broadcast as it died may never have reached the node that this one listens to.
    this.#redis.on("-node", inDoubt);
    this.#committer = new Committer(connections, { ...options, sender, channel, inDoubt });
    this.transfer = redisTransfer(connections, this.streams, channel, this.#committer.relay);
  }

  static async open(location: RedisLocation, options: StoreOptions): Promise<RedisEngine> {
    const connections = new Connections(location, options.timeoutMs);
    let engine: RedisEngine | undefined;
    try {
      await connections.ready(connections.commands);
      const format = Number(await connections.commands.get(FORMAT_KEY));
      checkFormat(format, "it");
      // The formats so far differ only on SQLite.
      if (format < FORMAT_VERSION) await connections.commands.set(FORMAT_KEY, FORMAT_VERSION);
      await warnOfLoss(connections, options.log);
      engine = new RedisEngine(connections, options);
      await engine.#subscription.start(connections);
      return engine;
    } catch (cause) {
      await engine?.close();
      connections.close();
      const withoutSecrets = options.url.replace(/\/\/.*@/, "//").replace(/\?.*/, "");
      throw new Error(`cannot open the store ${withoutSecrets}: ${messageOf(cause)}`, { cause });
    }
  }

  async get(partition: string, key: string): Promise<StoredRecord | undefined> {
    const text = await this.#redis.get(recordKey(partition, key)).catch(away);
    return text === null ? undefined : decodeRecord(text);
  }

  async range(partition: string, index: string, query: RangeQuery): Promise<IndexEntry[]> {
    const { limit, reverse, after } = query;
    const [key, min, max] = [indexKey(partition, index), bound(query.min ?? -Infinity), bound(query.max ?? Infinity)];
    const flat =
      await (after
        ? this.#redis.rangeAfter(key, bound(after.score), after.member, min, max, limit, reverse ? 1 : 0)
        : reverse
        ? this.#redis.zrevrangebyscore(key, max, min, "WITHSCORES", "LIMIT", 0, limit)
        : this.#redis.zrangebyscore(key, min, max, "WITHSCORES", "LIMIT", 0, limit)).catch(away);
    return Array.from(
      { length: flat.length / 2 },
      (_, at) => ({ member: flat[2 * at], score: Number(flat[2 * at + 1]) }),
    );
  }

  count(partition: string, index: string, { min = -Infinity, max = Infinity }: ScoreBounds): Promise<number> {
    return this.#redis.zcount(indexKey(partition, index), bound(min), bound(max)).catch(away);
  }

  readLog(partition: string, log: string, from: number, count: number): Promise<string[]> {
    return this.#redis.lrange(logKey(partition, log), from, from + count - 1).catch(away);
  }

  commit(commit: Commit): Promise<string | undefined> {
    return this.#committer.commit(commit);
  }

  listen(listener: BroadcastListener): void {
    this.#subscription.listener = listener;
  }

  async ping(): Promise<void> {
    await this.#redis.get(FORMAT_KEY).catch(away);
  }

  async close(): Promise<void> {
    await this.#committer.relay?.close();
    this.#subscription.close();
    this.#connections.close();
  }
}
