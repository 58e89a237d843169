import assert from "node:assert/strict";
import { AUDIT, authDesk, INTERNAL, newDeviceKey, userDesk } from "../../tests/support/accounts.ts";
import { ok, outcome } from "../../tests/support/http.ts";
import { startTestServer } from "../../tests/support/server.ts";
import { testOn, testOnBothStores } from "../../tests/support/stores.ts";

const MINUTE = 60_000;
const ADA = "ada@example.test";

async function start(store, options = {}) {
  const server = await startTestServer(store, { services: ["auth", "user", "mail"], ...options });
  const mails = async () => (await ok(server.internal(`GET ${INTERNAL}/deliveries`))).items;
  return { ...server, mails, auth: authDesk(server), users: userDesk(server) };
}

const times = (count, call) => Promise.all(Array.from({ length: count }, call));

testOnBothStores("a mailed code signs a new player in, once however often it is confirmed", async (store) => {
  await using server = await start(store);
  const { auth } = server;
  const request = await auth.challenge(ADA, {}, { "accept-language": "fr-fr, en;q=0.8" });
  assert.match(request.code, /^\d{6}$/);
  const typed = { code: ` ${request.code.slice(0, 3)}\u00a0${request.code.slice(3)}\n` };
  const replies = await times(8, () => ok(auth.confirm(request, typed)));
  const [{ device_session_id }] = replies;
  assert.deepEqual(replies, Array(8).fill({ device_session_id }));

  const { created_at: _, ...session } = await auth.session(device_session_id);
  const { user_id } = session;
  const { client_public_key } = request;
  assert.deepEqual(session, { device_session_id, user_id, client_public_key, status: "active" });
  assert.deepEqual(await server.entries("gateway:session_events"), [session]);
  const expected = { email: ADA, preferred_language: "fr-FR", time_zone: "Europe/Oslo" };
  assert.partialDeepStrictEqual(await server.users.account(user_id), expected);

  assert.equal(outcome(await auth.confirm(request, { client_public_key: newDeviceKey() })), "400 invalid_code");
  const wrong = await times(6, () => auth.confirm(request, { code: "wrong" }));
  assert.deepEqual(wrong[0].body.error, { code: "invalid_code", message: "confirmation code is invalid" });
  assert.deepEqual(await ok(auth.confirm(request)), { device_session_id });
  const secrets = [ADA, client_public_key, `"${request.code}"`];
  assert.deepEqual(server.logs.filter((line) => !/LOGIN CODE/.test(line) && secrets.some((s) => line.includes(s))), []);
});

testOn("sqlite", "a mail's language is the locale, else the browser's favourite, else English", async (store) => {
  await using server = await start(store);
  const cases = [
    [" PT-br ", "de", "pt-BR"],
    ["not a tag", "de", "de"],
    ["", "da;q=0.4, nl ; Q=0.9, sv;q=0.9", "nl"],
    [undefined, "*, en_GB, it;q=2, es;q=0.1", "es"],
    [undefined, "de;q=0, *;q=0.5", "en"],
  ];
  for (const [at, [locale, header, language]] of cases.entries()) {
    const request = await server.auth.challenge(`u${at}@example.test`, { locale }, { "accept-language": header });
    const { user_id } = await server.auth.session((await ok(server.auth.confirm(request))).device_session_id);
    assert.equal((await server.users.account(user_id)).preferred_language, language);
    const mail = (await server.mails()).find(({ idempotency_key }) => idempotency_key === request.challenge_id);
    assert.equal(mail.locale, language);
  }
});

testOnBothStores("an address gets one code a minute, until it signs in, and older codes stay valid", async (store) => {
  await using server = await start(store);
  const { auth } = server;
  const [first, ...repeats] = await Promise.all([
    auth.challenge(ADA),
    ...[ADA, " Ada@Example.TEST\u2003"].map((email) => ok(auth.send(email))),
  ]);
  assert.deepEqual(repeats, Array(2).fill({ challenge_id: first.challenge_id }));
  assert.equal((await server.mails()).length, 1);

  server.clock.advance(MINUTE);
  const second = await auth.challenge(ADA);
  await ok(auth.confirm(first));
  const third = await auth.challenge(ADA);
  assert.equal(new Set([first, second, third].map(({ challenge_id }) => challenge_id)).size, 3);
});

testOnBothStores("a challenge expires and is then forgotten, and confirming renews it once", async (store) => {
  await using server = await start(store);
  const [idle, used] = [await server.auth.challenge(ADA), await server.auth.challenge("bob@example.test")];
  const after = async (minutes, ...requests) => {
    server.clock.advance(minutes * MINUTE);
    return (await Promise.all(requests.map((request) => server.auth.confirm(request)))).map(outcome);
  };
  assert.deepEqual(await after(4, used), ["200"]);
  assert.deepEqual(await after(4, idle, used), ["410 challenge_expired", "200"]);
  assert.deepEqual(await after(2, idle, used), ["404 challenge_not_found", "410 challenge_expired"]);
  assert.deepEqual(await after(4, used), ["404 challenge_not_found"]);
});

testOnBothStores("the fifth wrong code fails a challenge, and twenty make an address's codes long", async (store) => {
  await using server = await start(store);
  const { auth } = server;
  async function guessAt(wrongCodes) {
    server.clock.advance(MINUTE);
    const request = await auth.challenge(ADA);
    const replies = await times(wrongCodes, () => auth.confirm(request, { code: "1" }));
    assert.deepEqual(replies.map(outcome), Array(wrongCodes).fill("400 invalid_code"));
    return [request.code.length, outcome(await auth.confirm(request))];
  }
  assert.deepEqual(await guessAt(4), [6, "200"]);
  for (const _ of [1, 2, 3]) assert.deepEqual(await guessAt(5), [6, "400 invalid_code"]);
  server.clock.advance(60 * MINUTE);
  assert.deepEqual(await guessAt(1), [6, "200"]);
  assert.deepEqual(await guessAt(0), [10, "200"]);
  server.clock.advance(23 * 60 * MINUTE);
  assert.deepEqual(await guessAt(0), [6, "200"]);
  assert.match((await auth.challenge("admin@example.test")).code, /^\d{10}$/);
});

testOn("sqlite", "bad input is refused in the order of its fields, and spends no attempt", async (store) => {
  await using server = await start(store);
  const { auth } = server;
  const request = await auth.challenge(ADA);
  const said = async (call) => Object.values((await call).body.error).join(": ");
  const badKey =
    "invalid_client_public_key: client_public_key is not a valid base64-encoded raw 32-byte Ed25519 public key";
  const badZone = "invalid_request: time_zone must be a valid IANA time zone name";
  for (
    const [fields, error] of [
      [{ challenge_id: " ", code: "" }, "invalid_request: challenge_id must not be empty"],
      [{ code: undefined, client_public_key: "x" }, "invalid_request: code must not be empty"],
      [{ client_public_key: "", time_zone: "" }, "invalid_request: client_public_key must not be empty"],
      [{ client_public_key: btoa("k".repeat(31)), time_zone: "Mars/Olympus" }, badKey],
      [{ client_public_key: `${"_".repeat(42)}A=` }, badKey],
      [{ time_zone: "\u0085" }, "invalid_request: time_zone must not be empty"],
      [{ time_zone: "+01:00", challenge_id: "unknown" }, badZone],
      [{ remember: true }, 'invalid_request: unknown field "remember"'],
    ]
  ) assert.equal(await said(auth.confirm(request, { code: "1", ...fields })), error);
  await ok(auth.confirm(request));

  assert.equal(await said(auth.send(undefined)), "invalid_request: email must not be empty");
  for (const email of ["ada", `${ADA}, bob@example.test`, `Ada <${ADA}>`, `${ADA}\r\nBcc: e@example.test`]) {
    assert.equal(await said(auth.send(email)), "invalid_request: email must be a single valid email address");
  }
});

testOnBothStores("a blocked address gets the usual answer and no mail, and a late block a 403", async (store) => {
  await using server = await start(store);
  const { auth, users } = server;
  await ok(server.internal(`POST ${INTERNAL}/user-blocks`, { ...AUDIT, email: "eve@example.test" }));
  const blocked = await ok(auth.send("eve@example.test"));
  assert.deepEqual(await ok(auth.send("eve@example.test")), { challenge_id: blocked.challenge_id });
  assert.deepEqual(await server.mails(), []);

  const id = await users.create(ADA);
  const request = await auth.challenge(ADA);
  assert.equal(outcome(await auth.confirm(request, { ...blocked })), "400 invalid_code");
  await users.sanction(id, "login_block");
  const { status, body } = await auth.confirm(request);
  assert.deepEqual([status, body.error.message], [403, "authentication is blocked by policy"]);
  await users.command(id, "sanctions/remove", { sanction_code: "login_block" });
  assert.equal(outcome(await auth.confirm(request)), "400 invalid_code");
  assert.deepEqual(await auth.sessions(id), []);
});

testOn("sqlite", "a code that Mail suppresses is still a success", async (store) => {
  await using server = await start(store, { env: { MAIL_SMTP_MODE: "stub" } });
  await ok(server.auth.send(ADA));
  assert.deepEqual((await server.mails()).map(({ status }) => status), ["suppressed"]);
});

testOn("redis", "two nodes share challenges, their attempts and the session limit", async (store) => {
  const env = { AUTHSESSION_ACTIVE_SESSION_LIMIT: "2", AUTHSESSION_RESEND_COOLDOWN: "0s" };
  await using one = await start(store, { env });
  await using other = await startTestServer(store, { services: ["auth", "user"], env });
  const nodes = [one.auth, authDesk(other)];
  const requests = [];
  while (requests.length < 9) requests.push(await one.auth.challenge(ADA));
  const guessed = requests.pop();
  await times(5, (_, at) => nodes[at % 2].confirm(guessed, { code: "1" }));
  assert.equal(outcome(await one.auth.confirm(guessed)), "400 invalid_code");

  const replies = await Promise.all(requests.map((request, at) => nodes[at % 2].confirm(request)));
  assert.deepEqual(replies.map(outcome).sort(), ["200", "200", ...Array(6).fill("409 session_limit_exceeded")]);
});
