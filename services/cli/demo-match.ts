import type { Client, MatchHandle } from "../../contracts/client/mod.ts";
import type ticTacToe from "../../plugins/games/tic-tac-toe/router.ts";
import { poll, type ThrowawayServer } from "./throwaway.ts";

const STAKE = 100;
const MOVES = [[1, 1], [1, 0], [0, 0], [2, 2], [0, 2], [0, 1], [2, 0]];

async function settledBalance(client: Client): Promise<number> {
  return (await poll("the payout", () => client.wallet(), ({ held }) => held === 0)).balance;
}

/** Two players sign in, stake and play tic-tac-toe, through the public client alone. */
export async function playMatchDemo(server: ThrowawayServer): Promise<void> {
  const players: Client[] = [];
  for (const email of ["x@example.test", "o@example.test"]) {
    const { client } = await server.signIn(email);
    console.log(`${email} signs in with a mailed code, and has ${(await client.wallet()).balance} tokens.`);
    players.push(client);
  }
  const [x, o] = players;

  await x.join("tic-tac-toe", STAKE);
  const ofO = await o.play<typeof ticTacToe>("tic-tac-toe", STAKE);
  const seats: Array<MatchHandle<typeof ticTacToe>> = [x.match(ofO.id), ofO];
  console.log(`Each stakes ${STAKE}, and ${ofO.id} starts.\n`);

  const boards: string[] = [];
  for (const [turn, [column, row]] of MOVES.entries()) {
    await seats[turn % 2].until((match) => match.turn === turn + 1);
    boards.push((await seats[turn % 2].move({ x: column, y: row })).view.board);
  }
  for (const row of [0, 3, 6]) {
    console.log(`  ${boards.map((board) => [...board.slice(row, row + 3)].join(" ")).join("    ")}`);
  }
  console.log(`\nBalances: X has ${await settledBalance(x)}, and O has ${await settledBalance(o)}.`);
}
