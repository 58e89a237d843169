import { setImmediate } from "node:timers/promises";
import type { Worker } from "../../contracts/plugin.ts";
import type { Clock, Logger } from "../../contracts/runtime.ts";
import type { IndexEntry, Store } from "../../contracts/store.ts";
import { Alarm } from "./alarm.ts";
import { hasStatus } from "./errors.ts";
import { backoff } from "./retry.ts";

/** A worker looks past this many jobs that wait for a dependency, so that an outage costs the same under any backlog. */
const MAX_WAITING = 1000;

/** Runs `job` at once, and then `everyMs` after each run. */
export function periodic(
  name: string,
  clock: Clock,
  everyMs: number,
  job: (signal: AbortSignal) => unknown,
): Worker {
  return {
    name,
    async run(signal) {
      while (!signal.aborted) {
        await job(signal);
        await clock.sleep(everyMs, signal);
      }
    },
  };
}

/** Work that waits in an index whose scores are due times. */
interface DueJobs {
  name: string;
  partition: string;
  index: string;
  /** How many run at once on a node; 16 unless given. */
  concurrency?: number;
  /** How often to look for work that another node scheduled; 500 ms unless given. */
  pollMs?: number;
  /**
   * Does one due job, and removes or moves its entry. Every node may call it for the same entry, and a call may come
   * just after the job was done, so its transaction checks a record first. If it throws it is called again later.
   */
  run(entry: IndexEntry, signal: AbortSignal): Promise<unknown>;
}

/** A worker for due jobs. */
export interface DueWorker extends Worker {
  /** Says that a job is due at `atMs`, so that it does not wait for the next poll. Call it from `afterCommit`. */
  wake(atMs: number): void;
}

/** Runs each job of an index when it is due. One that fails or is slow holds up no other. */
export function dueWorker(
  { store, clock, log }: { store: Store; clock: Clock; log: Logger },
  jobs: DueJobs,
): DueWorker {
  const { name, partition, index, concurrency = 16, pollMs = 500 } = jobs;
  const alarm = new Alarm(clock);
  const running = new Map<string, Promise<void>>();
  const resting = new Map<string, { failures: number; until: number; away: boolean }>();
  let backlog = false;

  async function attempt(entry: IndexEntry, signal: AbortSignal): Promise<void> {
    try {
      await jobs.run(entry, signal);
      resting.delete(entry.member);
    } catch (error) {
      const failures = (resting.get(entry.member)?.failures ?? 0) + 1;
      const away = hasStatus(error, 503);
      resting.set(entry.member, { failures, away, until: clock.now() + backoff(failures, 250, away ? 1000 : 30_000) });
      if (!away) log.error("a due job failed", { worker: name, job: entry.member, error });
    }
  }

  function release(member: string): void {
    running.delete(member);
    if (backlog) alarm.set(0);
  }

  /** Starts what is due, and gives the time of the first job that is not. */
  async function startDue(signal: AbortSignal): Promise<number> {
    const busy = new Set(running.keys());
    const waiting = resting.values().reduce((count, { away }) => count + Number(away), 0);
    const limit = concurrency + resting.size - Math.max(0, waiting - MAX_WAITING) + 1;
    const entries = await store.read(partition).range(index, { limit });
    const now = clock.now();
    for (const [member, { until }] of resting) if (until < now - 60_000) resting.delete(member);
    const due = entries.filter(({ score }) => score <= now);
    // A retry queues behind what came due during its rest, or a few slow failures would keep every place.
    const turnOf = ({ member, score }: IndexEntry): number => Math.max(score, resting.get(member)?.until ?? score);
    backlog = due.length === entries.length;
    for (const entry of due.filter((entry) => turnOf(entry) <= now).sort((a, b) => turnOf(a) - turnOf(b))) {
      if (busy.has(entry.member) && !running.has(entry.member)) alarm.set(now);
      // Also an entry that is running: it may have been made due again meanwhile.
      if (busy.has(entry.member) || running.size >= concurrency) backlog = true;
      else running.set(entry.member, attempt(entry, signal).then(() => release(entry.member)));
    }
    return entries[due.length]?.score ?? Infinity;
  }

  return {
    name,
    wake: (atMs) => alarm.set(atMs),
    async run(signal) {
      try {
        while (!signal.aborted) {
          const next = await startDue(signal);
          // Polls fall on common instants, so that all of a node's workers share one round trip.
          await alarm.sleep(Math.min(next, (Math.floor(clock.now() / pollMs) + 1) * pollMs), signal);
          // SQLite reads without yielding, so a job that stays due would otherwise freeze the whole process.
          await setImmediate();
        }
      } finally {
        await Promise.all(running.values());
      }
    },
  };
}
