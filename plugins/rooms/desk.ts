import { AsyncLocalStorage } from "node:async_hooks";
import type { Store, Transaction } from "../../contracts/store.ts";
import { ECONOMY } from "../../contracts/wallet.ts";
import { Draft } from "./draft.ts";

const MAX_BATCH = 64;

/** A batch takes no more errands after this long, so that a slow router does not make the first wait for the last. */
const BATCH_MS = 100;

/** One change to a room's queue. Like a transaction's body, it may run again. */
interface Errand<T> {
  /** Reads what `run` will read, so that a whole batch's reads share a round trip. It refuses nothing. */
  preload?(tx: Transaction): Promise<unknown>;
  run(tx: Transaction): Promise<T>;
}

interface Waiting extends Errand<unknown> {
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/** Runs errands in order, until time is up. Gives the answer for each that ran; one that throws writes nothing. */
async function runBatch(tx: Transaction, batch: Waiting[]): Promise<Array<() => void>> {
  await Promise.all(batch.map((errand) => errand.preload?.(tx)));
  const until = performance.now() + BATCH_MS;
  const whole = new Draft(tx);
  const answers: Array<() => void> = [];
  for (const errand of batch) {
    const part = new Draft(whole);
    try {
      const value = await errand.run(part);
      part.keep();
      answers.push(() => errand.resolve(value));
    } catch (error) {
      answers.push(() => errand.reject(error));
    }
    if (performance.now() > until) break;
  }
  whole.keep();
  return answers;
}

/** Changes each room's queue one errand after another. Errands that arrive during a commit share the next one. */
export class Desk {
  readonly #store: Store;
  readonly #lines = new Map<string, Waiting[]>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** Settles as the errand does, once its batch is durable. */
  submit<T>(roomId: string, { preload, run }: Errand<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      // It keeps its own request's trace, whichever request's batch it lands in.
      const waiting = { preload, run: AsyncLocalStorage.bind(run), resolve, reject };
      const line = this.#lines.get(roomId);
      if (line) line.push(waiting);
      else this.#serve(roomId, [waiting]);
    });
  }

  async #serve(roomId: string, line: Waiting[]): Promise<void> {
    this.#lines.set(roomId, line);
    try {
      while (line.length > 0) {
        let size = MAX_BATCH;
        const answers = await this.#store.transact(ECONOMY, async (tx) => {
          const answers = await runBatch(tx, line.slice(0, size));
          // A batch that met a conflict does not grow, or it could go on meeting new ones.
          size = answers.length;
          return answers;
        });
        line.splice(0, answers.length);
        for (const answer of answers) answer();
      }
    } catch (error) {
      for (const { reject } of line) reject(error);
    }
    this.#lines.delete(roomId);
  }
}
