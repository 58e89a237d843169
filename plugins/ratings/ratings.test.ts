import assert from "node:assert/strict";
import { ordinal, rate, rating } from "openskill";
import { fill, type Gambler, startEconomy } from "../../tests/support/economy.ts";
import { eventually } from "../../tests/support/eventually.ts";
import { ok, outcome, pagesOf } from "../../tests/support/http.ts";
import { testOnBothStores } from "../../tests/support/stores.ts";

const BOARD = "/api/v1/leaderboards/party";
const rowOf = ({ send }: Gambler) => ok(send(`GET ${BOARD}/me`));

testOnBothStores("ratings", async (store, t) => {
  await using server = await startEconomy(store);
  const counted = () => server.handled("ratings", "match:results");

  /** Appends the result of a rated match in which the players took these places. */
  async function place(...places: Array<[Gambler, number]>) {
    const ranks = Object.fromEntries(places.map(([{ id }, place]) => [id, place]));
    const balances = places.map(([{ id }]) => ({ player: id, amount: 0 }));
    const result_json = JSON.stringify({ balances, ranks, reason: "finished" });
    const match_id = crypto.randomUUID();
    await server.append("match:results", { match_id, router: "party", rated: "true", status: "complete", result_json });
    await counted();
  }

  await t.step("follow net winnings as OpenSkill says, once", async () => {
    const [[ann, bob, cat], room] = await Promise.all([server.players(3), server.room({ seats: 3 }, { rated: true })]);
    assert.equal(outcome(await ann.send(`GET ${BOARD}/me`)), "404 not_found");
    await ok(ann.join(room, 50));
    const match_id = await fill(room, 10, bob, cat);
    await ann.award(match_id, 2);
    await server.append("match:results", (await server.entries("match:results"))[0]);
    await counted();
    const expected = rate([[rating()], [rating()], [rating()]], { rank: [3, 2, 1] });
    for (const [seat, player] of [ann, bob, cat].entries()) {
      const { rating, rank, matches, wins } = await rowOf(player);
      assert.deepEqual({ rank, matches, wins }, { rank: 3 - seat, matches: 1, wins: seat === 2 ? 1 : 0 });
      assert.ok(Math.abs(rating - ordinal(expected[seat][0])) < 0.001);
      const { items } = await ok(player.send(`GET ${BOARD}/me/history`));
      assert.deepEqual(items, [{ match_id, rating, at_ms: items[0].at_ms }]);
    }
  });

  await t.step("leave out unrated rooms and void matches, and count a draw as no win", async () => {
    const [ann, bob] = await server.players(2);
    await ann.award(await fill(await server.room(), 10, ann, bob), 0);
    await ok(server.internal(`POST /api/v1/internal/matches/${await fill("party", 10, ann, bob)}/void`));
    await place([ann, 1], [bob, 1]);
    const { matches, wins } = await rowOf(ann);
    assert.deepEqual({ matches, wins }, { matches: 1, wins: 0 });
  });

  await t.step("are listed best first, with the ranks that players see for themselves", async () => {
    const players = await server.players(6);
    for (const at of [0, 2, 4]) await place([players[at], 1], [players[at + 1], 2]);
    await ok(server.internal(`POST /api/v1/internal/users/${players[0].id}/profile`, { display_name: "Ada" }));
    const rows = (await pagesOf(players[0].send, BOARD, 4)).flat();
    assert.deepEqual(rows.map(({ rank }) => rank), Array.from({ length: 11 }, (_, at) => at + 1));
    assert.deepEqual(rows, rows.toSorted((a, b) => b.rating - a.rating));
    for (const player of players) assert.deepEqual(await rowOf(player), rows.find((row) => row.user_id === player.id));
    assert.equal((await rowOf(players[0])).name, "Ada");
    assert.equal(outcome(await players[0].send("GET /api/v1/leaderboards/chess")), "404 not_found");
    assert.equal(outcome(await players[0].send(`GET ${BOARD}?page_token=nonsense`)), "400 invalid_request");
  });

  await t.step("drop a deleted user from the board, for good", async () => {
    const [ann, bob] = await server.players(2);
    const isListed = async () => JSON.stringify(await ok(bob.send(`GET ${BOARD}`))).includes(ann.id);
    await place([ann, 1], [bob, 2]);
    assert.ok(await isListed());
    await server.command(ann, "delete");
    await eventually(async () => assert.ok(!await isListed()));
    await place([ann, 2], [bob, 1]);
    assert.ok(!await isListed());
  });

  await t.step("keep the strong from the weak at first, and seat them together after waiting", async () => {
    const [strong, weak, rival, rivalsVictim] = await server.players(4);
    for (let round = 0; round < 20; round++) {
      await Promise.all([place([strong, 1], [weak, 2]), place([rival, 1], [rivalsVictim, 2])]);
    }
    const apart = async (room: string) => {
      const [first, second] = [await ok(strong.join(room, 10)), await ok(weak.join(room, 10))];
      assert.equal(second.status, "waiting");
      assert.notEqual(second.match_id, first.match_id);
      return first.match_id;
    };
    assert.equal(await apart("party"), await fill("party", 10, rival));
    await ok(weak.leave("party"));
    await fill(await server.room(), 0, strong, weak);

    const match_id = await apart("party");
    server.clock.advance(30_000);
    await eventually(async () => assert.deepEqual(await weak.ticket("party"), { status: "matched", match_id }));
    await strong.award(match_id, 1);
    await weak.comesTo(1010);
  });
});
