import assert from "node:assert/strict";
import { fill, type Gambler, sanction, startEconomy } from "../../tests/support/economy.ts";
import { eventually } from "../../tests/support/eventually.ts";
import { ok, outcome } from "../../tests/support/http.ts";
import party from "../../tests/support/party-router.ts";
import { testOnBothStores } from "../../tests/support/stores.ts";

const MINUTE = 60_000;

const seatsOf = async (player: Gambler, matchId: string) =>
  (await player.match(matchId)).players.map(({ player }: { player: string }) => player);

const becomes = (player: Gambler, room: string, status: string) =>
  eventually(async () => {
    const ticket = await player.ticket(room);
    assert.equal(ticket.status, status);
    return ticket;
  });

testOnBothStores("a room's queue", async (store, t) => {
  await using server = await startEconomy(store, { routers: [party, { ...party, name: "equal", stakes: "equal" }] });
  const setUp = (count: number, config?: object, more?: object) =>
    Promise.all([server.room(config, more), server.players(count)]);

  await t.step("holds stakes, and starts the match under the waiting ticket's id with seats in order", async () => {
    const [room, [ann, bob]] = await setUp(2);
    assert.deepEqual(await ann.ticket(room), { status: "none" });
    const { status, match_id } = await ok(ann.join(room, 100));
    assert.equal(status, "waiting");
    assert.deepEqual(await ann.wallet(), { balance: 900, held: 100 });
    assert.equal((await ok(bob.send(`GET /api/v1/rooms/${room}`))).waiting, 1);
    assert.deepEqual(await ok(bob.join(room, 30)), { status: "matched", match_id });
    assert.deepEqual(await ann.ticket(room), { status: "matched", match_id });
    assert.deepEqual((await ann.match(match_id)).players, [{ player: ann.id, amount: 100 }, {
      player: bob.id,
      amount: 30,
    }]);
    assert.equal((await ok(bob.send(`GET /api/v1/rooms/${room}`))).waiting, 0);
    assert.equal(outcome(await ann.leave(room)), "409 conflict");
  });

  await t.step("gives each stake its own table, by the host's rule or by the router's", async () => {
    for (const [config, more] of [[{}, { router: "equal" }], [{ level: true }, {}]]) {
      const [room, [ann, bob, cat]] = await setUp(3, config, more);
      await ok(ann.join(room, 10));
      assert.equal((await ok(bob.join(room, 20))).status, "waiting");
      assert.deepEqual(await seatsOf(cat, await fill(room, 20, cat)), [bob.id, cat.id]);
      assert.equal((await ann.ticket(room)).status, "waiting");
    }
  });

  await t.step("charges nobody whom it refuses, and seats them nowhere", async () => {
    const [room, [ann, bob]] = await setUp(2, { opening: 5, fails_at: 13 });
    const rejected = await ann.join(room, 4);
    assert.deepEqual(rejected.body.error, { code: "queue_rejected", message: "open with at least 5" });
    assert.equal(outcome(await ann.join(room, 1001)), "422 insufficient_funds");
    assert.equal(outcome(await ann.join(room, -1)), "400 invalid_request");
    assert.equal(outcome(await ann.join("nowhere", 5)), "404 not_found");
    const failed = await ann.join(room, 13);
    assert.equal(outcome(failed), "500 router_failed");
    assert.doesNotMatch(failed.body.error.message, /secret/);
    await server.command(bob, "sanctions/apply", sanction("game_join_block"));
    assert.equal(outcome(await bob.join(room, 5)), "403 forbidden");
    assert.deepEqual([await ann.ledger(), await ann.ticket(room)], [["grant 1000"], { status: "none" }]);
    assert.equal((await ok(ann.send(`GET /api/v1/rooms/${room}`))).waiting, 0);
  });

  await t.step("answers a second join with the same ticket, unless its amount differs", async () => {
    const [room, [ann]] = await setUp(1);
    const [first, ...repeats] = await Promise.all([1, 2, 3].map(() => ok(ann.join(room, 10))));
    assert.deepEqual(repeats, [first, first]);
    assert.equal(outcome(await ann.join(room, 11)), "409 conflict");
    assert.deepEqual(await ann.wallet(), { balance: 990, held: 10 });
  });

  await t.step("answers a repeated request_id with that join's ticket, whatever came after", async () => {
    const [room, [ann, bob]] = await setUp(2);
    await ok(ann.join(room, 10, "left"));
    await ok(ann.leave(room));
    const repeats = Array.from({ length: 20 }, (_, at) => `played-${at}`);
    for (const id of repeats) await ok(ann.join(room, 10, id));
    const match_id = await fill(room, 10, bob);
    assert.deepEqual(await ok(ann.join(room, 10, "played-19")), { status: "matched", match_id });
    const waiting = await ok(ann.join(room, 10, "latest"));
    assert.deepEqual(await ok(ann.join(room, 10, "left")), { status: "none" });
    assert.deepEqual(await ok(ann.join(room, 10, "played-0")), { status: "matched", match_id });
    for (const id of repeats) assert.equal((await ok(ann.join(room, 10, id))).match_id, match_id);
    assert.deepEqual(await ok(ann.join(room, 10, "latest")), waiting);
    assert.deepEqual(await ann.wallet(), { balance: 980, held: 20 });
  });

  await t.step("refunds one who leaves, once", async () => {
    const [room, [ann]] = await setUp(1);
    await ok(ann.join(room, 10));
    for (const _ of [1, 2]) assert.deepEqual(await ok(ann.leave(room)), { status: "none" });
    assert.deepEqual(await ann.ledger(), ["grant 1000", "hold -10", "release 10"]);
  });

  await t.step("seats anew, or refunds, those whom the router refuses once another has left", async () => {
    const [room, [ann, bob, cat]] = await setUp(3, { seats: 4, opening: 50 });
    for (const [player, amount] of [[ann, 50], [bob, 5], [cat, 60]] as const) await ok(player.join(room, amount));
    await ok(ann.leave(room));
    assert.deepEqual([await bob.ticket(room), await bob.wallet()], [{ status: "none" }, { balance: 1000, held: 0 }]);
    assert.deepEqual([(await cat.ticket(room)).status, await cat.wallet()], ["waiting", { balance: 940, held: 60 }]);
    await ok(cat.leave(room));
    await cat.comesTo(1000);
  });

  await t.step("lets a player leave although the router fails on those who remain", async () => {
    const [room, [ann, bob]] = await setUp(2, { seats: 3, fails_at: 13 });
    await ok(ann.join(room, 10));
    await ok(bob.join(room, 13));
    await ok(ann.leave(room));
    assert.deepEqual([await ann.wallet(), (await bob.ticket(room)).status], [{ balance: 1000, held: 0 }, "waiting"]);
    await ok(bob.leave(room));
  });

  await t.step("seals a table wait_ms after it was first ready, or at once when it is full", async () => {
    const [room, players] = await setUp(4, { most: 4, wait_ms: 2 * MINUTE });
    const [ann, bob, cat] = players;
    for (const player of [ann, bob]) assert.equal((await ok(player.join(room, 10))).status, "waiting");
    server.clock.advance(MINUTE);
    assert.equal((await ok(cat.join(room, 10))).status, "waiting");
    server.clock.advance(MINUTE);
    assert.deepEqual(await seatsOf(ann, (await becomes(cat, room, "matched")).match_id), [ann.id, bob.id, cat.id]);
    await fill(room, 10, ...players);
  });

  await t.step("does not seal a table that is no longer ready", async () => {
    const [room, [ann, bob, cat, dan]] = await setUp(4, { most: 4, wait_ms: MINUTE });
    const witness = await server.room({ most: 4, wait_ms: MINUTE + 1000 });
    for (const player of [ann, bob]) await ok(player.join(room, 10));
    for (const player of [cat, dan]) await ok(player.join(witness, 10));
    await ok(bob.leave(room));
    server.clock.advance(MINUTE + 1000);
    await becomes(cat, witness, "matched");
    assert.deepEqual(await ok(ann.leave(room)), { status: "none" });
  });

  await t.step("refunds a ticket after ten minutes, or after seven days on a slow clock", async () => {
    const [quick, [ann]] = await setUp(1);
    const slow = await server.room({}, { clock: { turn_ms: 60 * MINUTE } });
    for (const room of [slow, quick]) await ok(ann.join(room, 10));
    server.clock.advance(10 * MINUTE);
    await ann.comesTo(990, 10);
    assert.deepEqual([(await ann.ticket(quick)).status, (await ann.ticket(slow)).status], ["none", "waiting"]);
    server.clock.advance(7 * 24 * 60 * MINUTE);
    await ann.comesTo(1000);
  });

  await t.step("refunds a user who is deleted or blocked, in every room", async () => {
    const [room, [ann, bob]] = await setUp(2, { seats: 3 });
    for (const player of [ann, bob]) for (const id of [room, await server.room()]) await ok(player.join(id, 10));
    await server.command(ann, "delete");
    await server.command(bob, "sanctions/apply", sanction("permanent_block"));
    for (const player of [ann, bob]) await player.comesTo(1000);
  });

  await t.step("lets a player have 50 unfinished matches, and another when one ends", async () => {
    const [room, [ann]] = await setUp(1, { seats: 1 });
    const played = [];
    while (played.length < 49) played.push(await fill(room, played.length % 2, ann));
    await ok(ann.join(await server.room(), 1));
    assert.equal(outcome(await ann.join(room, 1)), "422 limit_exceeded");
    for (const ended of [played[7], played[8]]) {
      await ann.award(ended, 0);
      await fill(room, 1, ann);
      assert.equal(outcome(await ann.join(room, 1)), "422 limit_exceeded");
    }
    await eventually(server.audit);
  });
});

testOnBothStores(
  "a sealed table outlasts its router's absence: nobody leaves, and in the end it is void",
  async (store) => {
    const stuck = Promise.withResolvers<void>();
    const never = { ...party, startGame: () => (stuck.resolve(), new Promise<never>(() => {})) };
    await using first = await startEconomy(store, { routers: [never], env: { ORRERY_SHUTDOWN_TIMEOUT: "10ms" } });
    const players = await first.players(2);
    const ticket = await ok(players[0].join("party", 10));
    const sealing = new AbortController();
    const cutOff = fetch(`${first.publicUrl}/api/v1/rooms/party/queue`, {
      method: "POST",
      headers: { "x-user-id": players[1].id },
      body: '{"amount": 10}',
      signal: sealing.signal,
    });
    await stuck.promise;
    sealing.abort();
    await assert.rejects(cutOff);
    await first.stop();

    await using server = await startEconomy(store, { routers: [] });
    const [ann, bob] = players.map(server.here);
    server.clock.advance(60 * MINUTE);
    assert.equal(outcome(await ann.leave("party")), "409 conflict");
    assert.deepEqual([await bob.ticket("party"), await ok(bob.join("party", 10))], [ticket, ticket]);
    server.clock.advance(24 * 60 * MINUTE);
    for (const player of [ann, bob]) await player.comesTo(1000);
  },
);
