import assert from "node:assert/strict";
import { openTestStore } from "../../tests/support/open-store.ts";
import { testOnBothStores } from "../../tests/support/stores.ts";
import { batchesOf } from "./batches.ts";

testOnBothStores("an index is walked whole, also while its entries are removed", async (location) => {
  await using store = await openTestStore(location);
  await store.transact("p", (tx) => [..."abcde"].forEach((member, score) => tx.index("i", member, score)));
  const walk = (query) => batchesOf(store.read("p"), "i", query);
  assert.deepEqual(await Array.fromAsync(walk({ limit: 2, min: 1, reverse: true })), [["e", "d"], ["c", "b"]]);

  const seen = [];
  for await (const members of walk({ limit: 2 })) {
    seen.push(members);
    await store.transact("p", (tx) => members.forEach((member) => tx.unindex("i", member)));
  }
  assert.deepEqual(seen, [["a", "b"], ["c", "d"], ["e"]]);
});
