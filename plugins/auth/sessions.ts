import { type Session, sessionEvents } from "../../contracts/auth.ts";
import type { Transaction } from "../../contracts/store.ts";
import type { Audit } from "../../contracts/user.ts";
import { batchesOf } from "../kit/batches.ts";
import { newTimedId } from "../kit/ids.ts";
import { emit } from "../kit/streams.ts";
import type { Deps } from "./deps.ts";
import { sessionsChanged } from "./metrics.ts";
import { activeSessionsOf, AUTH, latestSessions, sessions, sessionsOf } from "./records.ts";
import { refusal } from "./refusals.ts";

/** How many of a user's sessions are read, or revoked in one commit, at a time. */
const BATCH = 200;

/** Writes a session and the gateway's snapshot of it, which so commit together. */
function saveSession(tx: Transaction, session: Session, expires_at_ms: number): void {
  const { device_session_id, user_id, client_public_key, status, revoked_at } = session;
  sessions.put(tx, device_session_id, { session, expires_at_ms }, expires_at_ms);
  const revoked_at_ms = revoked_at ? Date.parse(revoked_at) : undefined;
  emit(tx, sessionEvents, { device_session_id, user_id, client_public_key, status, revoked_at_ms });
  tx.afterCommit(() => sessionsChanged.add(1, { status }));
}

/** Adds a session within `tx`, or refuses if its user is at the limit. */
export async function createSession(
  { clock, sessionTtlMs, sessionLimit }: Deps,
  tx: Transaction,
  user_id: string,
  client_public_key: string,
): Promise<Session> {
  const device_session_id = newTimedId("device-session", 26);
  const now = clock.now();
  const expiresAt = now + sessionTtlMs;
  if (sessionLimit !== undefined) {
    // The count is not guarded, so it must come after the read that is.
    await latestSessions.get(tx, user_id);
    const active = await tx.count(activeSessionsOf(user_id), { min: now + 1 });
    if (active >= sessionLimit) throw refusal("session_limit_exceeded");
    latestSessions.put(tx, user_id, device_session_id, expiresAt);
  }
  for (const index of [sessionsOf(user_id), activeSessionsOf(user_id)]) {
    tx.trimIndex(index, now);
    tx.index(index, device_session_id, expiresAt);
  }
  const created_at = new Date(now).toISOString();
  const session: Session = { device_session_id, user_id, client_public_key, status: "active", created_at };
  saveSession(tx, session, expiresAt);
  return session;
}

export async function getSession({ store }: Deps, sessionId: string): Promise<Session> {
  const record = await sessions.get(store.read(AUTH), sessionId);
  if (!record) throw refusal("session_not_found");
  return record.session;
}

/** The unexpired sessions of an index, a batch at a time. */
async function* sessionsIn({ store, clock }: Deps, index: string): AsyncGenerator<Session[]> {
  const reader = store.read(AUTH);
  for await (const ids of batchesOf(reader, index, { min: clock.now(), limit: BATCH, reverse: true })) {
    const found = await Promise.all(ids.map((id) => sessions.get(reader, id)));
    yield found.flatMap((record) => record ? [record.session] : []);
  }
}

/** A user's sessions of both statuses, newest first. */
export async function listSessions(deps: Deps, userId: string): Promise<Session[]> {
  const all = (await Array.fromAsync(sessionsIn(deps, sessionsOf(userId)))).flat();
  // The index runs by expiry, which is another order once the TTL has been changed.
  return all.sort((a, b) => Date.parse(b.created_at) - Date.parse(a.created_at));
}

/** Revokes those of these sessions that are active, in one commit, and gives their ids. */
function revoke({ store, clock }: Deps, sessionIds: string[], { reason_code, actor }: Audit): Promise<string[]> {
  return store.transact(AUTH, async (tx) => {
    const revoked: string[] = [];
    for (const record of await Promise.all(sessionIds.map((id) => sessions.get(tx, id)))) {
      if (record?.session.status !== "active") continue;
      const { session, expires_at_ms } = record;
      saveSession(tx, {
        ...session,
        status: "revoked",
        revoked_at: new Date(clock.now()).toISOString(),
        revoke_reason_code: reason_code,
        revoke_actor_type: actor.type,
        revoke_actor_id: actor.id,
      }, expires_at_ms);
      tx.unindex(activeSessionsOf(session.user_id), session.device_session_id);
      revoked.push(session.device_session_id);
    }
    return revoked;
  });
}

/** Revokes a session, and tells whether it was active until this call. */
export async function revokeSession(deps: Deps, sessionId: string, audit: Audit): Promise<boolean> {
  return (await revoke(deps, [sessionId], audit)).length > 0;
}

/** Revokes a user's active sessions that were created up to `untilMs`, and gives the ids of those that this call did. */
export async function revokeSessionsOf(
  deps: Deps,
  userId: string,
  audit: Audit,
  untilMs = Infinity,
): Promise<string[]> {
  const revoked: string[] = [];
  for await (const batch of sessionsIn(deps, activeSessionsOf(userId))) {
    const due = batch.filter(({ created_at }) => Date.parse(created_at) <= untilMs);
    revoked.push(...await revoke(deps, due.map(({ device_session_id }) => device_session_id), audit));
  }
  return revoked;
}
