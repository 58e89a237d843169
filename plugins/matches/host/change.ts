import { formatMatchChange, MATCH_CHANGES } from "../../../contracts/matches.ts";
import type { Transaction } from "../../../contracts/store.ts";
import { logFailure } from "../failures.ts";
import { announce } from "./announcements.ts";
import type { Deps } from "./deps.ts";
import { Draft } from "./draft.ts";
import { noSuchMatch, peekPosition, peekSetup, positionOf } from "./reading.ts";
import { INLINE_STATE_LENGTH, largeStates, lives, partitionOf, setups } from "./records.ts";
import { appendStep } from "./step-log.ts";
import { nextDue } from "./waiting.ts";

/** A move usually puts the deadline off, and then leaves the index alone: the entry moves on when it comes up. */
function schedule(tx: Transaction, match: Draft): void {
  const { live, setup: { id }, deps } = match;
  const [old, due] = [live.due, nextDue(match, match.now)];
  if (old && due && old[0] === due[0] && old[1] <= due[1] && !match.fired) return;
  if (old && old[0] !== due?.[0]) tx.unindex(old[0], id);
  live.due = due;
  if (!due) return;
  tx.index(due[0], id, due[1]);
  tx.afterCommit(() => deps.wake(tx.partition, due));
}

function savePosition(tx: Transaction, { setup: { id }, live, before, position }: Draft): void {
  const apart = position.state.length > INLINE_STATE_LENGTH;
  live.position = apart ? { ...position, state: "" } : position;
  if (position.step === before.position.step) return;
  if (apart) largeStates.put(tx, id, { step: position.step, json: position.state });
  else if (before.position.state === "" && before.position.step >= 0) largeStates.delete(tx, id);
}

/** Writes a draft, with its steps, its deadline and all that others are told, as part of `tx`. */
export function save(tx: Transaction, match: Draft): void {
  const { setup, live, deps } = match;
  for (const failure of match.failures) {
    tx.afterCommit(() => logFailure(deps.log, { router: setup.router, match_id: setup.id }, failure));
  }
  if (!match.dirty) return;
  savePosition(tx, match);
  schedule(tx, match);
  for (const step of match.steps) appendStep(tx, match, step);
  lives.put(tx, setup.id, live);
  if (live.seq === match.before.seq) return;
  tx.broadcast(MATCH_CHANGES, formatMatchChange(setup.id, live.seq));
  announce(tx, match);
}

/** Has `edit` change a match, in one commit. A match that is in the cache costs no other round trip. */
export function change<T>(deps: Deps, id: string, edit: (match: Draft) => T | Promise<T>): Promise<T> {
  const partition = partitionOf(id);
  return deps.store.transact(partition, async (tx) => {
    const live = await lives.get(tx, id);
    const setup = live && (peekSetup(deps, partition, id) ?? await setups.get(deps.store.read(partition), id));
    if (!live || !setup) throw noSuchMatch();
    const position = peekPosition(deps, { setup, live }) ?? await positionOf(deps, { setup, live });
    if (!position) {
      // The store trusts a lone fresh read. After a second, it finds that `live` is stale and runs this again.
      await largeStates.get(tx, id);
      throw new Error(`the state of ${id} is missing from the store`);
    }
    const match = new Draft(deps, setup, live, position);
    const outcome = await edit(match);
    save(tx, match);
    return outcome;
  }, { queueOn: id });
}
