import assert from "node:assert/strict";
import { Account } from "../../contracts/user.ts";
import { AUDIT, INTERNAL, userDesk } from "../../tests/support/accounts.ts";
import { ok, outcome } from "../../tests/support/http.ts";
import { startTestServer } from "../../tests/support/server.ts";
import { testOn, testOnBothStores } from "../../tests/support/stores.ts";

const HOUR = 3_600_000;

async function start(store, options = {}) {
  const server = await startTestServer(store, { services: ["user"], ...options });
  const post = (path, body, headers?) => server.internal(`POST ${INTERNAL}/${path}`, body, headers);
  const resolve = (email) => ok(post("user-resolutions/by-email", { email }));
  return { ...server, post, resolve, users: userDesk(server) };
}

testOnBothStores("concurrent calls for one address, however it is typed, create one account", async (store) => {
  await using server = await start(store);
  assert.deepEqual(await server.resolve("o'neil+go@bücher.example"), { kind: "creatable" });
  const spellings = ["o'neil+go@bücher.example", "\u00a0O'Neil+GO@Bücher.Example\n", "o'neil+go@xn--bcher-kva.example"];
  const registration_context = { preferred_language: "PT-br", time_zone: "America/Sao_Paulo" };
  const replies = await Promise.all(
    [...spellings, ...spellings].map((email) =>
      ok(server.post("users/ensure-by-email", { email, registration_context }))
    ),
  );
  assert.deepEqual(replies.map(({ outcome }) => outcome).sort(), ["created", ...Array(5).fill("existing")]);
  const [user_id, ...others] = new Set(replies.map(({ user_id }) => user_id));
  assert.deepEqual(others, []);

  await server.users.create(spellings[0], "de");
  const { user_name, created_at, ...account } = await server.users.account(user_id);
  assert.match(user_name, /^player-[a-z0-9]{8}$/);
  const since = { starts_at: created_at, updated_at: created_at };
  assert.deepEqual(account, {
    user_id,
    email: spellings[0],
    display_name: "",
    preferred_language: "pt-BR",
    time_zone: "America/Sao_Paulo",
    entitlement: { plan_code: "free", is_paid: false, source: "auth_registration", ...since },
    active_sanctions: [],
    active_limits: [],
    updated_at: created_at,
  });
  assert.deepEqual(
    (await server.entries("user:domain_events")).map((event) =>
      `${event.event_type} ${event.operation} ${event.source}`
    ),
    ["profile", "settings", "entitlement"].map((topic) => `user.${topic}.changed initialized auth`),
  );
  assert.equal((await ok(server.post("user-lookups/by-email", { email: spellings[1] }))).user.user_id, user_id);
  assert.equal((await ok(server.post("user-lookups/by-user-name", { user_name }))).user.user_id, user_id);
  const shouted = await server.post("user-lookups/by-user-name", { user_name: user_name.toUpperCase() });
  assert.deepEqual(shouted.body, { error: { code: "subject_not_found", message: "subject not found" } });
});

testOn("sqlite", "without a context an account is English, in UTC and, in dev, paid for life", async (store) => {
  await using server = await start(store, { mode: "dev" });
  const { user_id } = await ok(server.post("users/ensure-by-email", { email: "ada@example.test" }));
  const { preferred_language, time_zone, entitlement } = await server.users.account(user_id);
  assert.deepEqual([preferred_language, time_zone, entitlement.plan_code], ["en", "UTC", "paid_lifetime"]);
});

testOnBothStores(
  "an edit is announced with its source, and one that changes nothing leaves no trace",
  async (store) => {
    await using server = await start(store);
    const id = await server.users.create("ada@example.test");
    const edits = [
      ["profile", { display_name: "<b>Ada</b> {{ x }}" }, "profile", "gateway_self_service"],
      ["settings", { preferred_language: "fr-CA", time_zone: "europe/paris" }, "settings", "gateway_self_service"],
      ["declared-country/sync", { declared_country: "NO" }, "declared_country", "geo_profile_service"],
    ];
    for (const [path, body, topic, source] of edits) {
      server.clock.advance(1000);
      const before = await server.users.account(id);
      const first = await ok(server.post(`users/${id}/${path}`, body, { "x-request-id": "edit-1" }));
      const after = await server.users.account(id);
      assert.deepEqual(after, { ...before, ...body, updated_at: after.updated_at });
      assert.ok(after.updated_at > before.updated_at);
      const events = await server.entries("user:domain_events");
      assert.partialDeepStrictEqual(events.at(-1), {
        event_type: `user.${topic}.changed`,
        operation: "updated",
        user_id: id,
        source,
        request_id: "edit-1",
      });
      assert.partialDeepStrictEqual(JSON.parse(events.at(-1).payload_json), body);

      server.clock.advance(1000);
      assert.deepEqual(await ok(server.post(`users/${id}/${path}`, body)), first);
      assert.deepEqual(await server.entries("user:domain_events"), events);
    }
    const { account } = await ok(server.post(`users/${id}/profile`, { display_name: "  " }));
    assert.equal(Account.strict().parse(account).display_name, "");

    await server.users.sanction(id, "profile_update_block");
    const replies = await Promise.all(edits.map(([path, body]) => server.post(`users/${id}/${path}`, body)));
    assert.deepEqual(replies.map(outcome), ["409 conflict", "409 conflict", "200"]);
    assert.equal(replies[0].body.error.message, "request conflicts with current state");
  },
);

testOn("sqlite", "a bad value is refused by name, before the user is looked for", async (store) => {
  await using server = await start(store);
  const settings = { preferred_language: "en", time_zone: "UTC" };
  for (
    const [path, body, field] of [
      ["profile", { display_name: "x".repeat(65) }, "display_name"],
      ["profile", { display_name: "two\nlines" }, "display_name"],
      ["profile", { display_name: "\ud83d" }, "display_name"],
      ["profile", { display_name: null }, "display_name"],
      ["profile", { display_name: "Ada", email: "a@example.test" }, "email"],
      ["settings", { ...settings, preferred_language: "en_GB" }, "preferred_language"],
      ["settings", { ...settings, time_zone: "+02:00" }, "time_zone"],
      ["declared-country/sync", { declared_country: "no" }, "declared_country"],
      ["declared-country/sync", { declared_country: "EU" }, "declared_country"],
      ["block", { reason_code: " " }, "reason_code"],
      ["delete", { reason_code: "asked", actor: {} }, "actor.type"],
    ]
  ) {
    const reply = await server.post(`users/user-nobody/${path}`, body);
    assert.equal(outcome(reply), "400 invalid_request");
    assert.ok(reply.body.error.message.includes(field), reply.body.error.message);
  }
  assert.equal(outcome(await server.internal(`GET ${INTERNAL}/users/%20/account`)), "400 invalid_request");
  const longest = await server.post("users/user-nobody/profile", { display_name: "🚀".repeat(64) });
  assert.equal(outcome(longest), "404 subject_not_found");
});

testOnBothStores("a block replaces a timed one, and lasts until its sanction is removed", async (store) => {
  await using server = await start(store);
  const email = "ada@example.test";
  const user_id = await server.users.create(email);
  await server.users.sanction(user_id, "login_block", { expires_at: server.users.at(HOUR) });
  assert.deepEqual(await server.resolve(email), { kind: "blocked", block_reason_code: AUDIT.reason_code });

  const block = (path, body) => ok(server.post(path, body));
  assert.deepEqual(await block("user-blocks/by-email", { email, reason_code: "spam" }), {
    outcome: "blocked",
    user_id,
  });
  assert.deepEqual(await block(`users/${user_id}/block`, { reason_code: "x" }), {
    outcome: "already_blocked",
    user_id,
  });
  server.clock.advance(2 * HOUR);
  const [{ applied_at: _, ...sanction }] = (await server.users.account(user_id)).active_sanctions;
  const actor = { type: "service", id: "authsession" };
  assert.deepEqual(sanction, { sanction_code: "login_block", scope: "auth", reason_code: "spam", actor });
  assert.deepEqual(await block("users/ensure-by-email", { email }), { outcome: "blocked", block_reason_code: "spam" });
  assert.deepEqual((await server.internal(`GET ${INTERNAL}/users/${user_id}/exists`)).body, { exists: true });

  await server.users.command(user_id, "sanctions/remove", { sanction_code: "login_block" });
  assert.deepEqual(await server.resolve(email), { kind: "existing", user_id });
});

testOnBothStores("an address without an account is kept out by a block or by closed registration", async (store) => {
  await using server = await start(store);
  const user_id = await server.users.create("ada@example.test");
  const block = (reason_code) => ok(server.post("user-blocks/by-email", { email: "e@example.test", reason_code }));
  assert.deepEqual([await block("spam"), await block("x")], [{ outcome: "blocked" }, { outcome: "already_blocked" }]);

  const registration = async (method, body?) =>
    (await server.internal(`${method} ${INTERNAL}/registration`, body)).body;
  assert.deepEqual(await registration("GET"), { open: true });
  await registration("PUT", { open: false });
  assert.deepEqual(await registration("GET"), { open: false });
  assert.deepEqual(await server.resolve("ada@example.test"), { kind: "existing", user_id });
  assert.deepEqual(await server.resolve("e@example.test"), { kind: "blocked", block_reason_code: "spam" });
  assert.deepEqual(
    await ok(server.post("users/ensure-by-email", { email: "bob@example.test" })),
    { outcome: "blocked", block_reason_code: "registration_closed" },
  );
  await registration("PUT", { open: true });
  assert.deepEqual(await server.resolve("bob@example.test"), { kind: "creatable" });
});

testOnBothStores(
  "a deleted account leaves every lookup, and frees its address unless it was blocked",
  async (store) => {
    await using server = await start(store);
    const { users } = server;
    const [ada, eve] = [await users.create("ada@example.test"), await users.create("eve@example.test")];
    const { user_name } = await users.account(ada);
    await users.sanction(eve, "permanent_block", { reason_code: "fraud" });
    const { deleted_at } = await ok(users.command(ada, "delete", { actor: { type: "user", id: ada } }));
    await ok(users.command(eve, "delete"));

    const gone = await Promise.all([
      users.command(ada, "delete"),
      users.grant(ada, "paid_lifetime"),
      server.internal(`GET ${INTERNAL}/users/${ada}`),
      server.post("user-lookups/by-email", { email: "ada@example.test" }),
      server.post("user-lookups/by-user-name", { user_name }),
    ]);
    assert.deepEqual(gone.map(outcome), Array(5).fill("404 subject_not_found"));
    assert.deepEqual((await server.internal(`GET ${INTERNAL}/users`)).body, { items: [] });
    const { markers, ...eligibility } = await users.eligibility(ada);
    assert.deepEqual(eligibility, { exists: false, user_id: ada, active_sanctions: [], effective_limits: [] });
    assert.deepEqual(Object.values(markers), Array(5).fill(false));

    assert.deepEqual(await server.resolve("eve@example.test"), { kind: "blocked", block_reason_code: "fraud" });
    assert.notEqual(await users.create("ada@example.test"), ada);
    const events = await server.entries("user:lifecycle_events");
    assert.deepEqual(events.map((event) => [event.event_type, event.user_id, event.source, event.actor_type]), [
      ["user.lifecycle.permanent_blocked", eve, "admin_internal_api", "admin"],
      ["user.lifecycle.deleted", ada, "gateway_self_service", "user"],
      ["user.lifecycle.deleted", eve, "admin_internal_api", "admin"],
    ]);
    assert.equal(Number(events[1].occurred_at_ms), Date.parse(deleted_at));
  },
);

testOnBothStores("the list filters before it pages, and its token survives comings and goings", async (store) => {
  await using server = await start(store);
  const { users } = server;
  const ids = [];
  for (let n = 0; n < 5; n++, server.clock.advance(1000)) ids.push(await users.create(`u${n}@example.test`));
  const end = users.at(10 * HOUR);
  await users.grant(ids[0], "paid_monthly", { ends_at: end });
  await users.grant(ids[1], "paid_lifetime");
  await users.grant(ids[2], "paid_yearly", { ends_at: users.at(HOUR) });
  await users.sanction(ids[1], "login_block");
  await users.sanction(ids[3], "game_join_block");
  await users.sanction(ids[4], "game_join_block", { expires_at: users.at(HOUR) });
  await users.limit(ids[3], "max_owned_private_games", 1);
  for (const n of [0, 3]) await server.post(`users/${ids[n]}/declared-country/sync`, { declared_country: "SE" });
  server.clock.advance(2 * HOUR);

  const list = (query) => server.internal(`GET ${INTERNAL}/users?${query}`);
  const numbers = ({ items }) => items.map(({ user_id }) => ids.indexOf(user_id));
  const expected = {
    "": [4, 3, 2, 1, 0],
    "paid_state=paid": [1, 0],
    "paid_state=free": [4, 3, 2],
    [`paid_expires_before=${users.at(99 * HOUR)}`]: [0],
    [`paid_expires_after=${users.at(-99 * HOUR)}`]: [0],
    [`paid_expires_before=${end}`]: [],
    [`paid_expires_after=${end}`]: [],
    "declared_country=SE": [3, 0],
    "declared_country=SE&paid_state=free": [3],
    "sanction_code=game_join_block": [3],
    "limit_code=max_owned_private_games": [3],
    "can_login=false": [1],
    "can_join_game=false": [3, 1],
    "can_join_game=true": [4, 2, 0],
    "can_create_private_game=true": [0],
    "can_create_private_game=false": [4, 3, 2, 1],
  };
  for (const [query, found] of Object.entries(expected)) {
    assert.deepEqual(numbers(await ok(list(query))), found, query);
  }

  const first = await ok(list("paid_state=free&page_size=2"));
  await users.command(ids[3], "delete");
  await users.create("late@example.test");
  const last = await ok(list(`page_size=1&page_token=${first.next_page_token}&paid_state=free`));
  assert.deepEqual([numbers(first), numbers(last), last.next_page_token], [[4, 3], [2], undefined]);
  for (const query of [`page_token=${first.next_page_token}`, "page_token=x", "page_size=201", "can_login=1", "q=a"]) {
    assert.equal(outcome(await list(query)), "400 invalid_request", query);
  }
});

testOn("sqlite", "a registration context's values matter only to an account that is being created", async (store) => {
  await using server = await start(store);
  const email = "ada@example.test";
  const ensure = (registration_context) => server.post("users/ensure-by-email", { email, registration_context });
  const bad = { preferred_language: "en", time_zone: "Mars/Olympus" };
  const { status, body } = await ensure(bad);
  assert.deepEqual([status, body.error.message.split(" ")[0]], [400, "registration_context.time_zone"]);
  const { outcome, user_id } = await ok(ensure(undefined));
  assert.deepEqual([outcome, await ok(ensure(bad))], ["created", { outcome: "existing", user_id }]);
});
