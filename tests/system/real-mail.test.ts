import assert from "node:assert/strict";
import { getCACertificates, setDefaultCACertificates } from "node:tls";
import { Redis } from "ioredis";
import { eventually } from "../support/eventually.ts";
import { INBOX, intent, INTENTS } from "../support/intents.ts";
import { codeIn, type Reachable, signIn, signInByMail } from "../support/players.ts";
import { ServerProcess } from "../support/process.ts";
import { startTestServer } from "../support/server.ts";
import { TestSmtp, withoutOpenssl } from "../support/smtp.ts";
import { newStore, testOn } from "../support/stores.ts";
import { tempDir } from "../support/tools.ts";

const login = { user: "orrery", pass: "hunter2" };
const verifying = (smtp: TestSmtp) => ({ ...smtp.env, MAIL_SMTP_INSECURE_SKIP_VERIFY: "false" });

async function expectSecureSignIn(smtp: TestSmtp, server: Reachable & { logs: string[] }) {
  using player = await signInByMail(server, smtp, " D'Arcy+Games@Bücher.example ");
  const mail = await smtp.mailTo("d'arcy+games@bücher.example");
  assert.deepEqual([mail.secure, mail.user], [true, "orrery"]);
  assert.deepEqual((await player.http(`GET ${INBOX}`)).body, { items: [], unread_count: 0 });
  assert.doesNotMatch(server.logs.join(), new RegExp(`\\b${codeIn(mail)}\\b|hunter2`));
}

Deno.test("a player signs in by mail over STARTTLS, verified by DENO_CERT", { ignore: withoutOpenssl }, async () => {
  await using store = await newStore("sqlite");
  await using smtp = await TestSmtp.start({ tls: "starttls", login });
  using dir = tempDir();
  const DENO_CERT = `${dir.path}/trusted.pem`;
  await Deno.writeTextFile(DENO_CERT, smtp.certificate!.cert);
  await using server = await ServerProcess.start(store, { env: { ...verifying(smtp), DENO_CERT } });
  await expectSecureSignIn(smtp, server);
});

Deno.test("a player signs in by mail over implicit TLS, verified", { ignore: withoutOpenssl }, async () => {
  await using store = await newStore("sqlite");
  await using smtp = await TestSmtp.start({ tls: "implicit", login });
  using stack = new DisposableStack();
  stack.adopt(getCACertificates("default"), setDefaultCACertificates);
  setDefaultCACertificates([smtp.certificate!.cert]);
  await using server = await startTestServer(store, { env: verifying(smtp) });
  await expectSecureSignIn(smtp, server);
});

testOn("redis", "a plain XADD becomes one socket event, one inbox item and one mail", async (store) => {
  await using server = await startTestServer(store);
  using ada = await signIn(server);
  const events: Array<{ type: string; data: unknown }> = [];
  ada.on("event", (event) => events.push(event));
  await ada.connect();

  const redis = new Redis(store.url, { protocol: 2 });
  const add = (key: string, type: string) =>
    redis.xadd(INTENTS, "*", ...Object.entries(intent(key, [ada.userId], type)).flat());
  await Promise.all([add("key", "match.your_turn"), add("key", "match.your_turn")]).finally(() => redis.quit());

  await eventually(() => {
    const told = events.map(({ type, data }) => [type, data]);
    assert.deepEqual(told, [["match.your_turn", { match_id: "match_id é☄", router: "router é☄" }]]);
    assert.equal(server.logs.filter((line) => line.includes("It is your turn in router é☄")).length, 1);
  });
  assert.equal((await ada.http(`GET ${INBOX}`)).body.items.length, 1);
});
