import type { Clock, Logger } from "../../contracts/runtime.ts";
import type { Reader, Store, Subscriber, Transaction } from "../../contracts/store.ts";
import type { Streams } from "../../contracts/stream.ts";
import { hasStatus, unavailable } from "../kit/errors.ts";
import { randomText } from "../kit/ids.ts";
import { Turnstile } from "../kit/turnstile.ts";
import { type Engine, VERSION_LENGTH, type Write } from "./engine.ts";
import { RecordSource } from "./record-source.ts";
import { Subscriptions } from "./subscriptions.ts";
import { Attempt } from "./transaction.ts";

/** A transaction that other nodes beat this often gives up with a 503. */
const MAX_CONFLICTS = 200;

const COUNTER_LENGTH = 8;

type Body<T> = (tx: Transaction) => T | Promise<T>;
type Outcome<T> = { value: T } | { changed: string };

/** What this node keeps for a partition. */
interface Partition {
  name: string;
  reader: Reader;
  // Two turnstiles, always entered in this order and with one key each, cannot deadlock.
  declared: Turnstile;
  contended: Turnstile;
  /** The last failure of a commit. */
  outage?: unknown;
}

/** Waits its turn. When the store fails the one in front, those behind fail with it, not one timeout after another. */
function queue<T>(partition: Partition, turnstile: Turnstile, key: string, work: () => Promise<T>): Promise<T> {
  const before = partition.outage;
  return turnstile.run(key, () => partition.outage === before ? work() : Promise.reject(partition.outage));
}

/** The store over either engine: optimistic transactions, the record cache and local broadcasts. */
export class EngineStore implements Store {
  readonly shared: boolean;
  readonly streams: Streams;
  readonly engine: Engine;
  readonly #source: RecordSource;
  readonly #subscriptions: Subscriptions;
  readonly #log: Logger;
  readonly #partitions = new Map<string, Partition>();
  readonly #versionPrefix = randomText(VERSION_LENGTH - COUNTER_LENGTH);
  #commits = 0;

  constructor(engine: Engine, clock: Clock, log: Logger) {
    this.engine = engine;
    this.shared = engine.shared;
    this.streams = engine.streams;
    this.#log = log;
    this.#source = new RecordSource(engine, clock);
    this.#subscriptions = new Subscriptions(log);
    engine.listen(this.#subscriptions);
  }

  read(partition: string): Reader {
    return this.#partition(partition).reader;
  }

  peek<T>(partition: string, key: string): T | undefined {
    const record = this.#source.peek(partition, key);
    return record && this.#source.valueOf(record) as T | undefined;
  }

  subscribe(topic: string, subscriber: Subscriber): () => void {
    return this.#subscriptions.add(topic, subscriber);
  }

  transact<T>(name: string, body: Body<T>, options?: { queueOn?: string }): Promise<T> {
    const partition = this.#partition(name);
    if (options?.queueOn === undefined) return this.#run(partition, body);
    return queue(partition, partition.declared, options.queueOn, () => this.#run(partition, body));
  }

  #partition(name: string): Partition {
    return this.#partitions.get(name) ?? this.#partitions.getOrInsert(name, {
      name,
      reader: this.#newReader(name),
      declared: new Turnstile(),
      contended: new Turnstile(),
    });
  }

  #newReader(partition: string): Reader {
    if (!/^[\w.-]+$/.test(partition)) throw new TypeError(`a partition's name must be a word, got "${partition}"`);
    const { engine } = this;
    return {
      get: async <T>(key: string, options?: { cached?: boolean }) =>
        this.#source.valueOf(await this.#source.load(partition, key, options?.cached ?? false)) as T | undefined,
      range: (index, query) => engine.range(partition, index, query),
      count: (index, bounds = {}) => engine.count(partition, index, bounds),
      readLog: async (log, from, count) =>
        count > 0 ? (await engine.readLog(partition, log, from, count)).map((json) => JSON.parse(json)) : [],
    };
  }

  async #run<T>(partition: Partition, body: Body<T>): Promise<T> {
    let outcome = await this.#attempt(partition, body, false);
    for (let conflicts = 0; "changed" in outcome; conflicts++) {
      const key: string = outcome.changed;
      if (conflicts >= MAX_CONFLICTS) {
        throw unavailable(new Error(`too much contention in partition ${partition.name}`));
      }
      outcome = await queue(partition, partition.contended, key, async () => {
        for (;;) {
          const again = await this.#attempt(partition, body, true);
          if (!("changed" in again) || again.changed !== key || ++conflicts >= MAX_CONFLICTS) return again;
        }
      });
    }
    return outcome.value;
  }

  async #attempt<T>({ name, reader }: Partition, body: Body<T>, queued: boolean): Promise<Outcome<T>> {
    const tx = new Attempt(name, this.#source, reader);
    let value: T;
    try {
      value = await body(tx);
    } catch (error) {
      const changed = hasStatus(error, 503) ? undefined : await this.#findStale(tx);
      if (changed === undefined) throw error;
      return { changed };
    }
    const changed = await this.#commit(tx, queued);
    if (changed !== undefined) return { changed };
    for (const effect of tx.effects) {
      try {
        effect();
      } catch (error) {
        this.#log.error("an effect failed after its commit", { error });
      }
    }
    return { value };
  }

  /**
   * For an attempt that writes nothing: a key that has changed since it was read. One fresh read needs no check, unless
   * it may have seen a write that is not durable: a repeated request must not be acknowledged on the strength of that.
   */
  async #findStale(tx: Attempt): Promise<string | undefined> {
    if (tx.reads.size < 2 && !tx.usedCache && !this.engine.readsAhead) return undefined;
    return await this.#send(tx, "", []);
  }

  async #commit(tx: Attempt, queued: boolean): Promise<string | undefined> {
    const { partition } = tx;
    const writes = tx.writes();
    if (writes.length === 0 && tx.broadcasts.length === 0) return await this.#findStale(tx);
    if (!queued) {
      // A newcomer must not overtake those who wait for a key that it would change.
      const { contended } = this.#partition(partition);
      for (const key of tx.written.keys()) if (contended.isBusy(key)) return key;
    }

    const version = this.#versionPrefix + (this.#commits++).toString(36).padStart(COUNTER_LENGTH, "0");
    const changed = await this.#send(tx, version, writes);
    if (changed !== undefined) return changed;
    for (const [key, { json, value, cached, expiresAt }] of tx.written) {
      if (cached && json !== undefined) this.#source.remember(partition, key, { value, version, expiresAt }, json);
      else this.#source.forget(partition, key);
    }
    this.#subscriptions.deliver(tx.broadcasts);
    return undefined;
  }

  async #send(tx: Attempt, version: string, writes: Write[]): Promise<string | undefined> {
    const { partition } = tx;
    try {
      const broadcasts = version ? tx.broadcasts : [];
      const changed = await this.engine.commit({ partition, version, checks: tx.checks(), writes, broadcasts });
      if (changed !== undefined && this.#source.peek(partition, changed) === tx.reads.get(changed)) {
        this.#source.forget(partition, changed);
      }
      return changed;
    } catch (error) {
      // It may have been applied all the same.
      for (const key of tx.written.keys()) this.#source.forget(partition, key);
      this.#partition(partition).outage = error;
      throw error;
    }
  }
}
