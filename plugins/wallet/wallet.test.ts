import assert from "node:assert/strict";
import { fill, startEconomy } from "../../tests/support/economy.ts";
import { eventually } from "../../tests/support/eventually.ts";
import { ok, outcome } from "../../tests/support/http.ts";
import { testOnBothStores } from "../../tests/support/stores.ts";

const WALLETS = "/api/v1/internal/wallets";

testOnBothStores("the wallet", async (store, t) => {
  await using server = await startEconomy(store);
  const grant = (user: string, amount: unknown, request_id: string = crypto.randomUUID()) =>
    server.internal(`POST ${WALLETS}/${user}/grants`, { amount, reason: "prize", request_id });

  /** Appends a result as an outside producer could, and waits until the wallet has handled it. */
  async function announce(match_id: string, balances: object[]) {
    const result_json = JSON.stringify({ balances, reason: "finished" });
    await server.append("match:results", {
      match_id,
      router: "party",
      rated: "false",
      status: "complete",
      result_json,
    });
    await eventually(async () =>
      assert.equal((await server.store.streams.progress("match:results", "wallet")).oldestId, undefined)
    );
  }

  await t.step("opens once, however many requests find it closed", async () => {
    const [ann] = await server.players(1);
    const wallets = await Promise.all(Array.from({ length: 10 }, ann.wallet));
    assert.deepEqual(wallets, Array(10).fill({ balance: 1000, held: 0 }));
    assert.deepEqual(await ann.ledger(), ["grant 1000"]);
    assert.deepEqual(await server.audit(), { minted: 1000, balances: 1000, held: 0 });
  });

  await t.step("mints nothing for an id that is nobody's", async () => {
    assert.equal(outcome(await server.internal(`GET ${WALLETS}/user-nobody`)), "404 not_found");
    assert.equal(outcome(await grant("user-nobody", 5)), "404 not_found");
    assert.equal((await server.audit()).minted, 1000);
  });

  await t.step("grants once for each request_id, and burns no more than the balance", async () => {
    const [ann] = await server.players(1);
    const replies = await Promise.all(Array.from({ length: 5 }, () => ok(grant(ann.id, 50, "once"))));
    assert.deepEqual(replies, Array(5).fill({ balance: 1050, held: 0 }));
    assert.equal(outcome(await grant(ann.id, 51, "once")), "409 conflict");
    await ok(ann.join(await server.room(), 100));
    assert.equal(outcome(await grant(ann.id, -951)), "422 insufficient_funds");
    assert.deepEqual(await ok(grant(ann.id, -950)), { balance: 0, held: 100 });
    assert.deepEqual(await server.audit(), { minted: 1100, balances: 1000, held: 100 });
  });

  await t.step("refuses amounts that could not be counted exactly", async () => {
    const [ann, ...others] = await server.players(6);
    for (const amount of [0, 1.5, "5", 2 ** 53]) {
      assert.equal(outcome(await grant(ann.id, amount)), "400 invalid_request");
    }
    assert.equal(outcome(await grant(ann.id, Number.MAX_SAFE_INTEGER - 1000)), "422 limit_exceeded");
    await Promise.all(others.map(({ wallet }) => wallet()));
    const racing = await Promise.all(others.map(({ id }) => grant(id, 2 ** 52)));
    assert.deepEqual(racing.map(outcome).sort(), ["200", ...Array(4).fill("422 limit_exceeded")]);
    assert.deepEqual(racing.find(({ status }) => status === 200)?.body, { balance: 2 ** 52 + 1000, held: 0 });
    await server.audit();
  });

  await t.step("pays a result once, and shows it in pages of the ledger", async () => {
    const [ann, bob] = await server.players(2);
    const match_id = await fill(await server.room(), 100, ann, bob);
    await ann.award(match_id, 1);
    await bob.comesTo(1100);
    await announce(match_id, [{ player: bob.id, amount: 200 }]);
    assert.deepEqual(await ann.ledger(), ["grant 1000", "hold -100", "payout 0"]);
    const first = await ok(server.internal(`GET ${WALLETS}/${bob.id}/ledger?page_size=2`));
    const { entry_id: _id, created_at_ms: _at, ...payout } = first.items[0];
    assert.deepEqual(payout, { kind: "payout", amount: 200, balance_after: 1100, match_id });
    const last = await ok(bob.send(`GET /api/v1/wallet/ledger?page_size=2&page_token=${first.next_page_token}`));
    assert.deepEqual([last.items.length, last.items[0].kind, last.next_page_token], [1, "grant", undefined]);
  });

  await t.step("pays a player who staked nothing", async () => {
    const [[ann, bob], room] = await Promise.all([server.players(2), server.room()]);
    await ok(ann.join(room, 40));
    await ann.award(await fill(room, 0, bob), 1);
    await bob.comesTo(1040);
  });

  await t.step("refunds a result that overpays, or pays a stranger or one player twice", async () => {
    const [[ann, bob, eve], room] = await Promise.all([server.players(3), server.room()]);
    for (const winners of [[ann, bob, eve], [ann, eve], [ann, ann], [ann]]) {
      await announce(await fill(room, 100, ann, bob), winners.map(({ id }) => ({ player: id, amount: 100 })));
      for (const player of [ann, bob, eve]) assert.deepEqual(await player.wallet(), { balance: 1000, held: 0 });
    }
  });

  await t.step("does nothing for a match without holds, or a table that is not sealed", async () => {
    const [ann] = await server.players(1);
    const { match_id } = await ok(ann.join(await server.room(), 100));
    for (const id of ["match-unknown", match_id]) await announce(id, [{ player: ann.id, amount: 100 }]);
    assert.deepEqual(await ann.wallet(), { balance: 900, held: 100 });
  });

  await t.step("returns the stakes of a void match", async () => {
    const [ann, bob] = await server.players(2);
    await ok(server.internal(`POST /api/v1/internal/matches/${await fill(await server.room(), 70, ann, bob)}/void`));
    await bob.comesTo(1000);
    assert.deepEqual(await ann.ledger(), ["grant 1000", "hold -70", "release 70"]);
    await server.audit();
  });
});

testOnBothStores("with a starting balance of 0, only what was granted can be staked", async (store) => {
  await using server = await startEconomy(store, { env: { WALLET_STARTING_BALANCE: "0" } });
  const [ann] = await server.players(1);
  assert.equal(outcome(await ann.join("party", 1)), "422 insufficient_funds");
  assert.deepEqual(await ann.ledger(), []);
  await ok(server.internal(`POST ${WALLETS}/${ann.id}/grants`, { amount: 1, reason: "bought", request_id: "1" }));
  await ok(ann.join("party", 1));
  assert.deepEqual(await server.audit(), { minted: 1, balances: 0, held: 1 });
});
