import assert from "node:assert/strict";
import { fill, type Gambler, startEconomy } from "../../tests/support/economy.ts";
import { eventually } from "../../tests/support/eventually.ts";
import { ok, outcome } from "../../tests/support/http.ts";
import party from "../../tests/support/party-router.ts";
import { testOn, testOnBothStores } from "../../tests/support/stores.ts";

const ROOMS = "/api/v1/rooms";
const draft = { name: "Friends", router: "party" };

/** The ids of every room that a player is shown, read in short pages. */
async function listed({ send }: Gambler): Promise<string[]> {
  const ids = [];
  for (let token = ""; token !== undefined;) {
    const page = await ok(send(`GET ${ROOMS}?page_size=2&page_token=${token}`));
    assert.ok(page.items.length <= 2);
    ids.push(...page.items.map(({ room_id }: { room_id: string }) => room_id));
    token = page.next_page_token;
  }
  return ids;
}

testOnBothStores("rooms", async (store, t) => {
  await using server = await startEconomy(store, {
    routers: [party, { ...party, name: "botless", stakes: "equal", bot: undefined }],
  });

  await t.step("each router has a public, rated one", async () => {
    const [ann] = await server.players(1);
    assert.deepEqual(await ok(ann.send(`GET ${ROOMS}/tic-tac-toe`)), {
      room_id: "tic-tac-toe",
      name: "tic-tac-toe",
      router: "tic-tac-toe",
      config: { stake: 100 },
      clock: { turn_ms: 600_000 },
      stake: 100,
      rated: true,
      visibility: "public",
      waiting: 0,
    });
  });

  await t.step("a private one is listed for its owner alone, and open to whoever has its id", async () => {
    const [ann, bob, eve] = await server.players(3);
    const common = await listed(bob);
    const { status, body: room } = await ann.send(`POST ${ROOMS}`, draft);
    assert.deepEqual([status, room.visibility, room.rated, room.owner_user_id], [201, "private", false, ann.id]);
    server.clock.advance(1);
    const newer = await server.room();
    assert.deepEqual(await listed(ann), [newer, room.room_id, ...common]);
    assert.deepEqual(await listed(bob), [newer, ...common]);
    const match = await fill(room.room_id, 10, ann, bob);
    assert.equal(outcome(await eve.send(`GET /api/v1/matches/${match}`)), "404 not_found");
  });

  await t.step("a player has ten at most, also when asking at once", async () => {
    const [ann] = await server.players(1);
    const replies = await Promise.all(Array.from({ length: 12 }, () => ann.send(`POST ${ROOMS}`, draft)));
    assert.deepEqual(replies.map(outcome).sort(), [...Array(10).fill("201"), ...Array(2).fill("422 limit_exceeded")]);
    await ok(ann.send(`DELETE ${ROOMS}/${replies.find(({ status }) => status === 201)?.body.room_id}`));
    await ok(ann.send(`POST ${ROOMS}`, draft));
  });

  await t.step("a bad draft is refused by the name of its field", async () => {
    const [ann] = await server.players(1);
    const faults: Array<[object, RegExp]> = [
      [{ name: " " }, /name/],
      [{ router: "chess" }, /router must be one of .*party/],
      [{ config: { seats: "two" } }, /seats/],
      [{ clock: { turn_ms: 8 * 86_400_000 } }, /7 days/],
      [{ clock: { cron: "* * * * *" } }, /clock|cron/],
      [{ stake: -1 }, /stake/],
      [{ rated: true }, /rated/],
    ];
    for (const [fault, message] of faults) {
      const { status, body } = await ann.send(`POST ${ROOMS}`, { ...draft, ...fault });
      assert.equal(status, 400, JSON.stringify(fault));
      assert.match(body.error.message, message);
    }
  });

  await t.step("an operator's is unrated unless asked, and its id is its own", async () => {
    const open = (more: object) => server.internal("POST /api/v1/internal/rooms", { ...draft, ...more });
    const { body } = await open({ room_id: "high", router: "tic-tac-toe", config: { stake: 500 } });
    assert.deepEqual([body.room_id, body.visibility, body.rated, body.stake], ["high", "public", false, 500]);
    assert.equal(outcome(await open({ room_id: "high" })), "409 conflict");
    assert.equal(outcome(await open({ room_id: "a/b" })), "400 invalid_request");
    await ok(server.internal("DELETE /api/v1/internal/rooms/high"));
    assert.equal((await ok(open({ room_id: "high", rated: true }))).rated, true);
  });

  await t.step("closing one refunds its queue, and its matches go on", async () => {
    const [ann, bob, ...waiting] = await server.players(68);
    const draft = { name: "Duels", router: "botless" };
    const { room_id } = await ok(ann.send(`POST ${ROOMS}`, draft));
    const match = await fill(room_id, 100, ann, bob);
    // More stakes than are refunded in one go.
    await Promise.all(waiting.map((player, at) => ok(player.join(room_id, at + 1))));
    assert.equal(outcome(await bob.send(`DELETE ${ROOMS}/${room_id}`)), "403 forbidden");
    assert.equal(outcome(await bob.send(`DELETE ${ROOMS}/party`)), "403 forbidden");
    const { held } = await server.audit();
    await ok(ann.send(`DELETE ${ROOMS}/${room_id}`));
    assert.equal((await server.audit()).held, held - 66 * 67 / 2);
    assert.deepEqual(await waiting[0].ticket(room_id), { status: "none" });
    assert.equal(outcome(await bob.join(room_id, 1)), "404 not_found");
    await ann.award(match, 0);
    await ann.comesTo(1100);
  });

  await t.step("a deleted user's are closed", async () => {
    const [ann, bob] = await server.players(2);
    await ok(bob.join((await ok(ann.send(`POST ${ROOMS}`, draft))).room_id, 10));
    await server.command(ann, "delete");
    await bob.comesTo(1000);
  });

  await t.step("practice fills the seats with bots and touches no wallet, three matches at a time", async () => {
    const [[ann], room] = await Promise.all([
      server.players(1),
      server.room({ seats: 3, most: 5, wait_ms: 60_000, opening: 2 }),
    ]);
    const practise = (id: string, amount = 5000) => ann.send(`POST ${ROOMS}/${id}/practice`, { amount });
    assert.equal(outcome(await practise("botless")), "409 conflict");
    assert.equal(outcome(await practise(room, 1)), "422 queue_rejected");
    const { status, match_id } = await ok(practise(room));
    assert.deepEqual([status, (await ann.match(match_id)).players.length], ["matched", 3]);
    const rated = await ok(practise("party"));
    await ok(practise("party"));
    assert.equal(outcome(await practise("party")), "422 limit_exceeded");
    await ann.award(rated.match_id, 0);
    await ok(practise("party"));
    await eventually(async () => {
      for (const group of ["wallet", "ratings"]) {
        assert.equal((await server.store.streams.progress("match:results", group)).oldestId, undefined);
      }
    });
    assert.deepEqual(await ann.ledger(), ["grant 1000"]);
    assert.equal(outcome(await ann.send("GET /api/v1/leaderboards/party/me")), "404 not_found");
  });
});

testOn("sqlite", "rooms follow the routers and settings of each start", async (store) => {
  await using first = await startEconomy(store, { routers: [party, { ...party, name: "gone" }] });
  const [ann, bob] = await first.players(2);
  const room = await first.room();
  await ok(ann.join("party", 10));
  await first.stop();

  await using second = await startEconomy(store, { routers: [party, { ...party, version: "2.0.0", stake: 25 }] });
  assert.equal((await ok(second.here(ann).send(`GET ${ROOMS}/party`))).stake, 25);
  assert.ok(!(await listed(second.here(ann))).includes("gone"));
  assert.equal(outcome(await second.here(ann).join("gone", 10)), "503 service_unavailable");
  const match = await fill(room, 0, second.here(ann), second.here(bob));
  assert.equal((await ok(second.internal(`GET /api/v1/internal/matches/${match}`))).version, "2.0.0");
  await second.stop();

  await using third = await startEconomy(store, { env: { ROOMS_DEFAULTS: "off" } });
  assert.deepEqual(await listed(third.here(ann)), [room]);
  assert.deepEqual(await third.here(ann).wallet(), { balance: 1000, held: 0 });
});
