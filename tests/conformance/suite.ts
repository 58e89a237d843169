import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { TestClock } from "../support/clock.ts";
import { eventually } from "../support/eventually.ts";
import { openTestStore } from "../support/open-store.ts";

const never = new AbortController().signal;
const numbers = (entries) => entries.map(({ fields }) => Number(fields.n));
const emitNumbers = (store, stream, from, to, maxLen?) =>
  store.transact("p", (tx) => {
    for (let n = from; n <= to; n++) tx.emit(stream, { n: `${n}` }, maxLen);
  });
const holds = (store, stream, count) =>
  eventually(async () => assert.equal((await store.streams.range(stream, 10_000)).length, count));
const increment = (store, key, options?) =>
  store.transact("p", async (tx) => {
    const next = (await tx.get(key, options) ?? 0) + 1;
    tx.put(key, next, options);
    return next;
  }, options);

/** What every engine must do. Each behaviour gets an empty store, open, with its clock. */
export const behaviours = {
  async "a record keeps any JSON, apart from other partitions"(store) {
    const value = { text: "é\u0000\n\ud800 {x}", list: [1.5, null, 2 ** 53 - 1] };
    await store.transact("p", (tx) => tx.put("a/b {c}", value));
    assert.deepEqual(await store.read("p").get("a/b {c}"), value);
    assert.equal(await store.read("q").get("a/b {c}"), undefined);
    await store.transact("p", async (tx) => {
      tx.delete("a/b {c}");
      assert.equal(await tx.get("a/b {c}"), undefined);
    });
    assert.equal(await store.read("p").get("a/b {c}"), undefined);
  },

  async "a name with a NUL or a lone surrogate means the same before and after an export"(store) {
    await store.transact("p", (tx) => (tx.put("k\0x", 1), tx.index("i\0x", "m\0x", 1), tx.append("l\0x", 0, 1)));
    const halves = ["s\ud800", "s\ud801"];
    const counts = [await increment(store, halves[0]), await increment(store, halves[1])];
    const items = await Array.fromAsync(store.engine.transfer.dump());
    assert.deepEqual(await Promise.all(halves.map((key) => store.read("p").get(key))), [2, 2]);
    assert.deepEqual(counts, [1, 2]);
    assert.deepEqual(
      items.map(({ name, member }) => member ? `${name} ${member}` : name).sort(),
      ["i\0x m\0x", "k\0x", "l\0x", "s\ufffd"],
    );
    assert.deepEqual(await store.read("p").range("i\0x", { limit: 9 }), [{ member: "m\0x", score: 1 }]);
  },

  async "a record expires by the clock, and can then be made anew"(store, clock) {
    await store.transact("p", (tx) => tx.put("k", 5, { expiresAt: clock.now() + 60_000 }));
    assert.equal(await store.read("p").get("k"), 5);
    clock.advance(60_000);
    assert.equal(await increment(store, "k"), 1);
    clock.advance(3_600_000);
    assert.equal(await store.read("p").get("k"), 1);
  },

  async "the cache tells partitions apart, and lets go of what is not used"(store, clock) {
    const put = (partition, key, value) => store.transact(partition, (tx) => tx.put(key, value, { cached: true }));
    await put("q", "used", "other");
    await put("p", "used", 1);
    assert.equal(await store.transact("q", (tx) => tx.get("used", { cached: true })), "other");
    await put("p", "used", 2);
    await put("p", "idle", 3);
    for (const key of ["new", "newer"]) {
      clock.advance(60_000);
      assert.equal(store.peek("p", "used"), 2);
      await put("p", key, 4);
    }
    assert.deepEqual([store.peek("p", "used"), store.peek("p", "idle")], [2, undefined]);
    assert.equal(await store.read("p").get("idle", { cached: true }), 3);
  },

  async "a body that throws writes nothing"(store) {
    await assert.rejects(
      store.transact("p", (tx) => {
        tx.put("k", 1);
        tx.index("i", "m", 1);
        tx.append("l", 0, 1);
        tx.emit("s", { n: "1" });
        tx.afterCommit(() => assert.fail("no commit"));
        throw new Error("refused");
      }),
      /refused/,
    );
    const reader = store.read("p");
    assert.deepEqual(
      [
        await reader.get("k"),
        await reader.count("i"),
        await reader.readLog("l", 0, 9),
        await store.streams.range("s", 9),
      ],
      [undefined, 0, [], []],
    );
  },

  async "a write that an engine would refuse halfway is refused before any"(store) {
    const writes = [
      (tx) => tx.put("b", 1, { expiresAt: Number.MAX_VALUE }),
      (tx) => tx.emit("s", { n: "1" }, -1.5),
      (tx) => tx.index("i", "m", NaN),
    ];
    for (const write of writes) {
      await assert.rejects(store.transact("p", (tx) => (tx.put("a", 1), write(tx))), TypeError);
    }
    assert.equal(await store.read("p").get("a"), undefined);
  },

  async "transactions on a hot key all count, declared or not"(store) {
    for (const [key, options] of Object.entries({ a: {}, b: { queueOn: "b" }, c: { cached: true } })) {
      const seen = await Promise.all(Array.from({ length: 100 }, () => increment(store, key, options)));
      assert.equal(new Set(seen).size, 100);
      assert.equal(await store.read("p").get(key), 100);
    }
  },

  async "a record that was deleted and made again counts as changed"(store) {
    await store.transact("p", (tx) => tx.put("k", 1));
    let runs = 0;
    await store.transact("p", async (tx) => {
      await tx.get("k");
      if (++runs === 1) {
        await store.transact("p", (other) => other.delete("k"));
        await store.transact("p", (other) => other.put("k", 1));
      }
      tx.emit("s", { n: `${runs}` });
    });
    await holds(store, "s", 1);
    assert.deepEqual(numbers(await store.streams.range("s", 9)), [2]);
  },

  async "a refusal that rests on reads from two moments is thought over"(store) {
    const setBoth = (value) => store.transact("p", (tx) => (tx.put("a", value), tx.put("b", value)));
    await setBoth(1);
    const sum = await store.transact("p", async (tx) => {
      const a = await tx.get("a");
      if (a === 1) await setBoth(2);
      if (a !== await tx.get("b")) throw new Error("torn");
      return 2 * a;
    });
    assert.equal(sum, 4);
  },

  async "concurrent transfers conserve their sum"(store) {
    const transfers = await fc.sample(fc.tuple(fc.nat(4), fc.nat(4), fc.nat(9)), { seed: 1, numRuns: 200 });
    await Promise.all(transfers.map(([from, to, amount]) =>
      store.transact("p", async (tx) => {
        tx.put(`${from}`, (await tx.get(`${from}`) ?? 0) - amount);
        tx.put(`${to}`, (await tx.get(`${to}`) ?? 0) + amount);
      })
    ));
    for (const account of [0, 1, 2, 3, 4]) {
      const net = transfers.reduce(
        (sum, [from, to, amount]) => sum + amount * (+(to === account) - +(from === account)),
        0,
      );
      assert.equal(await store.read("p").get(`${account}`), net);
    }
  },

  async "an index reads as a sorted list does, from any position"(store) {
    const member = fc.constantFrom("a", "B", "b", "ab", "é", "z", "😀", "\uffee", "10", "9");
    const score = fc.constantFrom(-1.5, 0, 1, 2, 1_800_000_000_123, 2 ** 53 - 1);
    const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
    const query = fc.record({
      min: maybe(score),
      max: maybe(score),
      after: maybe(fc.record({ member, score })),
      reverse: fc.boolean(),
      limit: fc.integer({ min: 1, max: 6 }),
    });
    const compare = (a, b) => a.score - b.score || Buffer.compare(Buffer.from(a.member), Buffer.from(b.member));
    let round = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(member, maybe(score)), { maxLength: 20, size: "max" }),
        query,
        async (writes, query) => {
          const index = `i${round++}`;
          await store.transact("p", (tx) => {
            for (const [member, score] of writes) {
              score === undefined ? tx.unindex(index, member) : tx.index(index, member, score);
            }
          });
          const { min = -Infinity, max = Infinity, after, reverse, limit } = query;
          const sign = reverse ? -1 : 1;
          const within = [...new Map(writes)].map(([member, score]) => ({ member, score }))
            .filter(({ score }) => score >= min && score <= max).sort((a, b) => sign * compare(a, b));
          const expected = within.filter((entry) => !after || sign * compare(entry, after) > 0).slice(0, limit);
          assert.deepEqual(await store.read("p").range(index, query), expected);
          assert.equal(await store.read("p").count(index, query), within.length);
        },
      ),
      { seed: 2, numRuns: 300 },
    );
  },

  async "trimming an index removes the low scores"(store) {
    await store.transact("p", (tx) => [1, 2, 3].forEach((score) => tx.index("i", `m${score}`, score)));
    await store.transact("p", (tx) => tx.trimIndex("i", 2));
    assert.deepEqual(await store.read("p").range("i", { limit: 9 }), [{ member: "m3", score: 3 }]);
  },

  async "logs that are written in turns read back apart, from any position"(store) {
    for (let from = 0; from < 2500; from += 500) {
      await store.transact("p", (tx) => {
        for (let at = from; at < from + 500; at++) for (const log of ["a", "b"]) tx.append(log, at, `${log}${at}`);
      });
    }
    assert.deepEqual(await store.read("p").readLog("b", 0, 3000), Array.from({ length: 2500 }, (_, at) => `b${at}`));
    for (const from of [0, 1, 500, 1023, 1024, 1025, 2047, 2048, 2049]) {
      assert.deepEqual(await store.read("p").readLog("a", from, 2), [`a${from}`, `a${from + 1}`]);
    }
    assert.deepEqual(await store.read("p").readLog("a", 2498, 5), ["a2498", "a2499"]);
    assert.deepEqual(await store.read("p").readLog("a", 3, 0), []);
  },

  async "a broadcast arrives once, after its commit"(store) {
    const heard = [];
    store.subscribe("t", { message: (text) => heard.push([text, store.peek("p", "k")]), gap() {} });
    await store.transact("p", (tx) => (tx.put("k", 1, { cached: true }), tx.broadcast("t", "one\ntwo")));
    await store.transact("p", (tx) => (tx.broadcast("other", "x"), tx.broadcast("t", "three")));
    assert.deepEqual(heard, [["one\ntwo", 1], ["three", 1]]);
  },

  async "a stream keeps text and bytes"(store) {
    const fields = { text: "é\n", empty: "", payload_bytes: new Uint8Array([0, 255, 200]) };
    await store.transact("p", (tx) => tx.emit("s", fields));
    await holds(store, "s", 1);
    const [entry] = await store.streams.range("s", 9);
    assert.deepEqual(entry.fields, fields);
    assert.match(entry.id, /^\d{13}-\d+$/);
  },

  async "a group hands each entry to one consumer, and another may claim it"(store) {
    await emitNumbers(store, "s", 1, 3);
    await holds(store, "s", 3);
    const [one, two] = ["one", "two"].map((name) => store.streams.group("s", "g", name));
    const first = await one.next(2, never);
    assert.deepEqual(numbers(first), [1, 2]);
    assert.deepEqual(await store.streams.progress("s", "g"), { pending: 2, lag: 1, oldestId: first[0].id });
    const second = await two.next(9, never);
    assert.deepEqual(numbers(second), [3]);
    await Promise.all([one.ack([first[0].id]), two.ack([second[0].id])]);
    assert.deepEqual(await two.claim(9, 60_000), []);
    await one.close();
    assert.deepEqual(numbers(await two.claim(9, 60_000)), [2]);
    await two.ack([first[1].id]);
    assert.deepEqual(await store.streams.progress("s", "g"), { pending: 0, lag: 0, oldestId: undefined });
    await two.close();
  },

  async "trimming keeps what is young, or what any group still needs"(store) {
    await emitNumbers(store, "s", 1, 4);
    await holds(store, "s", 4);
    const reader = store.streams.group("s", "g", "one");
    const entries = await reader.next(3, never);
    await reader.ack([entries[0].id, entries[2].id]);
    const later = Date.now() + 60_000;
    await store.streams.trim("s", ["g"], Date.now() - 60_000);
    await store.streams.trim("s", ["g", "unstarted"], later);
    assert.deepEqual(numbers(await store.streams.range("s", 9)), [1, 2, 3, 4]);
    await store.streams.trim("s", ["g"], later);
    assert.deepEqual(numbers(await store.streams.range("s", 9)), [2, 3, 4]);
    await reader.close();
  },

  async "a tail sees new entries only, and learns when the cap overtook it"(store) {
    await emitNumbers(store, "s", 1, 1, 100);
    await holds(store, "s", 1);
    const reader = await store.streams.tail("s");
    const waiting = reader.next(50, never);
    await emitNumbers(store, "s", 2, 2, 100);
    const { entries, gap } = await waiting;
    assert.deepEqual([numbers(entries), gap], [[2], false]);
    await emitNumbers(store, "s", 3, 900, 100);
    const kept = await eventually(async () => {
      const kept = numbers(await store.streams.range("s", 1000));
      assert.equal(kept.at(-1), 900);
      return kept;
    });
    assert.ok(kept.length >= 100 && kept.length < 300, `kept ${kept.length}`);
    assert.equal((await reader.next(50, never)).gap, true);
    reader.close();
  },

  async "an abort ends a read that waits"(store) {
    const [reader, stop] = [store.streams.group("s", "g", "one"), new AbortController()];
    await reader.claim(1, 0);
    const waiting = reader.next(1, stop.signal);
    stop.abort();
    assert.deepEqual(await waiting, []);
    await reader.close();
  },
};

/** Runs one behaviour on the empty store at `url`. */
export async function check(behaviour, location: { url: string }) {
  const clock = new TestClock();
  await using store = await openTestStore(location, { clock });
  await behaviour(store, clock);
}
