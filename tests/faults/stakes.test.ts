import assert from "node:assert/strict";
import { Redis } from "ioredis";
import { fill, type Gambler, gambler, operator } from "../support/economy.ts";
import { eventually } from "../support/eventually.ts";
import { httpTo, ok, outcome } from "../support/http.ts";
import { newRecipient } from "../support/intents.ts";
import { signIn } from "../support/players.ts";
import { inCheckout, ServerProcess } from "../support/process.ts";
import { testOnBothStores } from "../support/stores.ts";
import { tempDir } from "../support/tools.ts";

const pairsOf = <T>(items: T[]): T[][] => items.flatMap((item, at) => at % 2 ? [] : [[item, items[at + 1]]]);

testOnBothStores("stakes in real processes", async (store, t) => {
  using dir = tempDir();
  const [atStart, atChange] = [`${dir.path}/at-start`, `${dir.path}/at-change`];
  const env = {
    ORRERY_ROUTERS: inCheckout("tests/support/party-router.ts"),
    ORRERY_PLUGINS: inCheckout("tests/support/dying-plugin.ts"),
    TEST_DIE_AT_MATCH_CHANGE: atChange,
  };
  // Fewer services start sooner and need no sign-in, but only Redis lets them run without the rest.
  const apart = store.engine === "redis";
  const start = () => ServerProcess.start(store, { env, services: apart ? ["game", "user"] : [] });
  await using server = await start();
  // On Redis the races are run across two nodes.
  await using second = apart ? await start() : undefined;
  const { room, audit } = operator(server);

  const users = await Promise.all(Array.from({ length: 50 }, async (_, at) => {
    const player = apart ? undefined : await signIn(server);
    const id = player?.userId ?? await newRecipient(server, `player-${at}`);
    const headers: Record<string, string> = player
      ? { authorization: `Bearer ${await player.token()}` }
      : { "x-user-id": id };
    return [server, second ?? server].map(({ publicUrl }) => gambler(id, httpTo(publicUrl, headers)));
  }));
  const players = users.map(([here]) => here);
  const spread = users.map((nodes, at) => nodes[at % 2]);

  /** Ends these party matches, and sets every balance back to 1000. */
  async function clear(matchIds: Iterable<string>, whose: Gambler[]) {
    for (const id of matchIds) await ok(server.internal(`POST /api/v1/internal/matches/${id}/void`));
    await Promise.all(whose.map((player) => player.comesTo(1000)));
  }

  await t.step("fifty joins at once, with a slow router, overfill no table and charge nobody refused", async () => {
    const id = await room({ seats: 3, hook_ms: 5 });
    const stakes = spread.map((_, at) => at % 10 === 9 ? 1001 : 10);
    const replies = await Promise.all(spread.map((player, at) => player.join(id, stakes[at])));
    assert.deepEqual(replies.map(outcome), stakes.map((stake) => stake === 10 ? "200" : "422 insufficient_funds"));
    const tables = Map.groupBy(
      spread.filter((_, at) => stakes[at] === 10),
      (player) => replies[spread.indexOf(player)].body.match_id,
    );
    assert.equal(tables.size, 15);
    for (const [matchId, seated] of tables) {
      const match = await seated[0].match(matchId);
      assert.deepEqual(
        match.players.map(({ player }: { player: string }) => player).sort(),
        seated.map(({ id }) => id).sort(),
      );
    }
    assert.equal((await audit()).held, 450);
    await clear(tables.keys(), spread);
  });

  await t.step("one balance staked in eight rooms at once covers as many as it can", async () => {
    const rooms = await Promise.all(Array.from({ length: 8 }, () => room({ hook_ms: 5 })));
    const replies = await Promise.all(rooms.map((id, at) => users[0][at % 2].join(id, 300)));
    assert.deepEqual(replies.map(outcome).sort(), [
      ...Array(3).fill("200"),
      ...Array(5).fill("422 insufficient_funds"),
    ]);
    assert.deepEqual(await players[0].wallet(), { balance: 100, held: 900 });
    await Promise.all(rooms.map((id) => ok(players[0].leave(id))));
    assert.equal((await audit()).held, 0);
  });

  await t.step("one who leaves as the last player joins is either seated or refunded", async () => {
    await Promise.all(
      pairsOf(spread).map(async ([ann, bob], at) => {
        const id = await room({ hook_ms: at % 3 });
        await ok(ann.join(id, 10));
        const [left, joined] = at % 2
          ? await Promise.all([ann.leave(id), bob.join(id, 10)])
          : (await Promise.all([bob.join(id, 10), ann.leave(id)])).reverse();
        const seen = [outcome(left), joined.body.status, (await ann.ticket(id)).status, (await ann.wallet()).held];
        const seated = left.status === 409;
        assert.deepEqual(seen, seated ? ["409 conflict", "matched", "matched", 10] : ["200", "waiting", "none", 0]);
        if (!seated) await ok(bob.leave(id));
        await clear(seated ? [joined.body.match_id] : [], [ann, bob]);
      }),
    );
    assert.equal((await audit()).held, 0);
  });
  await second?.kill("SIGTERM");

  const [ann, bob] = players;
  const historyOf = async (player: Gambler, matchId: string) =>
    (await ok(player.send("GET /api/v1/wallet/ledger"))).items
      .filter(({ match_id }: { match_id?: string }) => match_id === matchId).map(({ kind }: { kind: string }) => kind);
  let matchId = "";

  await t.step("after kill -9 between matching and starting, the match starts once", async () => {
    const id = await room({ dies_at_start: atStart });
    matchId = (await ok(ann.join(id, 100))).match_id;
    Deno.writeTextFileSync(atStart, "");
    await assert.rejects(bob.join(id, 100, "cut off"));
    await server.restart();
    const matched = { status: "matched", match_id: matchId };
    await eventually(async () => assert.deepEqual(await ann.ticket(id), matched));
    assert.deepEqual(await ok(bob.join(id, 100, "cut off")), matched);
    assert.equal((await ok(ann.send(`GET /api/v1/rooms/${id}/matches`))).items.length, 1);
    assert.equal((await audit()).held, 200);
  });

  await t.step("after kill -9 between the last move and the payout, the match pays once", async () => {
    Deno.writeTextFileSync(atChange, "");
    await assert.rejects(ann.award(matchId, 1));
    await server.ended();
    if (store.engine === "redis") {
      // Nothing will tell the wallet of this result any more.
      const redis = new Redis(store.url, { protocol: 2, disconnectTimeout: 0 });
      assert.equal(await redis.del("match:results").finally(() => redis.disconnect()), 1);
    }
    await server.restart();
    await Promise.all([ann.comesTo(900), bob.comesTo(1100)]);
    assert.deepEqual(await historyOf(bob, matchId), ["payout", "hold"]);
  });

  await t.step("after kill -9 among many payouts, each match has paid once", async () => {
    const id = await room();
    const pairs = pairsOf(players.slice(2));
    const matches: string[] = [];
    for (const pair of pairs) matches.push(await fill(id, 100, ...pair));
    const finish = ([first]: Gambler[], at: number) =>
      first.send(`POST /api/v1/matches/${matches[at]}/input`, { move: { winner: 0 }, request_id: "last" });
    await ok(finish(pairs[0], 0));
    await pairs[0][0].comesTo(1100);
    const finishing = pairs.map(finish);
    await Promise.all([Promise.allSettled(finishing), finishing[12].then(() => server.restart())]);
    await Promise.all(pairs.map(async ([winner, loser], at) => {
      await ok(finish([winner], at));
      await Promise.all([winner.comesTo(1100), loser.comesTo(900)]);
      assert.deepEqual(await historyOf(winner, matches[at]), ["payout", "hold"]);
    }));
    assert.deepEqual(await audit(), { minted: 50_000, balances: 50_000, held: 0 });
  });
});
