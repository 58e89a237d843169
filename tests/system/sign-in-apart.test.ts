import assert from "node:assert/strict";
import { AUDIT, authDesk, INTERNAL, userDesk } from "../support/accounts.ts";
import { ok, outcome } from "../support/http.ts";
import { startTestServer } from "../support/server.ts";
import { testOn } from "../support/stores.ts";

const ADA = "ada@example.test";

/** Auth on its own, reaching the real User and Mail through a relay that a test can hold up or break. */
async function startApart(store) {
  const stack = new AsyncDisposableStack();
  const peers = stack.use(await startTestServer(store, { services: ["user", "mail"] }));
  const hooks = new Map();
  const relay = stack.use(Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const { pathname } = new URL(request.url);
    const key = request.headers.get("idempotency-key");
    const text = await request.text();
    const reply = await peers.internal(`${request.method} ${pathname}`, text || undefined, {
      ...key && { "idempotency-key": key },
    });
    const name = pathname.split("/").at(-1);
    const hook = hooks.get(name);
    hooks.delete(name);
    return await hook?.(key) ?? Response.json(reply.body, { status: reply.status });
  }));
  const url = `http://127.0.0.1:${relay.addr.port}`;
  const env = { ORRERY_USER_URL: url, ORRERY_MAIL_URL: url };
  const server = stack.use(await startTestServer(store, { services: ["auth"], env }));
  return {
    auth: authDesk({ ...server, logs: peers.logs }),
    users: userDesk(peers),
    block: () => ok(server.internal(`POST ${INTERNAL}/user-blocks`, { ...AUDIT, email: ADA })),
    /** Runs `hook` once, after the route with this last segment has done its work. It may replace the reply. */
    once: (name, hook) => hooks.set(name, hook),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

const fault = (status, code) => Response.json({ error: { code, message: "no" } }, { status });

testOn("redis", "any failure of Mail or User is a 503, after which the player can ask again at once", async (store) => {
  await using apart = await startApart(store);
  const { auth, once } = apart;
  for (const answer of [fault(500, "internal_error"), fault(503, "service_unavailable")]) {
    once("by-email", () => answer);
    assert.deepEqual((await auth.send(ADA)).body.error, {
      code: "service_unavailable",
      message: "service is unavailable",
    });
  }

  for (const [round, answer] of [fault(409, "conflict"), Response.json({ outcome: "pondered" })].entries()) {
    let failedId;
    once("login-code-deliveries", (key) => (failedId = key, answer));
    assert.equal(outcome(await auth.send(ADA)), "503 service_unavailable");
    const code = await auth.mailedCode(ADA, 2 * round);
    const request = await auth.challenge(ADA);
    assert.equal(outcome(await auth.confirm(request, { challenge_id: failedId, code })), "400 invalid_code");

    once("ensure-by-email", () => fault(503, "service_unavailable"));
    assert.equal(outcome(await auth.confirm(request)), "503 service_unavailable");
    await ok(auth.confirm(request));
  }
});

testOn("redis", "a block between the account's check and the session's commit leaves no session", async (store) => {
  await using apart = await startApart(store);
  const { auth, once } = apart;
  const userId = await apart.users.create(ADA);
  const request = await auth.challenge(ADA);
  once("ensure-by-email", async () => void await apart.block());
  assert.equal(outcome(await auth.confirm(request)), "403 blocked_by_policy");
  assert.deepEqual((await auth.sessions(userId)).map(({ status }) => status), ["revoked"]);
  assert.equal(outcome(await auth.confirm(request)), "400 invalid_code");
});

testOn("redis", "a confirm that lost to a block and was cut off is put right by its repeat", async (store) => {
  await using apart = await startApart(store);
  const { auth, once } = apart;
  const request = await auth.challenge(ADA);
  once("ensure-by-email", async () => void await apart.block());
  once("eligibility", () => fault(503, "service_unavailable"));
  assert.equal(outcome(await auth.confirm(request)), "503 service_unavailable");
  const { device_session_id } = await ok(auth.confirm(request));
  assert.equal((await auth.session(device_session_id)).status, "revoked");
});

testOn("redis", "a repeated confirm gives its session even while User is away", async (store) => {
  await using apart = await startApart(store);
  const request = await apart.auth.challenge(ADA);
  const first = await ok(apart.auth.confirm(request));
  apart.once("eligibility", () => fault(503, "service_unavailable"));
  assert.deepEqual(await ok(apart.auth.confirm(request)), first);
});

testOn("redis", "requests for a code that overlap, or follow within the cooldown, call Mail once", async (store) => {
  await using apart = await startApart(store);
  let calls = 0;
  const count = () => void (calls++, apart.once("login-code-deliveries", count));
  apart.once("login-code-deliveries", count);
  const replies = await Promise.all(Array.from({ length: 8 }, () => ok(apart.auth.send(ADA))));
  assert.deepEqual(replies, Array(8).fill(await ok(apart.auth.send(ADA))));
  assert.equal(calls, 1);
});
