import assert from "node:assert/strict";
import * as fc from "fast-check";
import { type Gambler, startEconomy } from "../support/economy.ts";
import { eventually } from "../support/eventually.ts";
import { ok, outcome, type Reply } from "../support/http.ts";
import { testOnBothStores } from "../support/stores.ts";

const PLAYERS = 5;

const actions = fc.record({
  kind: fc.constantFrom("join", "join", "join", "join", "leave", "move", "move", "move", "resign", "wait"),
  player: fc.nat(PLAYERS - 1),
  room: fc.nat(2),
  number: fc.nat(8),
});

/** Rounds of actions. Those of one round are sent at once. */
const sessions = fc.array(fc.array(actions, { minLength: 1, maxLength: 6 }), { minLength: 12, maxLength: 16 });

testOnBothStores("random joins, leaves, moves, resignations and timeouts conserve tokens", async (store) => {
  await using server = await startEconomy(store);
  const rooms = ["tic-tac-toe", await server.room({ seats: 3 }), await server.room({ most: 3, wait_ms: 60_000 })];

  async function act(player: Gambler, kind: string, room: string, number: number): Promise<Reply | undefined> {
    if (kind === "wait") return void server.clock.advance(number * 60_000);
    if (kind === "join") return await player.join(room, room === "tic-tac-toe" ? 100 : number * 77);
    if (kind === "leave") return await player.leave(room);
    const { items } = await ok(player.send("GET /api/v1/my/matches?status=active"));
    if (items.length === 0) return undefined;
    const { match_id, router } = items.find(({ waiting_for }: { waiting_for: string[] }) =>
      waiting_for.includes(player.id)
    ) ?? items[0];
    if (kind === "resign") return await player.send(`POST /api/v1/matches/${match_id}/resign`);
    const move = router === "party" ? { winner: number } : { x: number % 3, y: Math.floor(number / 3) };
    return await player.send(`POST /api/v1/matches/${match_id}/input`, { move });
  }

  const reasons = new Set<string>();
  await fc.assert(
    fc.asyncProperty(sessions, async (rounds) => {
      const players = await server.players(PLAYERS);
      await Promise.all(players.map(({ wallet }) => wallet()));
      const { minted } = await eventually(server.audit);
      for (const round of rounds) {
        const replies = await Promise.all(
          round.map(({ kind, player, room, number }) => act(players[player], kind, rooms[room], number)),
        );
        for (const reply of replies) assert.ok(!reply || reply.status < 500, reply && outcome(reply));
        assert.equal((await eventually(server.audit)).minted, minted);
      }

      await eventually(async () => {
        server.clock.advance(300_000);
        assert.equal((await server.audit()).held, 0);
      });
      for (const { id, send, wallet } of players) {
        // What the matches say was won and lost is what the wallet holds.
        const { items } = await ok(send("GET /api/v1/my/matches?page_size=200"));
        const own = (seats: Array<{ player: string; amount: number }>) =>
          seats.find(({ player }) => player === id)?.amount ?? 0;
        let balance = 1000;
        for (const { result, players } of items.filter(({ result }: { result?: object }) => result)) {
          balance += own(result.balances) - own(players);
          reasons.add(result.reason);
        }
        assert.deepEqual(await wallet(), { balance, held: 0 });
      }
    }),
    { seed: 20_240_229, numRuns: 5, endOnFailure: true },
  );

  for (const reason of ["finished", "resigned", "timeout"]) assert.ok(reasons.has(reason), `no match ${reason}`);
});
