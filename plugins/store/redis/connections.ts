import { Cluster, Command, Redis, type RedisOptions } from "ioredis";
import { within } from "../../kit/clock.ts";
import { messageOf, unavailable } from "../../kit/errors.ts";
import type { RedisLocation } from "./location.ts";
import rangeScript from "./range.lua" with { type: "text" };
import relayScript from "./relay.lua" with { type: "text" };

/** An argument of a command. */
export type Argument = string | number | Uint8Array;

interface Scripts {
  rangeAfter(index: string, ...args: Argument[]): Promise<string[]>;
  relayEntries(stream: string, marks: string, args: Argument[]): Promise<null>;
}

/** One connection to one server, with Orrery's scripts. */
export type Connection = Redis & Scripts;

/** Sends each command to the server that has its key. */
export type Commands = (Redis | Cluster) & Scripts;

const scripts = {
  rangeAfter: { lua: rangeScript, numberOfKeys: 1 },
  relayEntries: { lua: relayScript, numberOfKeys: 2 },
};

const retryStrategy = (attempts: number): number => Math.min(attempts * 25, 500);

/** Replies which say that the command did not run, and may if it is sent again. */
export const TRY_AGAIN = /^(MOVED|ASK|TRYAGAIN|CLUSTERDOWN|READONLY|LOADING|MASTERDOWN|UNBLOCKED)/;

/**
 * The connections to one Redis deployment. Each comes back by itself, to whichever server is the master by then. Its
 * commands fail at once while it is down, and are never sent a second time behind the caller's back.
 */
export class Connections {
  readonly timeoutMs: number;
  readonly location: RedisLocation;
  /** For commands that neither block nor need a connection of their own. */
  readonly commands: Commands;
  readonly #open = new Set<Redis | Cluster>();
  readonly #lastErrors = new WeakMap<Redis | Cluster, unknown>();

  constructor(location: RedisLocation, timeoutMs: number) {
    this.location = location;
    this.timeoutMs = timeoutMs;
    const client = location.kind === "cluster" ? this.#newCluster() : this.#newRedis({ enableAutoPipelining: true }, 0);
    this.commands = client as Commands;
  }

  #common(blockMs: number): Omit<RedisOptions, "replyMapping"> {
    return {
      ...this.location.options,
      protocol: 2,
      maxRetriesPerRequest: 0,
      connectTimeout: this.timeoutMs,
      socketTimeout: this.timeoutMs + blockMs,
      disconnectTimeout: 0,
    };
  }

  #track<Client extends Redis | Cluster>(client: Client): Client {
    client.on("error", (error) => this.#lastErrors.set(client, "lastNodeError" in error ? error.lastNodeError : error));
    this.#open.add(client);
    return client;
  }

  #newRedis(options: Omit<RedisOptions, "replyMapping">, blockMs: number): Redis {
    const { kind, hosts, options: { tls } } = this.location;
    const sentinel = {
      sentinels: hosts,
      sentinelRetryStrategy: retryStrategy,
      sentinelCommandTimeout: this.timeoutMs,
      enableTLSForSentinelMode: Boolean(tls),
      sentinelTLS: tls && {},
      // A reader that blocks may stay with a deposed master until that drops it. Commits and reads leave at once.
      failoverDetector: blockMs === 0,
    };
    return this.#track(
      new Redis({
        ...this.#common(blockMs),
        ...kind === "sentinel" ? sentinel : hosts[0],
        enableOfflineQueue: false,
        autoResubscribe: false,
        retryStrategy,
        reconnectOnError: ({ message }) => /^(READONLY|MOVED)/.test(message),
        scripts,
        ...options,
      }),
    );
  }

  #newCluster(): Cluster {
    return this.#track(
      new Cluster(this.location.hosts, {
        redisOptions: { ...this.#common(0), commandTimeout: this.timeoutMs },
        enableOfflineQueue: false,
        enableAutoPipelining: true,
        clusterRetryStrategy: retryStrategy,
        maxRedirections: 4,
        slotsRefreshInterval: 2000,
        slotsRefreshTimeout: this.timeoutMs,
        scripts,
      }),
    );
  }

  /** A connection of its own to the master that has `key`. `blockMs` is how long a command may rightly stay silent. */
  open(key: string, blockMs = 0): Connection {
    const cluster = this.commands;
    if (!(cluster instanceof Cluster)) return this.#newRedis({}, blockMs) as Connection;
    const slot = new Command("get", [key]).getSlot() ?? 0;
    const master = (): { host?: string; port?: number } => {
      const [, host, port] = /^(.*):(\d+)$/.exec(cluster.slots[slot]?.[0] ?? "") ?? [];
      return host ? { host, port: Number(port) } : {};
    };
    const redis = this.#newRedis(master(), blockMs);
    return redis.on("reconnecting", () => {
      cluster.refreshSlotsCache();
      Object.assign(redis.options, master());
    }) as Connection;
  }

  /** Every server that holds keys. */
  masters(): Redis[] {
    return this.commands instanceof Cluster ? this.commands.nodes("master") : [this.commands];
  }

  /** Resolves once `client` takes commands, or fails with the reason why it does not within `ms`. */
  async ready(client: Redis | Cluster, ms: number = this.timeoutMs): Promise<void> {
    if (client.status === "ready") return;
    const { promise, resolve } = Promise.withResolvers<void>();
    client.once("ready", resolve);
    try {
      await within(ms, promise, () => new Error(messageOf(this.#lastErrors.get(client) ?? "it does not answer")));
    } finally {
      client.off("ready", resolve);
    }
  }

  release(client: Redis | Cluster): void {
    this.#open.delete(client);
    client.disconnect();
  }

  close(): void {
    for (const client of this.#open) this.release(client);
  }
}

/** Turns a failed command into the engine's 503. */
export function away(cause: unknown): never {
  throw unavailable(cause);
}
