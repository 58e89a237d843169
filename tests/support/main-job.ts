import assert from "node:assert/strict";
import { eventually } from "./eventually.ts";
import { type Reachable, seat, signIn } from "./players.ts";

/** A game of tic-tac-toe that X wins, as `[x, y]` for each turn. */
const X_WINS = [[0, 0], [1, 0], [0, 1], [1, 1], [0, 2]];

/** Plays the turns of `X_WINS` from `from` up to `to`, over the socket. */
export async function playTurns(seats, from = 0, to = X_WINS.length) {
  for (let turn = from; turn < to; turn++) {
    const [x, y] = X_WINS[turn];
    await seats[turn % 2].until((match) => match.turn === turn + 1);
    await seats[turn % 2].move({ x, y });
  }
}

/** Waits until the winner has the loser's 100, and the tokens add up. */
export async function expectPayout({ internal }: Reachable, winner, loser) {
  await eventually(async () => {
    assert.deepEqual([await winner.wallet(), await loser.wallet()], [{ balance: 1100, held: 0 }, {
      balance: 900,
      held: 0,
    }]);
    const { minted, balances, held } = (await internal("GET /api/v1/internal/wallets/audit")).body;
    assert.deepEqual([balances, held], [minted, 0]);
  });
}

/**
 * The main job, through the public API: two players sign in, stake 100, play, and end on 1100 and 900. `midMatch` runs
 * after the second move. The second player uses `other` if that is given.
 */
export async function playMainJob(
  server: Reachable,
  { other = server, room = "tic-tac-toe", midMatch = async () => {} } = {},
) {
  using x = await signIn(server);
  using o = await signIn(other);
  const seats = await seat([x, o], room, 100);
  assert.deepEqual(await x.wallet(), { balance: 900, held: 100 });
  await playTurns(seats, 0, 2);
  await midMatch();
  await playTurns(seats, 2);
  for (const match of await Promise.all(seats.map((one) => one.until(({ status }) => status === "complete")))) {
    assert.deepEqual([match.view, match.result.reason], [{ board: "XO-XO-X--" }, "finished"]);
  }
  await expectPayout(server, x, o);
  await eventually(async () => {
    const { items } = await o.call("GET /api/v1/notifications/inbox");
    assert.deepEqual(items.map((item) => item.notification_type).sort(), ["match.finished", "match.started"]);
  });
}
