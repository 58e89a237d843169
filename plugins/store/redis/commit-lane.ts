import { createHash } from "node:crypto";
import { setImmediate } from "node:timers";
import type { Clock } from "../../../contracts/runtime.ts";
import { messageOf, unavailable } from "../../kit/errors.ts";
import type { Commit } from "../engine.ts";
import { Batch } from "./batch.ts";
import script from "./commit.lua" with { type: "text" };
import type { Argument, Connection, Connections } from "./connections.ts";
import type { Writer } from "./writer.ts";

/** Small enough that Redis, this node and its clients all work at once, where one large batch has them take turns. */
const MAX_BATCH = 32;

const SCRIPT_SHA = createHash("sha1").update(script).digest("hex");

/** Not one of ioredis's `scripts`, whose arguments stay in memory until a major collection: that slows every move. */
async function runScript(redis: Connection, keyCount: number, args: Argument[]): Promise<string> {
  const call = (command: string, code: string): Promise<string> =>
    redis.call(command, [code, keyCount, ...args as string[]]) as Promise<string>;
  try {
    return await call("evalsha", SCRIPT_SHA);
  } catch (error) {
    if (!messageOf(error).startsWith("NOSCRIPT")) throw error;
    return await call("eval", script);
  }
}

interface Waiting {
  commit: Commit;
  deadline: number;
  resolve(changed: string | undefined): void;
  reject(error: unknown): void;
}

/** What a lane needs. */
export interface LaneOptions {
  connections: Connections;
  writer: Writer;
  /** The key of this lane's receipt, in the slot of its commits. */
  receipt: string;
  sender: string;
  channel: string;
  clock: Clock;
  /** A batch failed in a way that leaves open whether it was applied. */
  inDoubt(): void;
}

/**
 * Sends the commits that have gathered as one script call, one call at a time. A batch whose reply is lost is sent
 * again under the same number, and Redis answers that from its receipt.
 */
export class CommitLane {
  readonly #options: LaneOptions;
  readonly #waiting: Waiting[] = [];
  #busy = false;
  #batches = 0;

  constructor(options: LaneOptions) {
    this.#options = options;
  }

  commit(commit: Commit): Promise<string | undefined> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({
        commit,
        deadline: performance.now() + this.#options.connections.timeoutMs,
        resolve,
        reject,
      });
      this.#schedule();
    });
  }

  #schedule(): void {
    if (this.#busy || this.#waiting.length === 0) return;
    this.#busy = true;
    setImmediate(() => this.#run());
  }

  async #run(): Promise<void> {
    const waiting = this.#waiting.splice(0, MAX_BATCH);
    const { connections, writer, receipt, sender, channel, clock } = this.#options;
    try {
      const batch = new Batch([++this.#batches, channel, sender], connections.location.kind === "cluster", clock.now());
      for (const { commit } of waiting) batch.add(commit);
      const args = [receipt, ...batch.keys, ...batch.args];
      const reply = await writer.send((redis) => runScript(redis, 1 + batch.keys.size, args), waiting[0].deadline);
      reply.split(",").map(Number).forEach((result, at) => {
        const { commit, resolve, reject } = waiting[at];
        if (result >= 0) resolve(commit.checks[result - 1]?.[0]);
        else reject(unavailable(new Error("a Redis key that is named as a stream holds another type")));
      });
    } catch (cause) {
      for (const { reject } of waiting) reject(unavailable(cause));
      this.#options.inDoubt();
    }
    // At once, so that Redis works on the next batch while this one's callers go on.
    if (this.#waiting.length > 0) this.#run();
    else this.#busy = false;
  }
}
