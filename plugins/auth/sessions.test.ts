import assert from "node:assert/strict";
import { AUDIT, authDesk, INTERNAL, userDesk } from "../../tests/support/accounts.ts";
import { eventually } from "../../tests/support/eventually.ts";
import { ok, outcome } from "../../tests/support/http.ts";
import { startTestServer } from "../../tests/support/server.ts";
import { testOn, testOnBothStores } from "../../tests/support/stores.ts";

const HOUR = 3_600_000;
const ADA = "ada@example.test";

async function start(store, env = {}) {
  const server = await startTestServer(store, { services: ["auth", "user", "mail"], env });
  const post = (path, body = {}) => server.internal(`POST ${INTERNAL}/${path}`, { ...AUDIT, ...body });
  return { ...server, post, auth: authDesk(server), users: userDesk(server) };
}

testOnBothStores("a revocation is final, keeps its first reason and reaches the gateway once", async (store) => {
  await using server = await start(store);
  const [first, second] = [await server.auth.signIn(ADA), await server.auth.signIn(ADA)];
  const { device_session_id, user_id, client_public_key } = first;
  const revoke = (body?) => ok(server.post(`sessions/${device_session_id}/revoke`, body));
  assert.deepEqual((await Promise.all([revoke(), revoke()])).sort((a, b) => a.outcome < b.outcome ? -1 : 1), [
    { outcome: "already_revoked", device_session_id, affected_session_count: 0 },
    { outcome: "revoked", device_session_id, affected_session_count: 1 },
  ]);
  await revoke({ reason_code: "again" });

  const { revoked_at } = await server.auth.session(device_session_id);
  const why = { revoke_reason_code: "ticket_7", revoke_actor_type: "admin", revoke_actor_id: "root" };
  assert.deepEqual(await server.auth.sessions(user_id), [second, { ...first, status: "revoked", revoked_at, ...why }]);
  assert.deepEqual((await server.entries("gateway:session_events")).slice(2), [
    { device_session_id, user_id, client_public_key, status: "revoked", revoked_at_ms: `${Date.parse(revoked_at)}` },
  ]);

  const revokeAll = () => ok(server.post(`users/${user_id}/sessions/revoke-all`));
  const affected = (...ids) => ({ user_id, affected_session_count: ids.length, affected_device_session_ids: ids });
  assert.deepEqual(await revokeAll(), { outcome: "revoked", ...affected(second.device_session_id) });
  assert.deepEqual(await revokeAll(), { outcome: "no_active_sessions", ...affected() });
});

testOn("sqlite", "unknown subjects and incomplete audits are refused", async (store) => {
  await using server = await start(store);
  const replies = await Promise.all([
    server.internal(`GET ${INTERNAL}/sessions/unknown`),
    server.post("sessions/unknown/revoke"),
    server.post("users/unknown/sessions/revoke-all"),
    server.post("user-blocks", { user_id: "unknown" }),
    server.post("user-blocks"),
    server.post("user-blocks", { user_id: "unknown", email: ADA }),
    server.post("sessions/unknown/revoke", { reason_code: undefined }),
    server.post("sessions/unknown/revoke", { actor: { type: " " } }),
  ]);
  assert.deepEqual(replies.map((reply) => `${outcome(reply)}: ${reply.body.error.message}`), [
    ...Array(2).fill("404 session_not_found: session not found"),
    ...Array(2).fill("404 subject_not_found: subject not found"),
    ...Array(2).fill("400 invalid_request: body must have exactly one of user_id and email"),
    "400 invalid_request: reason_code must not be empty",
    "400 invalid_request: actor.type must not be empty",
  ]);
  assert.deepEqual(await server.auth.sessions("unknown"), []);
});

testOnBothStores("at the limit nobody is evicted, and a revoked or expired session makes room", async (store) => {
  await using server = await start(store, { AUTHSESSION_ACTIVE_SESSION_LIMIT: "1", AUTHSESSION_SESSION_TTL: "1h" });
  const { auth } = server;
  const first = await auth.signIn(ADA);
  const waiting = await auth.challenge(ADA);
  assert.equal(outcome(await auth.confirm(waiting)), "409 session_limit_exceeded");
  assert.deepEqual(await auth.sessions(first.user_id), [first]);
  await server.post(`sessions/${first.device_session_id}/revoke`);
  const { device_session_id } = await ok(auth.confirm(waiting));

  server.clock.advance(HOUR);
  assert.equal(
    outcome(await server.internal(`GET ${INTERNAL}/sessions/${device_session_id}`)),
    "404 session_not_found",
  );
  assert.deepEqual(await auth.sessions(first.user_id), []);
  assert.equal((await server.entries("gateway:session_events")).length, 3);
  assert.equal((await auth.signIn(ADA)).status, "active");
});

testOnBothStores("a block signs its user out, also when they were blocked already", async (store) => {
  await using server = await start(store);
  const [ada, bob] = [await server.auth.signIn(ADA), await server.auth.signIn("bob@example.test")];
  await server.users.sanction(bob.user_id, "login_block");
  const block = async (subject) => Object.values(await ok(server.post("user-blocks", subject)));
  assert.deepEqual(await block({ email: " ADA@example.test" }), ["blocked", "email", ADA, 1, [ada.device_session_id]]);
  assert.deepEqual(
    await block({ user_id: bob.user_id }),
    ["already_blocked", "user_id", bob.user_id, 1, [bob.device_session_id]],
  );
  assert.deepEqual(await block({ email: "e@example.test" }), ["blocked", "email", "e@example.test", 0, []]);
  assert.equal((await server.auth.session(ada.device_session_id)).revoke_reason_code, AUDIT.reason_code);
  assert.equal((await server.users.eligibility(ada.user_id)).markers.can_login, false);
});

testOnBothStores("a lifecycle event signs out the sessions from before it, and no later one", async (store) => {
  await using server = await start(store);
  const { auth, users } = server;
  const revoked = ({ device_session_id }, reason) =>
    eventually(async () => {
      const { revoke_reason_code, revoke_actor_type } = await auth.session(device_session_id);
      assert.deepEqual([revoke_reason_code, revoke_actor_type], [reason, "service"]);
    });
  const early = await auth.signIn(ADA);
  server.clock.advance(1000);
  const late = await auth.signIn(ADA);
  const { user_id } = early;
  const announce = (event_type, time) =>
    server.append("user:lifecycle_events", { event_type, user_id, occurred_at_ms: `${Date.parse(time)}` });
  await announce("user.lifecycle.renamed", late.created_at);
  await announce("user.lifecycle.permanent_blocked", early.created_at);
  await revoked(early, "user.lifecycle.permanent_blocked");
  await users.command(user_id, "delete");
  await revoked(late, "user.lifecycle.deleted");
});

testOn("sqlite", "a user with hundreds of devices has every one listed and signed out", async (store) => {
  await using server = await start(store, { AUTHSESSION_RESEND_COOLDOWN: "0s" });
  const requests = [];
  while (requests.length < 201) requests.push(await server.auth.challenge(ADA));
  const replies = await Promise.all(requests.map((request) => ok(server.auth.confirm(request))));
  const ids = replies.map(({ device_session_id }) => device_session_id).sort();
  const { user_id } = await server.auth.session(ids[0]);
  const { affected_device_session_ids } = await ok(server.post(`users/${user_id}/sessions/revoke-all`));
  assert.deepEqual(affected_device_session_ids.sort(), ids);
  assert.deepEqual((await server.auth.sessions(user_id)).map(({ status }) => status), Array(201).fill("revoked"));
});
