import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import * as fc from "fast-check";
import { openTestStore } from "../../../tests/support/open-store.ts";
import { tempDir } from "../../../tests/support/tools.ts";

const KEYS = ["a", "b", "c", 'd"\n', "é"];

// The large values overflow the journal, so that its rows settle while others are written.
const write = fc.record({ key: fc.constantFrom(...KEYS), length: fc.constantFrom(-1, 1, 600_000) });
const action = fc.record({
  writes: fc.array(write, { minLength: 1, maxLength: 3 }),
  then: fc.constantFrom("go on", "go on", "go on", "fail", "reopen", "sweep"),
});

const byKey = ([a], [b]) => a < b ? -1 : 1;

/** A score that SQLite refuses, which takes the whole group with it. */
const failGroup = ({ engine }) =>
  engine.commit({
    ...{ partition: "p", version: "", checks: [], broadcasts: [] },
    writes: [{ op: "index", index: "i", member: "m", score: NaN }],
  });

Deno.test("each record is its last durable write, through failed groups, restarts and sweeps", async () => {
  const property = fc.asyncProperty(fc.array(action, { minLength: 12, maxLength: 20 }), async (actions) => {
    using dir = tempDir();
    const location = { url: `sqlite:${dir.path}/orrery.db` };
    const model = new Map();
    let store = await openTestStore(location);
    for (const [at, { writes, then }] of actions.entries()) {
      const values = writes.map(({ key, length }) => [key, length < 0 ? undefined : [at, "x".repeat(length)]]);
      const written = store.transact("p", (tx) => {
        for (const [key, value] of values) value ? tx.put(key, value) : tx.delete(key);
      });
      if (then === "fail") await Promise.all([written, failGroup(store)].map((commit) => assert.rejects(commit)));
      else for (const [key, value] of await written.then(() => values)) model.set(key, value);

      if (then === "reopen") store = await store.engine.close().then(() => openTestStore(location));
      if (then === "sweep") await store.engine.sweep(Date.now());
      const items = await Array.fromAsync(store.engine.transfer.dump());
      const kept = [...model].filter(([, value]) => value);
      assert.deepEqual(items.map(({ name, json }) => [name, JSON.parse(json)]).sort(byKey), kept.sort(byKey));
      for (const key of KEYS) assert.deepEqual(await store.read("p").get(key), model.get(key));
    }
    await store.engine.close();
  });
  await fc.assert(property, { seed: 7, numRuns: 8 });
});

Deno.test("the journal stays bounded", async () => {
  using dir = tempDir();
  await using store = await openTestStore({ url: `sqlite:${dir.path}/orrery.db` });
  for (let at = 0; at < 40; at++) await store.transact("p", (tx) => tx.put(`${at}`, "x".repeat(200_000)));
  const db = new DatabaseSync(`${dir.path}/orrery.db`, { readOnly: true });
  const { length } = db.prepare("SELECT sum(length(entries)) AS length FROM record_journal").get();
  db.close();
  assert.ok(length < 3e6, `the journal holds ${length} characters`);
  assert.equal((await store.read("p").get("0")).length, 200_000);
});

Deno.test("a sweep reclaims what has expired, and an export under way misses nothing", async () => {
  using dir = tempDir();
  await using store = await openTestStore({ url: `sqlite:${dir.path}/orrery.db` });
  const put = (key, options?) => store.transact("p", (tx) => tx.put(key, 1, options));
  const names = (items) => [...items].map(({ name }) => name).sort();
  await Promise.all([put("a"), put("b"), put("expired", { expiresAt: 1 })]);
  await store.engine.sweep(2);
  await put("a");

  const dump = store.engine.transfer.dump();
  const first = dump.next().value;
  await store.engine.sweep(2);
  assert.deepEqual(names([first, ...dump]), ["a", "b"]);
});
