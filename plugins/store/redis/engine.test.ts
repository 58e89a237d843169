import assert from "node:assert/strict";
import { eventually } from "../../../tests/support/eventually.ts";
import { openTestStore } from "../../../tests/support/open-store.ts";
import { RedisServer } from "../../../tests/support/redis-server.ts";
import { withoutRedisServer } from "../../../tests/support/redis-topologies.ts";
import { testOn } from "../../../tests/support/stores.ts";
import { TcpProxy } from "../../../tests/support/tcp-proxy.ts";
import { parseRedisUrl } from "./location.ts";

const cached = { cached: true };
const increment = (store, options?) =>
  store.transact("p", async (tx) => {
    tx.put("n", (await tx.get("n", cached) ?? 0) + 1, cached);
    tx.emit("s", { event: "counted" });
  }, options);

testOn("redis", "a commit whose reply is lost is applied once", async ({ url }) => {
  await using proxy = await TcpProxy.before(url);
  await using store = await openTestStore({ url: proxy.through(url) });
  await increment(store);
  let sent = 0;
  proxy.onRequest = (chunk) => sent += +/receipt/.test(chunk.toString());
  proxy.dropReplyTo(/receipt/);
  await increment(store);
  assert.deepEqual([sent, await store.read("p").get("n"), (await store.streams.range("s", 9)).length], [2, 2, 2]);
});

testOn("redis", "two nodes with stale caches lose no update, and refuse nothing on a stale copy", async (location) => {
  await using a = await openTestStore(location);
  await using b = await openTestStore(location);
  await Promise.all([a, b].flatMap((node) => Array.from({ length: 50 }, () => increment(node))));
  await increment(a);
  await increment(b);
  assert.equal(a.peek("p", "n"), 101);
  await a.transact("p", async (tx) => assert.equal(await tx.get("n", cached), 102));
});

testOn("redis", "while Redis is away calls get 503, and subscribers then hear of the gap", async ({ url }) => {
  await using proxy = await TcpProxy.before(url);
  await using store = await openTestStore({ url: proxy.through(url) }, { timeoutMs: 1000 });
  await using other = await openTestStore({ url });
  const heard = [];
  store.subscribe("t", { message: (text) => heard.push(text), gap: () => heard.push("gap") });
  await increment(store);
  for (const outage of ["refuse", "silence"]) {
    proxy[outage]();
    // Were each to wait for the timeout of the one before, this would outlast any test run.
    const calls = [store.read("p").get("n"), ...Array.from({ length: 2000 }, () => increment(store, { queueOn: "n" }))];
    await Promise.all(calls.map((call) => assert.rejects(call, { status: 503 })));
    heard.length = 0;
    proxy.cut();
    await eventually(() => increment(store));
    await eventually(() => assert.ok(heard.includes("gap")));
    await other.transact("p", (tx) => tx.broadcast("t", "back"));
    await eventually(() => assert.ok(heard.includes("back")));
  }
});

Deno.test("start-up says what is wrong with a Redis", { ignore: withoutRedisServer }, async () => {
  await using server = await RedisServer.start(
    "--appendonly",
    "no",
    "--maxmemory",
    "1gb",
    "--maxmemory-policy",
    "allkeys-lru",
  );
  const logs = [];
  {
    await using store = await openTestStore(server, { logs });
    assert.match(logs.join(), /no append-only file.*may evict keys/);
    await server.command("SET", "s", "not a stream");
    await assert.rejects(increment(store), { status: 503 });
    assert.equal(await store.read("p").get("n"), undefined);
  }
  await server.command("SET", "orrery:format", "99");
  await assert.rejects(openTestStore(server), /store format 99.*upgrade/);
  await server.command("CONFIG", "SET", "requirepass", "right");
  await assert.rejects(
    openTestStore({ url: server.url.replace("//", "//:wr0ng@") }, { timeoutMs: 1000 }),
    ({ message }) => /WRONGPASS/.test(message) && !message.includes("wr0ng"),
  );
});

Deno.test("a commit is not acknowledged without the replicas asked for", { ignore: withoutRedisServer }, async () => {
  await using server = await RedisServer.start();
  await using store = await openTestStore(server, { waitReplicas: 1, timeoutMs: 1000 });
  const once = () => store.transact("p", async (tx) => await tx.get("done") ?? tx.put("done", true));
  await assert.rejects(once(), { status: 503 });
  assert.equal(await store.read("p").get("done"), true);
  await assert.rejects(once(), { status: 503 });
});

testOn("redis", "a commit that fails takes no other partition's queue with it", async ({ url }) => {
  await using store = await openTestStore({ url });
  await store.transact("q", (tx) => tx.put("k", 1));
  const queued = Promise.all(Array.from({ length: 20 }, () => increment(store, { queueOn: "n" })));
  await assert.rejects(store.transact("q", (tx) => tx.emit("orrery:{q}:r:k", { not: "a stream" })), { status: 503 });
  await queued;
  assert.equal(await store.read("p").get("n"), 20);
});

Deno.test("a tail goes on when Redis comes back without its last entries", { ignore: withoutRedisServer }, async () => {
  await using server = await RedisServer.start("--appendonly", "no");
  await using store = await openTestStore(server, { timeoutMs: 1000 });
  await server.command("XADD", "s", "9999999999999-0", "n", "lost");
  const [reader, { signal }] = [await store.streams.tail("s"), new AbortController()];
  await server.kill();
  await assert.rejects(reader.next(9, signal), { status: 503 });
  await server.restart();
  await eventually(async () => {
    const reading = reader.next(9, signal).catch(() => ({ entries: [] }));
    await server.command("XADD", "s", "*", "n", "new");
    assert.equal((await reading).entries[0]?.fields.n, "new");
  });
});

Deno.test("Redis URLs are read as people write them", () => {
  const { hosts, options } = parseRedisUrl("rediss+sentinel://me:p@s%3Aw%+d@a,[::1]:7/games/2?sentinel_password=x");
  assert.deepEqual(hosts, [{ host: "a", port: 26379 }, { host: "::1", port: 7 }]);
  assert.deepEqual(options, {
    username: "me",
    password: "p@s:w%+d",
    db: 2,
    tls: {},
    name: "games",
    sentinelPassword: "x",
  });
  for (
    const url of ["redis://", "redis://a,b", "redis://a/x", "redis+sentinel://a", "redis+cluster://a/1", "http://a"]
  ) {
    assert.equal(parseRedisUrl(url), undefined, url);
  }
});
