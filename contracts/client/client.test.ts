import assert from "node:assert/strict";
import type ticTacToe from "../../plugins/games/tic-tac-toe/router.ts";
import { eventually } from "../../tests/support/eventually.ts";
import { mailedCode, seat, signIn } from "../../tests/support/players.ts";
import { startTestServer } from "../../tests/support/server.ts";
import { tally } from "../../tests/support/sockets.ts";
import { testOn, testOnBothStores } from "../../tests/support/stores.ts";
import { TcpProxy } from "../../tests/support/tcp-proxy.ts";
import { Client, memoryKeyStore } from "./mod.ts";

const start = (store, env = {}) => startTestServer(store, { routers: [tally], env });

/** Records what a client announces. */
function announcements(client: Client): string[] {
  const heard: string[] = [];
  for (const name of ["online", "offline", "signed-out"] as const) client.on(name, () => heard.push(name));
  return heard;
}

/** A socket class whose sockets die in place of the first frame that matches, coming in or going out. */
function losing(lose: { incoming?: RegExp; outgoing?: RegExp }, sent: string[]): typeof WebSocket {
  return class extends WebSocket {
    constructor(url) {
      super(url);
      this.addEventListener("message", (event) => {
        if (!lose.incoming?.test(event.data)) return;
        lose.incoming = undefined;
        event.stopImmediatePropagation();
        this.close();
      });
    }
    override send(frame) {
      sent.push(frame);
      if (!lose.outgoing?.test(frame)) return super.send(frame);
      lose.outgoing = undefined;
      this.close();
    }
  };
}

testOnBothStores("two clients find each other, play to the end, are paid and are told", async (store) => {
  await using server = await start(store);
  using ada = await signIn(server);
  using bob = await signIn(server);
  const events = [];
  ada.on("event", (event) => events.push(event));
  await ada.connect();

  const [final] = await Promise.all([ada, bob].map(async (player) => {
    const match = await player.play<typeof ticTacToe>("tic-tac-toe", 100);
    for await (const { view, waiting_for } of match.views()) {
      const at = view.board.indexOf("-");
      if (waiting_for.includes(player.userId)) await match.move({ x: at % 3, y: Math.floor(at / 3) });
    }
    return await match.read();
  }));
  assert.equal(final.view.board, "XOXOXOX--");
  const winner = final.players[0].player === ada.userId ? ada : bob;
  await eventually(async () => assert.deepEqual(await winner.wallet(), { balance: 1100, held: 0 }));
  const told = await eventually(() => events.find(({ type }) => type === "match.finished") ?? assert.fail());
  assert.equal(told.data.match_id, final.match_id);
  assert.ok(new TextDecoder().decode(told.payload).includes(final.match_id));
});

testOnBothStores("a move whose answer or frame is lost is repeated as it was, and applies once", async (store) => {
  await using server = await start(store);
  const [lose, sent] = [{}, []];
  using ada = await signIn(server, undefined, { WebSocket: losing(lose, sent) });
  using bob = await signIn(server);
  const [mine, theirs] = await seat([ada, bob], "tally", 0);
  const [heard, sums] = [announcements(ada), []];
  mine.watch(({ view }) => sums.push(view.sum));
  await mine.until(() => true);

  lose.incoming = /"request_id"/;
  assert.equal((await mine.move({ add: 1 })).view.sum, 1);
  lose.outgoing = /"input"/;
  assert.equal((await mine.move({ add: 10 })).view.sum, 11);
  await theirs.move({ add: 100 });

  await eventually(() => assert.deepEqual(sums, [0, 1, 11, 111]));
  assert.deepEqual(heard, ["online", "offline", "online", "offline", "online"]);
  const inputs = sent.map((frame) => JSON.parse(frame)).filter(({ type }) => type === "input");
  assert.deepEqual(inputs.map(({ seq }) => seq), [0, 0, 1, 1]);
  assert.equal(new Set(inputs.map(({ request_id }) => request_id)).size, 2);
});

testOn("sqlite", "more unanswered moves than the server remembers still apply once each", async (store) => {
  await using server = await start(store);
  const sockets = [];
  class DeafAtFirst extends WebSocket {
    constructor(url) {
      super(url);
      if (sockets.push(this) > 1) return;
      this.addEventListener("message", (event) => /"view"/.test(event.data) && event.stopImmediatePropagation());
    }
  }
  using ada = await signIn(server, undefined, { WebSocket: DeafAtFirst });
  const [match] = await seat([ada, await signIn(server)], "tally", 0);
  const moves = Promise.all(Array.from({ length: 40 }, () => match.move({ add: 1 })));
  await eventually(async () => assert.ok((await match.read()).view.sum >= 16));
  await match.read();
  sockets[0].close();
  assert.equal((await moves).at(-1).view.sum, 40);
});

testOn("sqlite", "a move that waits out the rate limit is given up when a later one overtakes it", async (store) => {
  const env = { GATEWAY_RATE_LIMITS: "on", GATEWAY_USER_BURST: "5", GATEWAY_USER_REQUESTS_PER_SECOND: "1" };
  await using server = await start(store, env);
  const refused = Promise.withResolvers<void>();
  class Overheard extends WebSocket {
    constructor(url) {
      super(url);
      this.addEventListener("message", ({ data }) => /rate_limited/.test(data) && refused.resolve());
    }
  }
  using ada = await signIn(server, undefined, { WebSocket: Overheard });
  const [match] = await seat([ada, await signIn(server)], "tally", 0);
  await ada.connect();
  server.clock.advance(60_000);
  const moves = [];
  // One at a time, so that the move which is refused is the last.
  while (await Promise.race([moves[moves.length] = match.move({ add: 1 }), refused.promise]));
  // The client hears the refusal after this test does.
  await new Promise((resolve) => setTimeout(resolve));
  server.clock.advance(60_000);
  const givenUp = assert.rejects(moves.at(-1), { code: "rate_limited" });
  assert.equal((await match.move({ add: 100 })).view.sum, moves.length - 1 + 100);
  await givenUp;
});

testOn("sqlite", "closing the client ends a loop over views, also while its body runs", async (store) => {
  await using server = await start(store);
  using ada = await signIn(server);
  const [match] = await seat([ada, await signIn(server)], "tally", 0);
  const views = match.views();
  await views.next();
  await match.move({ add: 1 });
  ada.close();
  await assert.rejects(views.next(), { code: "client_closed" });
});

testOn("sqlite", "a move that is made while the server is away goes through when it is back", async (store) => {
  await using server = await start(store);
  await using proxy = await TcpProxy.before(server.publicUrl);
  using ada = await signIn({ ...server, publicUrl: proxy.through(server.publicUrl) });
  const [match] = await seat([ada, await signIn(server)], "tally", 0);
  await ada.connect();

  proxy.refuse();
  await eventually(() => assert.equal(ada.online, false));
  await assert.rejects(ada.wallet(), { status: 503, code: "network_error" });
  const moved = match.move({ add: 1 });
  server.clock.advance(590_000);
  proxy.cut();
  assert.equal((await moved).view.sum, 1);
});

testOn("sqlite", "a refusal is thrown as an ApiError, and a frame that is over the rate waits", async (store) => {
  const env = { GATEWAY_RATE_LIMITS: "on", GATEWAY_USER_BURST: "20", GATEWAY_USER_REQUESTS_PER_SECOND: "1" };
  await using server = await start(store, env);
  using ada = await signIn(server);
  const [match] = await seat([ada, await signIn(server)], "tally", 0);
  await assert.rejects(match.move({ add: -1 }), { name: "ApiError", status: 422, code: "move_rejected" });
  await assert.rejects(match.move({ add: 1 }, { note: "x".repeat(70_000) }), { code: "payload_too_large" });
  await assert.rejects(match.move(JSON.parse("[".repeat(32) + "]".repeat(32))), /deeper than 32/);
  await assert.rejects(ada.match("match-unknown").until(() => true), { status: 404 });
  await assert.rejects(ada.match("..").read(), { code: "invalid_request" });
  await assert.rejects(ada.join("tic-tac-toe", 7), { code: "queue_rejected" });

  await assert.rejects(Promise.all(Array.from({ length: 30 }, () => ada.wallet())), { status: 429 });
  assert.equal((await match.move({ add: 1 })).view.sum, 1);
  server.clock.advance(60_000);
  assert.equal((await match.resign()).status, "complete");
});

testOn("sqlite", "a stored device resumes, renews its token and corrects its clock", async (store) => {
  await using server = await start(store);
  const keys = memoryKeyStore();
  const url = `${server.publicUrl}/`;
  assert.equal(await new Client({ url, keys }).resume(), undefined);
  const { userId } = await signIn(server, undefined, { keys });
  assert.equal((await keys.load()).keys.privateKey.extractable, false);

  for (const dpop of [false, true]) {
    using client = new Client({ url, keys, dpop });
    assert.equal(await client.resume(), userId);
    server.clock.advance(3_600_000);
    assert.equal((await client.wallet()).balance, 1000);
    server.clock.advance(3_600_000);
    await client.connect();
    assert.ok(Math.abs(client.now() - server.clock.now()) < 60_000);
  }
});

testOn("sqlite", "a confirmation whose reply was lost can be repeated", async (store) => {
  await using server = await start(store);
  let losesReplies = false;
  const client = new Client({
    url: server.publicUrl,
    async fetch(url, init) {
      const response = await fetch(url, init);
      return losesReplies ? Promise.reject(new TypeError(`lost ${await response.text()}`)) : response;
    },
  });
  const challenge = await client.sendCode("ada@example.test");
  const code = await mailedCode(server, challenge);
  losesReplies = true;
  await assert.rejects(client.confirmCode(challenge, code), { code: "network_error" });
  losesReplies = false;
  assert.match(await client.confirmCode(challenge, code), /^user-/);
});

testOn("sqlite", "signing out, here or from elsewhere, empties the key store and ends what waits", async (store) => {
  await using server = await start(store);
  const ways = [
    (player) => player.signOut(),
    (player) =>
      server.internal(`POST /api/v1/internal/sessions/${player.sessionId}/revoke`, {
        reason_code: "test",
        actor: { type: "admin" },
      }),
  ];
  for (const [stake, signOut] of ways.entries()) {
    const keys = memoryKeyStore();
    using player = await signIn(server, undefined, { keys });
    const [heard, sessionId] = [announcements(player), player.sessionId];
    const [match] = await seat([player, await signIn(server)], "tally", 0);
    await player.connect();
    const waits = [match.until(() => false), player.play("tally", stake + 1)]
      .map((wait) => assert.rejects(wait, { code: "unauthenticated" }));

    await signOut(player);
    await Promise.all(waits);
    await eventually(() => assert.deepEqual(heard, ["online", "offline", "signed-out"]));
    assert.deepEqual([await keys.load(), player.userId], [undefined, undefined]);
    assert.equal((await server.internal(`GET /api/v1/internal/sessions/${sessionId}`)).body.session.status, "revoked");
    await assert.rejects(player.connect(), { code: "unauthenticated" });
  }
});

testOn(
  "sqlite",
  "orders that replace others name their turn, so that they cannot slip into the next",
  async (store) => {
    await using server = await start(store);
    const sent = [];
    using ada = await signIn(server, undefined, { WebSocket: losing({}, sent) });
    const [match] = await seat([ada, await signIn(server)], "planet-wars", 100);
    match.watch(() => {});
    await match.until(() => true);
    await match.move({ moves: [] });
    await Promise.all([match.move({ moves: [] }), match.move({ moves: [] })]);
    const inputs = sent.map((frame) => JSON.parse(frame)).filter(({ type }) => type === "input");
    assert.deepEqual(inputs.map(({ seq }) => seq), [0, 1, 1]);
  },
);
