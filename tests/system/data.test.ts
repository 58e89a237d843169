import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { expectPayout, playTurns } from "../support/main-job.ts";
import { openTestStore } from "../support/open-store.ts";
import { seat, signIn } from "../support/players.ts";
import { runOrrery, ServerProcess } from "../support/process.ts";
import { newStore, testOn } from "../support/stores.ts";
import { tempDir } from "../support/tools.ts";

const orrery = ({ url }, ...args) => runOrrery(args, { env: { ORRERY_STORE_URL: url } });

async function move(from, to, file) {
  for (const [store, command] of [[from, "export"], [to, "import"]]) {
    const { code, stderr } = await orrery(store, command, file);
    assert.deepEqual([code, stderr], [0, ""]);
  }
}

testOn("redis", "a deployment moves from SQLite to Redis and back in mid-match, and plays on", async (redis) => {
  using dir = tempDir();
  await using first = await newStore("sqlite");
  await using last = await newStore("sqlite");
  await using server = await ServerProcess.start(first);
  using x = await signIn(server);
  using o = await signIn(server);
  const seats = await seat([x, o], "tic-tac-toe", 100);
  for (const [step, [from, to]] of [[first, redis], [redis, last]].entries()) {
    await playTurns(seats, 2 * step, 2 * step + 2);
    assert.match((await orrery(from, "export", `${dir.path}/early`)).stderr, /another Orrery process|stop every node/);
    assert.equal(await server.kill("SIGTERM"), 0);
    await move(from, to, `${dir.path}/${step}`);
    server.env.ORRERY_STORE_URL = to.url;
    await server.restart();
  }
  await playTurns(seats, 4);
  await expectPayout(server, x, o);
  assert.equal(
    (await x.call("GET /api/v1/matches/{match_id}/replay", { params: { match_id: seats[0].id } })).items.length,
    6,
  );
});

testOn("redis", "a round trip keeps every item, and what a group has not read stays unread", async (redis) => {
  using dir = tempDir();
  await using first = await newStore("sqlite");
  await using last = await newStore("sqlite");
  const signal = new AbortController().signal;
  {
    await using store = await openTestStore(first);
    await store.transact("p", (tx) => {
      tx.put("a/{b}", { text: "é\n\u2028" }, { expiresAt: 4e12 });
      for (let n = 0; n < 1200; n++) {
        tx.index("i", `m${n}`, n / 3);
        tx.append("l", n, n);
        tx.emit("s", { n: `${n}`, data_bytes: new Uint8Array([n, 255]) });
      }
    });
    const reader = store.streams.group("s", "g", "one");
    await reader.ack((await reader.next(3, signal)).slice(0, 2).map(({ id }) => id));
  }
  await move(first, redis, `${dir.path}/1`);
  await move(redis, last, `${dir.path}/2`);
  await orrery(last, "export", `${dir.path}/3`);
  const lines = (name) => Deno.readTextFileSync(`${dir.path}/${name}`).split("\n").sort();
  assert.deepEqual([lines(2), lines(3)], [lines(1), lines(1)]);
  for (const location of [redis, last]) {
    await using store = await openTestStore(location);
    assert.equal((await store.streams.group("s", "g", "two").next(1, signal))[0].fields.n, "2");
  }

  assert.match((await orrery(last, "import", `${dir.path}/1`)).stderr, /^orrery: the store is not empty/);
  assert.match((await orrery(last, "export", `${dir.path}/1`)).stderr, /exists already/);
  await using empty = await newStore("sqlite");
  Deno.writeTextFileSync(`${dir.path}/cut`, Deno.readTextFileSync(`${dir.path}/1`).replace(/.*\n$/, ""));
  assert.match((await orrery(empty, "import", `${dir.path}/cut`)).stderr, /is incomplete/);
  Deno.writeFileSync(`${dir.path}/latin`, Buffer.from(Deno.readTextFileSync(`${dir.path}/1`), "latin1"));
  assert.match((await orrery(empty, "import", `${dir.path}/latin`)).stderr, /not an Orrery export in UTF-8/);
  Deno.writeTextFileSync(`${dir.path}/edited`, Deno.readTextFileSync(`${dir.path}/1`).replace('"json":"', '"json":"}'));
  assert.match((await orrery(empty, "import", `${dir.path}/edited`)).stderr, /line \d+: json must be JSON/);
  assert.equal((await orrery(empty, "import", `${dir.path}/1`)).code, 0);
});

testOn("sqlite", "a backup that is taken while the server runs can be served", async (store) => {
  using dir = tempDir();
  await using server = await ServerProcess.start(store);
  using x = await signIn(server);
  using o = await signIn(server);
  const seats = await seat([x, o], "tic-tac-toe", 100);
  await playTurns(seats, 0, 3);
  assert.equal((await orrery(store, "backup", `${dir.path}/copy.db`)).code, 0);
  assert.equal(Deno.statSync(`${dir.path}/copy.db`).mode & 0o077, 0);
  server.env.ORRERY_STORE_URL = `sqlite:${dir.path}/copy.db`;
  await server.restart();
  await playTurns(seats, 3);
  await expectPayout(server, x, o);
  assert.match(
    (await orrery({ url: `sqlite:${dir.path}/none.db` }, "backup", `${dir.path}/b`)).stderr,
    /there is no store at/,
  );
});
