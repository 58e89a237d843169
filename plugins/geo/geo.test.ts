import assert from "node:assert/strict";
import { userDesk } from "../../tests/support/accounts.ts";
import { eventually } from "../../tests/support/eventually.ts";
import { outcome } from "../../tests/support/http.ts";
import { startTestServer, type TestServer } from "../../tests/support/server.ts";
import { testOn, testOnBothStores } from "../../tests/support/stores.ts";

const PROFILES = "/api/v1/internal/geo/profiles";
const DAY_MS = 86_400_000;

const newUser = (server: TestServer, email: string): Promise<string> => userDesk(server).create(email);

/** Appends observations such as "DE DE FR", and waits until all of them have been handled. */
async function observe(server: TestServer, user_id: string, countries: string, agoMs = 0) {
  for (const country of countries.split(" ")) {
    await server.append("geo:observations", { user_id, country, observed_at_ms: `${server.clock.now() - agoMs}` });
  }
  await server.handled("geo", "geo:observations");
  return (await server.internal(`GET ${PROFILES}/${user_id}`)).body;
}

async function listed(server: TestServer, query = ""): Promise<string[]> {
  return (await server.internal(`GET ${PROFILES}${query}`)).body.items.map(({ user_id }) => user_id).sort();
}

testOnBothStores("three observations from a new country flag a profile once, until it is cleared", async (store) => {
  await using server = await startTestServer(store, { services: ["user"] });
  const [user_id, other] = [await newUser(server, "ada@example.test"), await newUser(server, "bob@example.test")];
  await observe(server, other, "SE");

  assert.deepEqual(await observe(server, user_id, "DE DE DE DE"), {
    user_id,
    last_country: "DE",
    review_recommended: false,
  });
  assert.equal((await observe(server, user_id, "DE")).usual_country, "DE");
  assert.equal((await observe(server, user_id, "DE DE DE FR FR ES FR FR")).review_recommended, false);
  assert.deepEqual(await observe(server, user_id, "FR FR"), {
    user_id,
    usual_country: "DE",
    last_country: "FR",
    review_recommended: true,
  });
  const [intent, ...more] = await server.entries("notification:intents");
  assert.deepEqual([intent.notification_type, intent.audience_kind, more], [
    "geo.review_recommended",
    "admin_email",
    [],
  ]);
  assert.deepEqual(JSON.parse(intent.payload_json), {
    user_id,
    user_email: "ada@example.test",
    observed_country: "FR",
    usual_connection_country: "DE",
    review_reason: "country_mismatch",
  });
  assert.deepEqual(await listed(server, "?review=true"), [user_id]);
  assert.deepEqual(await listed(server, "?review=false"), [other]);
  assert.deepEqual(await listed(server), [user_id, other].sort());

  assert.equal((await server.internal(`POST ${PROFILES}/${user_id}/clear-review`)).body.review_recommended, false);
  assert.deepEqual(await listed(server, "?review=true"), []);
  await observe(server, user_id, "IT IT IT");
  const keys = (await server.entries("notification:intents")).map(({ idempotency_key }) => idempotency_key);
  assert.equal(new Set(keys).size, 2);
});

testOn("sqlite", "only the last 30 days make the usual country, and a late entry is not the last", async (store) => {
  await using server = await startTestServer(store, { services: ["user"] });
  const user = await newUser(server, "ada@example.test");
  await observe(server, user, "FR");
  const early = await observe(server, user, "DE DE DE DE DE DE", 29 * DAY_MS);
  assert.deepEqual([early.usual_country, early.last_country], ["DE", "FR"]);

  server.clock.advance(2 * DAY_MS);
  assert.equal((await server.internal(`GET ${PROFILES}/${user}`)).body.usual_country, undefined);
  const moved = await observe(server, user, "FR FR FR FR");
  assert.deepEqual([moved.usual_country, moved.review_recommended], ["FR", false]);
});

testOn("sqlite", "a declared country reaches the account, and deleting that erases the profile", async (store) => {
  await using server = await startTestServer(store, { services: ["user"] });
  const user = await newUser(server, "ada@example.test");
  const declare = (id, declared_country) =>
    server.internal(`POST ${PROFILES}/${id}/declared-country`, { declared_country });

  assert.equal((await declare(user, "PT")).body.declared_country, "PT");
  assert.equal((await server.internal(`GET /api/v1/internal/users/${user}`)).body.user.declared_country, "PT");
  assert.equal(outcome(await declare(user, "pt")), "400 invalid_request");
  assert.equal(outcome(await declare("user-nobody", "PT")), "404 subject_not_found");
  assert.deepEqual(await listed(server), [user]);

  await server.internal(`POST /api/v1/internal/users/${user}/delete`, {
    reason_code: "asked",
    actor: { type: "admin" },
  });
  await eventually(async () => assert.deepEqual(await listed(server), []));
  assert.equal((await observe(server, user, "DE")).error.code, "subject_not_found");
  assert.deepEqual(await listed(server), []);
});
