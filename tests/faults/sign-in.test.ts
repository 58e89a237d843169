import assert from "node:assert/strict";
import { AUDIT, authDesk, INTERNAL, newDeviceKey } from "../support/accounts.ts";
import { ok, outcome } from "../support/http.ts";
import { inCheckout, ServerProcess } from "../support/process.ts";
import { testOn, testOnBothStores } from "../support/stores.ts";

testOnBothStores("kill -9 amid sign-ins loses no code, session or revocation, and doubles none", async (store) => {
  await using server = await ServerProcess.start(store);
  const auth = authDesk(server);
  const [kept, revoked] = [await auth.signIn("ada@example.test"), await auth.signIn("ada@example.test")];
  await ok(server.internal(`POST ${INTERNAL}/sessions/${revoked.device_session_id}/revoke`, AUDIT));
  const [guessed, ...requests] = await Promise.all(
    Array.from({ length: 21 }, (_, at) => auth.challenge(`u${at}@example.test`)),
  );
  for (const code of ["1", "2", "3", "4"]) await auth.confirm(guessed, { code });

  const confirms = requests.map((request) => ok(auth.confirm(request)));
  const ended = Promise.allSettled(confirms);
  await Promise.any(confirms);
  await server.restart();

  for (const [at, before] of (await ended).entries()) {
    const { device_session_id } = await ok(auth.confirm(requests[at]));
    if (before.status === "fulfilled") assert.equal(device_session_id, before.value.device_session_id);
    const session = await auth.session(device_session_id);
    assert.deepEqual(await auth.sessions(session.user_id), [session]);
  }
  assert.equal((await ok(server.internal(`GET ${INTERNAL}/users`))).items.length, 1 + requests.length);
  assert.deepEqual((await auth.sessions(kept.user_id)).map(({ status }) => status), ["revoked", "active"]);
  await auth.confirm(guessed, { code: "5" });
  assert.equal(outcome(await auth.confirm(guessed)), "400 invalid_code");
});

testOn(
  "sqlite",
  "a request for a code that kill -9 cuts off is completed by the next, with one mail",
  async (store) => {
    const env = {
      ORRERY_PLUGINS: inCheckout("tests/faults/crash-at-commit.ts"),
      CRASH_PARTITIONS: "mail",
      AUTHSESSION_RESEND_COOLDOWN: "5m",
    };
    await using server = ServerProcess.prepare(store, { env });
    const auth = authDesk(server);
    const emails = ["ada@example.test", "bob@example.test"];
    for (const [at, point] of ["before 1", "after 1"].entries()) {
      server.env.CRASH_AT = point;
      await server.restart();
      await assert.rejects(auth.send(emails[at]));
    }
    server.env.CRASH_AT = "never";
    await server.restart();
    for (const email of emails) {
      const { challenge_id } = await ok(auth.send(email, { locale: "de" }));
      const code = await auth.mailedCode(email, 0);
      await ok(auth.confirm({ challenge_id, code, client_public_key: newDeviceKey(), time_zone: "UTC" }));
    }
    assert.equal((await ok(server.internal(`GET ${INTERNAL}/deliveries`))).items.length, emails.length);
  },
);
