import type { GameStatus } from "../../contracts/lobby.ts";
import { plan } from "../../plugins/games/frontier/bot.ts";
import type frontier from "../../plugins/games/frontier/router.ts";
import type { View } from "../../plugins/games/frontier/view.ts";
import { poll, type ThrowawayServer, type Visitor } from "./throwaway.ts";

const RACES = ["Vela", "Orin", "Tessari"];
const LAST_TURN = 24;
const REPORT_EVERY = 4;

type Bot = Visitor & { race: string };
type GamePath = { game_id: string };
type Print = (line: string) => void;

async function untilStatus({ client }: Bot, params: GamePath, wanted: GameStatus): Promise<void> {
  await poll(
    `the campaign to be ${wanted}`,
    () => client.call("GET /api/v1/lobby/games/{game_id}", { params }),
    ({ status }) => status === wanted,
  );
}

async function enroll(owner: Bot, bots: Bot[], print: Print): Promise<GamePath> {
  const { game_id, game_name } = await owner.client.call("POST /api/v1/lobby/games", {
    body: {
      game_name: "The Orion Spur",
      game_type: "private",
      min_players: bots.length,
      max_players: bots.length,
      start_gap_hours: 24,
      start_gap_players: 1,
      enrollment_ends_at: Math.floor(Date.now() / 1000) + 86_400,
      turn_schedule: "0 18 1 1 *",
      target_engine_version: "1.0.0",
      router_config: { planets: 30, last_turn: LAST_TURN },
    },
  });
  const params = { game_id };
  await owner.client.call("POST /api/v1/lobby/games/{game_id}/open-enrollment", { params });
  print(`A bot drafts "${game_name}", a private campaign of frontier, and opens enrollment.`);

  for (const { race, client, userId } of bots) {
    const { invite_id } = await owner.client.call("POST /api/v1/lobby/games/{game_id}/invites", {
      params,
      body: { invitee_user_id: userId },
    });
    await client.call("POST /api/v1/lobby/games/{game_id}/invites/{invite_id}/redeem", {
      params: { game_id, invite_id },
      body: { race_name: race },
    });
    print(`  ${race} redeems an invite, and the name is reserved.`);
  }
  await owner.client.call("POST /api/v1/lobby/games/{game_id}/ready-to-start", { params });
  return params;
}

function holdingsIn({ planets, seat }: View): string {
  const own = planets.filter(({ owner }) => owner === seat);
  return `${own.length} / ${own.reduce((sum, { population }) => sum + population, 0)}`;
}

/** Each bot sends orders from its own view, and the owner forces the turn in place of waiting for the schedule. */
async function playTurns(owner: Bot, bots: Bot[], { game_id }: GamePath, print: Print): Promise<void> {
  const printRow = (cells: string[]): void => print(cells.map((cell) => cell.padStart(12)).join(""));
  const seats = bots.map(({ client }) => client.match<typeof frontier>(game_id));
  printRow(["turn", ...bots.map(({ race }) => race)]);
  for (;;) {
    const matches = await Promise.all(seats.map((seat) => seat.read()));
    const [{ view: { turn }, result }] = matches;
    if (result || turn % REPORT_EVERY === 0) printRow([`${turn}`, ...matches.map(({ view }) => holdingsIn(view))]);
    if (result) {
      const winners = bots.filter(({ userId }) => result.ranks?.[userId] === 1).map(({ race }) => race);
      return print(`\nThe campaign is won by ${winners.join(" and ")}.`);
    }
    for (const [at, { view, waiting_for }] of matches.entries()) {
      if (waiting_for.includes(bots[at].userId)) await seats[at].move({ orders: plan(view) });
    }
    await owner.client.call("POST /api/v1/matches/{match_id}/force-next-turn", { params: { match_id: game_id } });
  }
}

async function claimName({ race, client }: Bot, print: Print): Promise<void> {
  const { pending: [earned] } = await client.call("GET /api/v1/lobby/my/race-names");
  if (!earned) return print(`  ${race} did not grow, and the name is free again.`);
  const body = { race_name: earned.race_name, source_game_id: earned.source_game_id };
  const { race_name } = await client.call("POST /api/v1/lobby/race-names/register", { body });
  print(`  ${race_name} grew, and registers the race name for good.`);
}

/** Bots play a short campaign of frontier, from enrollment to a registered race name, through the public client alone. */
export async function playCampaignDemo(server: ThrowawayServer, print: Print = console.log): Promise<void> {
  const bots = await Promise.all(
    RACES.map(async (race) => ({ race, ...await server.signIn(`${race.toLowerCase()}@example.test`) })),
  );
  const [owner] = bots;

  const params = await enroll(owner, bots, print);
  await owner.client.call("POST /api/v1/lobby/games/{game_id}/start", { params });
  await untilStatus(owner, params, "running");
  print("The game master starts the match. Each race's planets / population:\n");
  await playTurns(owner, bots, params, print);
  await untilStatus(owner, params, "finished");
  for (const bot of bots) await claimName(bot, print);
}
