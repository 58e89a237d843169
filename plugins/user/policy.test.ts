import assert from "node:assert/strict";
import { AUDIT, INTERNAL, userDesk } from "../../tests/support/accounts.ts";
import { ok, outcome } from "../../tests/support/http.ts";
import { startTestServer } from "../../tests/support/server.ts";
import { testOn, testOnBothStores } from "../../tests/support/stores.ts";

const HOUR = 3_600_000;

async function start(store) {
  const server = await startTestServer(store, { services: ["user"] });
  const users = userDesk(server);
  const id = await users.create("ada@example.test");
  return {
    ...server,
    users,
    id,
    plan: (command, body = {}) => users.command(id, `entitlements/${command}`, { source: "support", ...body }),
    events: async () => (await server.entries("user:domain_events")).slice(3),
    history: async () => (await ok(server.internal(`GET ${INTERNAL}/users/${id}/history`))).items,
  };
}

const operations = (events) => events.map(({ operation }) => operation);

testOnBothStores("a paid period is granted once, extended and revoked, and its history stays", async (store) => {
  await using server = await start(store);
  const { users, id, plan } = server;
  const [starts_at, ends_at, later] = [users.at(30_000), users.at(HOUR), users.at(2 * HOUR)];
  assert.deepEqual(
    [await plan("revoke"), await plan("extend", { ends_at })].map(outcome),
    Array(2).fill("409 conflict"),
  );

  const grants = await Promise.all([1, 2, 3].map(() => users.grant(id, "paid_monthly", { starts_at, ends_at })));
  assert.deepEqual(grants.map(outcome).sort(), ["200", "409 conflict", "409 conflict"]);
  const { updated_at: _, ...granted } = (await users.eligibility(id)).entitlement;
  assert.deepEqual(granted, { plan_code: "paid_monthly", is_paid: true, source: "shop", ...AUDIT, starts_at, ends_at });

  const extended = await ok(plan("extend", { ends_at: later }));
  assert.partialDeepStrictEqual(extended, {
    user_id: id,
    entitlement: { starts_at, ends_at: later, source: "support" },
  });
  server.clock.advance(1000);
  const sameMoment = new Date(Date.parse(later) + 2 * HOUR).toISOString().replace("Z", "+02:00");
  assert.deepEqual(await ok(plan("extend", { ends_at: sameMoment })), extended);
  assert.equal(outcome(await plan("extend", { ends_at })), "400 invalid_request");

  const { entitlement } = await ok(plan("revoke"));
  assert.deepEqual([entitlement.plan_code, entitlement.is_paid, entitlement.ends_at], ["free", false, undefined]);
  await ok(users.grant(id, "paid_lifetime"));
  assert.equal(outcome(await plan("extend", { ends_at: later })), "409 conflict");

  const events = await server.events();
  assert.deepEqual(operations(events), ["granted", "extended", "revoked", "granted"]);
  assert.deepEqual(JSON.parse(events[1].payload_json), extended.entitlement);
  assert.partialDeepStrictEqual(events[1], { source: "admin_internal_api", actor_id: "root", reason_code: "ticket_7" });
  assert.deepEqual(operations(await server.history()), ["granted", "revoked", "extended", "granted", "initialized"]);
});

testOnBothStores("a period that has ended is free to every reader, and is announced once", async (store) => {
  await using server = await start(store);
  const { users, id } = server;
  const ends_at = users.at(HOUR);
  await users.grant(id, "paid_yearly", { ends_at });
  server.clock.advance(2 * HOUR);
  const readers = [1, 2, 3].flatMap(() => [users.account(id), users.eligibility(id)]);
  for (const { entitlement } of await Promise.all(readers)) {
    const since = { starts_at: ends_at, updated_at: ends_at };
    assert.deepEqual(entitlement, { plan_code: "free", is_paid: false, source: "entitlement_expiry", ...since });
  }
  assert.partialDeepStrictEqual((await server.events())[1], { operation: "expired", source: "system" });

  // A command that is refused notices it, and so does one that goes on from it.
  await users.grant(id, "paid_yearly", { ends_at: users.at(HOUR) });
  server.clock.advance(HOUR);
  assert.equal(outcome(await server.plan("revoke")), "409 conflict");
  assert.deepEqual(operations(await server.events()), ["granted", "expired", "granted", "expired"]);
  await users.grant(id, "paid_yearly", { ends_at: users.at(HOUR) });
  server.clock.advance(HOUR);
  await ok(users.grant(id, "paid_lifetime"));
  assert.deepEqual(operations(await server.events()).slice(4), ["granted", "expired", "granted"]);
});

testOn("sqlite", "an impossible plan, sanction or limit is refused by name, for any user", async (store) => {
  await using server = await start(store);
  const { grant, sanction, limit, command, at } = server.users;
  const code = "max_owned_private_games";
  for (const id of [server.id, "user-nobody"]) {
    const refusals = [
      ["plan_code", grant(id, "free")],
      ["plan_code", grant(id, "gold")],
      ["ends_at", grant(id, "paid_monthly")],
      ["ends_at", grant(id, "paid_lifetime", { ends_at: at(HOUR) })],
      ["ends_at", grant(id, "paid_yearly", { starts_at: at(-2 * HOUR), ends_at: at(-HOUR) })],
      ["ends_at", grant(id, "paid_yearly", { starts_at: at(59_000), ends_at: at(58_000) })],
      ["ends_at", grant(id, "paid_yearly", { ends_at: "9999-12-31T23:59:59-05:00" })],
      ["ends_at", command(id, "entitlements/extend", { source: "shop", ends_at: at(-1000) })],
      ["starts_at", grant(id, "paid_lifetime", { starts_at: at(HOUR) })],
      ["starts_at", grant(id, "paid_lifetime", { starts_at: "2026-02-30T00:00:00Z" })],
      ["source", command(id, "entitlements/revoke")],
      ["sanction_code", sanction(id, "mute")],
      ["scope", sanction(id, "login_block", { scope: "" })],
      ["applied_at", sanction(id, "login_block", { applied_at: at(HOUR) })],
      ["expires_at", sanction(id, "permanent_block", { expires_at: at(HOUR) })],
      ["expires_at", limit(id, code, 1, { expires_at: at(-1000) })],
      ["value", limit(id, code, -1)],
      ["value", limit(id, code, 1.5)],
      ["limit_code", limit(id, "max_fun", 1)],
    ];
    for (const [field, call] of refusals) {
      const reply = await call;
      assert.equal(outcome(reply), "400 invalid_request", field);
      assert.ok(reply.body.error.message.startsWith(field), reply.body.error.message);
    }
  }
  assert.deepEqual(await server.events(), []);
});

testOn("sqlite", "each sanction turns off its own markers", async (store) => {
  await using server = await start(store);
  const { users, id } = server;
  const turnedOff = async () => Object.entries((await users.eligibility(id)).markers).flatMap(([m, on]) => on ? [] : m);
  assert.deepEqual(await turnedOff(), ["can_create_private_game"]);
  await users.grant(id, "paid_lifetime");
  const all = Object.keys((await users.eligibility(id)).markers);
  for (
    const [sanction_code, markers] of Object.entries({
      permanent_block: all,
      login_block: all,
      private_game_create_block: ["can_create_private_game"],
      private_game_manage_block: ["can_manage_private_game"],
      game_join_block: ["can_join_game"],
      profile_update_block: ["can_update_profile"],
    })
  ) {
    await ok(users.sanction(id, ` ${sanction_code} `));
    assert.deepEqual(await turnedOff(), markers);
    await ok(users.command(id, "sanctions/remove", { sanction_code }));
    assert.deepEqual(await turnedOff(), []);
  }
  assert.equal((await server.entries("user:lifecycle_events")).length, 1);
});

testOnBothStores("a sanction is applied once, and lapses without an event", async (store) => {
  await using server = await start(store);
  const { users, id } = server;
  const codes = ({ active_sanctions }) => active_sanctions.map(({ sanction_code }) => sanction_code);
  await users.sanction(id, "profile_update_block");
  const period = { applied_at: users.at(), expires_at: users.at(HOUR) };
  const applied = await ok(users.sanction(id, "game_join_block", period));
  assert.deepEqual(codes(applied), ["game_join_block", "profile_update_block"]);
  assert.deepEqual(await ok(users.sanction(id, "game_join_block", period)), applied);
  assert.equal(outcome(await users.sanction(id, "game_join_block", { ...period, scope: "lobby" })), "409 conflict");

  server.clock.advance(HOUR);
  const removal = users.command(id, "sanctions/remove", { sanction_code: "game_join_block" });
  assert.deepEqual(codes(await ok(removal)), ["profile_update_block"]);
  assert.deepEqual(operations(await server.events()), ["applied", "applied"]);
  assert.deepEqual((await server.history())[0].sanction, applied.active_sanctions[0]);
  assert.deepEqual(codes(await ok(users.sanction(id, "game_join_block"))), codes(applied));
});

testOnBothStores("a limit is its override while that lasts, and else the plan's default", async (store) => {
  await using server = await start(store);
  const { users, id } = server;
  const values = async () => (await users.eligibility(id)).effective_limits.map(({ value }) => value);
  const { effective_limits, entitlement } = await users.eligibility(id);
  assert.deepEqual(
    effective_limits,
    Object.entries({
      max_active_game_memberships: 3,
      max_active_private_games: 0,
      max_owned_private_games: 0,
      max_pending_private_invites_sent: 0,
      max_pending_public_applications: 3,
      max_registered_race_names: 1,
    }).map(([limit_code, value]) => ({
      limit_code,
      value,
      reason_code: "plan_default",
      applied_at: entitlement.starts_at,
    })),
  );
  for (const [plan, names] of [["paid_monthly", 2], ["paid_yearly", 6], ["paid_lifetime", 0]]) {
    await server.plan("revoke");
    await users.grant(id, plan, { ends_at: names ? users.at(HOUR) : undefined });
    assert.deepEqual(await values(), [10, 3, 3, 50, 10, names]);
  }

  const period = { applied_at: users.at(), expires_at: users.at(HOUR) };
  await users.limit(id, "max_registered_race_names", 9);
  for (const value of [7, 0, 0]) await ok(users.limit(id, "max_active_game_memberships", value, period));
  assert.deepEqual((await users.account(id)).active_limits.map(({ value }) => value), [0, 9]);
  assert.deepEqual(await values(), [0, 3, 3, 50, 10, 9]);
  server.clock.advance(HOUR);
  assert.deepEqual(await values(), [10, 3, 3, 50, 10, 9]);
  for (const _ of [1, 2]) {
    const removal = users.command(id, "limits/remove", { limit_code: "max_registered_race_names" });
    assert.deepEqual(await ok(removal), { user_id: id, active_limits: [] });
  }
  assert.deepEqual(operations(await server.events()).slice(5), ["set", "set", "set", "removed"]);
});
