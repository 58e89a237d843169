import type { Worker } from "../../contracts/plugin.ts";
import { batchesOf } from "../kit/batches.ts";
import { hasStatus } from "../kit/errors.ts";
import { periodic } from "../kit/workers.ts";
import { LOBBY, type LocalDeps } from "./deps.ts";
import { BATCH } from "./indexes.ts";

/** Work that waits in an index whose scores are due times, so that a tick looks at nothing but what is due. */
export interface DueWork {
  name: string;
  index: string;
  /** Every node calls it for every due member, so it checks a record first. */
  run(deps: LocalDeps, member: string): Promise<void>;
}

/** Does all that is due. A member that fails holds up no other, and is tried again on the next tick. */
export async function tick(deps: LocalDeps, { name, index, run }: DueWork, signal?: AbortSignal): Promise<void> {
  const attempt = (member: string): Promise<void> =>
    run(deps, member).catch((error) => {
      deps.log[hasStatus(error, 503) ? "warn" : "error"]("due work failed", { worker: name, member, error });
    });
  for await (const members of batchesOf(deps.store.read(LOBBY), index, { max: deps.clock.now(), limit: BATCH })) {
    if (signal?.aborted) return;
    await Promise.all(members.map(attempt));
  }
}

/** The worker that ticks every `everyMs`. */
export function ticking(deps: LocalDeps, work: DueWork, everyMs: number): Worker {
  return periodic(work.name, deps.clock, everyMs, (signal) => tick(deps, work, signal));
}
