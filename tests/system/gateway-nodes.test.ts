import assert from "node:assert/strict";
import { Client, memoryKeyStore } from "../../contracts/client/mod.ts";
import { AUDIT } from "../support/accounts.ts";
import { eventually } from "../support/eventually.ts";
import { httpTo, outcome } from "../support/http.ts";
import { seat, signIn } from "../support/players.ts";
import { startTestServer } from "../support/server.ts";
import { RawSocket, tally } from "../support/sockets.ts";
import { testOn } from "../support/stores.ts";
import { TcpProxy } from "../support/tcp-proxy.ts";

const routers = [tally];

const accountAt = async (node, player) =>
  outcome(await httpTo(node.publicUrl, { authorization: `Bearer ${await player.token()}` })("GET /api/v1/account"));

const sumsSeenBy = (socket) => socket.frames.filter(({ match }) => match).map(({ match }) => match.view.sum);

testOn("redis", "a node that was cut off shows the latest view and drops a session that it missed", async (store) => {
  await using proxy = await TcpProxy.before(store.url);
  await using first = await startTestServer(store, { routers });
  await using second = await startTestServer({ url: proxy.through(store.url) }, { routers });
  const [ada, bob, eve] = await Promise.all([signIn(first), signIn(first), signIn(first)]);
  using _ada = ada;
  const [match] = await seat([ada, bob], "tally", 0);
  using watcher = await RawSocket.of(bob, second.publicUrl);
  using revoked = await RawSocket.of(eve, second.publicUrl);
  watcher.send({ type: "watch", match_id: match.id });
  await match.move({ add: 1 });
  await eventually(() => assert.equal(sumsSeenBy(watcher).at(-1), 1));

  proxy.refuse();
  await match.move({ add: 1 });
  await first.internal(`POST /api/v1/internal/sessions/${eve.sessionId}/revoke`, AUDIT);
  // Enough other events to push the revocation out of the stream.
  const filler = { device_session_id: "s", user_id: "u", client_public_key: "k", status: "active" };
  await first.store.transact("tests", (tx) => {
    for (let n = 0; n < 300; n++) tx.emit("gateway:session_events", filler, 1);
  });
  proxy.cut();

  await eventually(() => assert.equal(sumsSeenBy(watcher).at(-1), 2));
  assert.equal(await revoked.closed, 4401);
  await eventually(async () => assert.equal(await accountAt(second, eve), "401 unauthenticated"));
  await eventually(async () => assert.equal(await accountAt(second, bob), "200"));
});

testOn("redis", "a gateway in a process of its own forwards requests and moves to the others", async (store) => {
  const token = { ORRERY_INTERNAL_TOKEN: "shared-secret" };
  await using rest = await startTestServer(store, { services: ["auth", "user", "mail", "game"], routers, env: token });
  const urls = ["AUTH", "USER", "MAIL", "GAME"]
    .flatMap((name) => [[`ORRERY_${name}_URL`, rest.internalUrl], [`ORRERY_${name}_PUBLIC_URL`, rest.publicUrl]]);
  const env = { ...token, ...Object.fromEntries(urls) };
  await using gateway = await startTestServer(store, { services: ["gateway"], env });
  const server = { publicUrl: gateway.publicUrl, internal: rest.internal };
  const keys = memoryKeyStore();
  using admin = await signIn(server, "admin@example.test", { keys });
  using bob = await signIn(server);
  const [mine, theirs] = await seat([admin, bob], "tally", 10);

  const seen = theirs.until(({ view }) => view.sum === 3);
  assert.equal((await mine.move({ add: 3 })).seq, 1);
  assert.equal((await seen).view.viewer, bob.userId);
  assert.equal((await admin.admin("GET /api/v1/internal/wallets/audit")).held, 20);

  await rest.stop();
  assert.equal(outcome(await bob.http("GET /api/v1/wallet")), "503 service_unavailable");
  await assert.rejects(new Client({ url: gateway.publicUrl, keys }).resume(), { status: 503 });
  assert.ok(await keys.load(), "an outage must not sign a device out");
});

testOn("redis", "the socket of a session that has ended is closed also while User is away", async (store) => {
  await using user = await startTestServer(store, { services: ["user"] });
  const env = { ORRERY_USER_URL: user.internalUrl, AUTHSESSION_SESSION_TTL: "1h" };
  await using server = await startTestServer(store, { services: ["gateway", "auth", "mail"], env });
  using socket = await RawSocket.of(await signIn(server));
  let code;
  socket.closed.then((closedWith) => code = closedWith);
  await user.stop();
  server.clock.advance(3_601_000);
  await eventually(() => assert.equal(code, 4401));
});
