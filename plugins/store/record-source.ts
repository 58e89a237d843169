import { LRUCache } from "lru-cache";
import type { Clock } from "../../contracts/runtime.ts";
import type { Engine } from "./engine.ts";

/** A parsed record, or the absence of one. */
export interface LoadedRecord {
  value: unknown;
  version: string;
  expiresAt?: number;
}

const ABSENT: LoadedRecord = { value: undefined, version: "" };

/** The cache's bound, in characters of JSON. Parsed, they take a few times as many bytes. */
const CACHE_SIZE = 32 * 2 ** 20;
const ENTRY_OVERHEAD = 200;

/** A record that nothing has used between two sweeps leaves, so that memory follows what is being played. */
const SWEEP_EVERY_MS = 30_000;

/** Slots go by key alone, which spares each look-up a new string. The same key in two partitions shares one. */
interface Slot {
  partition: string;
  record: LoadedRecord;
  size: number;
  /** Since the last sweep. */
  used: boolean;
}

/** Loads and parses records, and keeps those that ask for it in a bounded cache. */
export class RecordSource {
  readonly #cache = new LRUCache<string, Slot>({ maxSize: CACHE_SIZE });
  readonly #engine: Engine;
  readonly #clock: Clock;
  #sweptAt = 0;

  constructor(engine: Engine, clock: Clock) {
    this.#engine = engine;
    this.#clock = clock;
  }

  peek(partition: string, key: string): LoadedRecord | undefined {
    const slot = this.#cache.get(key);
    if (slot?.partition !== partition) return undefined;
    slot.used = true;
    return slot.record;
  }

  async load(partition: string, key: string, cached: boolean): Promise<LoadedRecord> {
    const before = cached ? this.peek(partition, key) : undefined;
    const stored = await this.#engine.get(partition, key);
    if (stored && stored.version === before?.version) return before;
    const record = stored
      ? { value: JSON.parse(stored.json), version: stored.version, expiresAt: stored.expiresAt }
      : ABSENT;
    // A commit that finished during the read has cached something newer.
    if (cached && this.peek(partition, key) === before) {
      if (stored) this.remember(partition, key, record, stored.json);
      else this.forget(partition, key);
    }
    return record;
  }

  remember(partition: string, key: string, record: LoadedRecord, json: string): void {
    const slot = this.#cache.peek(key);
    // A slot has room to spare, so that a record which changes often is seldom accounted for anew.
    if (slot?.partition === partition && json.length < slot.size && json.length > slot.size / 4) slot.record = record;
    else {
      const size = Math.ceil(json.length * 1.25) + ENTRY_OVERHEAD;
      this.#cache.set(key, { partition, record, size, used: true }, { size });
      this.#sweepIfDue();
    }
  }

  #sweepIfDue(): void {
    const now = this.#clock.now();
    if (Math.abs(now - this.#sweptAt) < SWEEP_EVERY_MS) return;
    this.#sweptAt = now;
    for (const [key, slot] of [...this.#cache.entries()]) {
      if (slot.used) slot.used = false;
      else this.#cache.delete(key);
    }
  }

  forget(partition: string, key: string): void {
    if (this.#cache.peek(key)?.partition === partition) this.#cache.delete(key);
  }

  /** The record's value, unless it has expired. */
  valueOf(record: LoadedRecord): unknown {
    return record.expiresAt !== undefined && record.expiresAt <= this.#clock.now() ? undefined : record.value;
  }
}
