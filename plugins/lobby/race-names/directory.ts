import type { Membership, PendingName, RegisteredName, Reservation } from "../../../contracts/lobby.ts";
import type { Reader, Transaction } from "../../../contracts/store.ts";
import { meter } from "../../kit/metrics.ts";
import { keyOf, records } from "../../kit/records.ts";
import { track } from "../commitments.ts";
import type { Change } from "../deps.ts";
import { loadAll } from "../indexes.ts";
import { nameTaken } from "../refusals.ts";
import { canonicalKey } from "./canonical-key.ts";

/** Every hold on one canonical key. They are one record with one holder, so two users can never both have it. */
interface Holding {
  key: string;
  user: string;
  reservations: Array<Omit<Reservation, "game_status">>;
  pending: PendingName[];
  registered?: RegisteredName;
}

export const holdings = records<Holding>("race-name");

/** Keys, by when their first pending hold runs out. */
export const PENDING_DUE = "pending-names-due";
export const namesOf = (user: string): string => keyOf("race-names-of", user);

const outcomes = meter.createCounter("lobby.race_name.outcomes");

type Outcome =
  | "reserved"
  | "reservation_released"
  | "pending_created"
  | "pending_released"
  | "registered"
  | "registered_released";

/** Stores a holding, or frees its key if no hold is left. `counts` says what happened, for the metric. */
export function saveHolding(tx: Transaction, holding: Holding, counts: Partial<Record<Outcome, number>>): void {
  const { key, user, reservations, pending, registered } = holding;
  if (reservations.length > 0 || pending.length > 0 || registered) {
    holdings.put(tx, key, holding);
    tx.index(namesOf(user), key, 0);
  } else {
    holdings.delete(tx, key);
    tx.unindex(namesOf(user), key);
  }
  if (pending.length > 0) tx.index(PENDING_DUE, key, Math.min(...pending.map((hold) => hold.eligible_until_ms)));
  else tx.unindex(PENDING_DUE, key);
  track(tx, "registered_race_names", user, key, registered !== undefined);
  for (const [outcome, count] of Object.entries(counts)) {
    if (count > 0) tx.afterCommit(() => outcomes.add(count, { outcome }));
  }
}

/** The user's holds on a name, which may be none yet. Refuses if another user has any. */
export async function requireAvailable(reader: Reader, user: string, raceName: string): Promise<Holding> {
  const key = canonicalKey(raceName);
  const holding = await holdings.get(reader, key) ?? { key, user, reservations: [], pending: [] };
  if (holding.user !== user) throw nameTaken(raceName);
  return holding;
}

/** Holds a new member's name for as long as their game lasts. */
export async function reserve({ tx, now }: Change, { game_id, user_id, race_name }: Membership): Promise<void> {
  const holding = await requireAvailable(tx, user_id, race_name);
  const reservation = { canonical_key: holding.key, race_name, game_id, reserved_at_ms: now };
  saveHolding(tx, { ...holding, reservations: [...holding.reservations, reservation] }, { reserved: 1 });
}

/** Ends a member's reservation, if they still have it. With `pendingUntil` it becomes a pending hold. */
export async function releaseReservation(tx: Transaction, member: Membership, pendingUntil?: number): Promise<void> {
  const holding = await holdings.get(tx, canonicalKey(member.race_name));
  const reservation = holding?.reservations.find(({ game_id }) => game_id === member.game_id);
  if (holding?.user !== member.user_id || !reservation) return;
  const left = { ...holding, reservations: holding.reservations.filter((other) => other !== reservation) };
  if (pendingUntil === undefined) return saveHolding(tx, left, { reservation_released: 1 });
  const { game_id: source_game_id, ...held } = reservation;
  const pending = [...holding.pending, { ...held, source_game_id, eligible_until_ms: pendingUntil }];
  saveHolding(tx, { ...left, pending }, { pending_created: 1 });
}

/** Frees every name that a user holds in any way. */
export async function releaseEverything(tx: Transaction, user: string): Promise<void> {
  for (const holding of await loadAll(tx, namesOf(user), holdings)) {
    // The index was read before the record, which may have passed to someone else in between.
    if (holding.user !== user) continue;
    saveHolding(tx, { key: holding.key, user, reservations: [], pending: [] }, {
      reservation_released: holding.reservations.length,
      pending_released: holding.pending.length,
      registered_released: holding.registered ? 1 : 0,
    });
  }
}
