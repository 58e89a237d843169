import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "../../../contracts/client/mod.ts";
import type { InternalGame } from "../../../contracts/lobby.ts";
import type { MatchSummary } from "../../../contracts/matches.ts";
import { eventually } from "../../../tests/support/eventually.ts";
import { listAll, ok } from "../../../tests/support/http.ts";
import { gameSettings, LOBBY } from "../../../tests/support/lobby-desk.ts";
import type { ServerProcess } from "../../../tests/support/process.ts";
import { cpuMs, inParallel, percentile, timeOf } from "../measure.ts";
import type { Scenario } from "../scenario.ts";
import { seatPairs, signInMany, startNineCells, type Table } from "../tables.ts";

const MINUTE = 60_000;
const SEATS = 4;
/** What a paid plan allows. */
const GAMES_A_PLAYER = 10;
const POLL_MS = 250;

const runningGames = (server: ServerProcess): Promise<InternalGame[]> =>
  listAll(server.internal, `${LOBBY}/games?status=running`);

async function enroll({ internal }: ServerProcess, players: Client[]): Promise<string> {
  const settings = gameSettings({ game_type: "public", turn_schedule: "* * * * *" });
  const { game_id } = await ok(internal(`POST ${LOBBY}/games`, settings));
  const order = (command: string): Promise<unknown> => ok(internal(`POST ${LOBBY}/games/${game_id}/${command}`));
  await order("open-enrollment");
  for (const player of players) {
    const { application_id } = await player.call("POST /api/v1/lobby/games/{game_id}/applications", {
      params: { game_id },
      body: { race_name: String(player.userId).slice(0, 30) },
    });
    await order(`applications/${application_id}/approve`);
  }
  await order("ready-to-start");
  return game_id;
}

/** Waits for a minute at whose start every campaign is due, and gives it with the turn that each is in. */
function awaitCommonDeadline(server: ServerProcess, count: number): Promise<[number, Map<string, number>]> {
  return eventually(async () => {
    await sleep(1000);
    const matches = await listAll<MatchSummary>(
      server.internal,
      "/api/v1/internal/matches?status=active&router=frontier",
    );
    const due = Math.ceil(Date.now() / MINUTE) * MINUTE;
    assert.equal(matches.filter(({ deadline_ms }) => deadline_ms === due).length, count);
    return [due, new Map(matches.map(({ match_id, turn }) => [match_id, turn]))];
  }, 5 * MINUTE);
}

/** Plays at 20 moves a second or less until `signal` aborts, and gives the time of each that ends after `from`. */
async function keepPlaying(table: Table, from: number, signal: AbortSignal): Promise<number[]> {
  const times: number[] = [];
  for (let move = 0; !signal.aborted; move++) {
    const ms = await timeOf(() => table[move % 2].move({ cell: move % 9 }));
    if (Date.now() >= from) times.push(ms);
    await sleep(50);
  }
  return times;
}

/** The seconds from `due` until `done` is true. */
async function secondsUntil(due: number, done: () => Promise<boolean>): Promise<number> {
  while (!await done()) {
    assert.ok(Date.now() < due + 5 * MINUTE, "the campaigns did not catch up");
    await sleep(POLL_MS);
  }
  return (Date.now() - due) / 1000;
}

export default {
  about: "1,000 frontier campaigns of four players, without orders, due at once while 20 quick matches go on",
  async run({ store, quick }) {
    const [count, quickMatches] = quick ? [20, 2] : [1000, 20];
    await using server = await startNineCells(store, {
      USERSERVICE_DEFAULT_PLAN: "paid_lifetime",
      MAIL_SMTP_MODE: "stub",
    });
    const groups = count / GAMES_A_PLAYER;
    using clients = await signInMany(server, groups * SEATS);
    const games = await inParallel(
      count,
      32,
      (at) => enroll(server, clients.slice(at % groups * SEATS).slice(0, SEATS)),
    );
    await inParallel(count, 32, (at) => ok(server.internal(`POST ${LOBBY}/games/${games[at]}/start`)));
    const tables = await seatPairs(server, clients.slice(0, 2 * quickMatches), 90_000);
    const [due, turns] = await awaitCommonDeadline(server, count);

    const ended = new AbortController();
    const playing = Promise.all(tables.map((table) => keepPlaying(table, due, ended.signal)));
    await sleep(due - Date.now());
    const cpuBefore = cpuMs(server.pid);
    const resolved = await secondsUntil(due, async () => {
      // A match's `turn` counts from 1 and the lobby's from 0, so they meet once the turn has been resolved.
      const caughtUp = (game: InternalGame): boolean => game.current_turn >= Number(turns.get(game.game_id));
      return (await runningGames(server)).filter(caughtUp).length === count;
    });
    const cpuSeconds = (cpuMs(server.pid) - cpuBefore) / 1000;
    const notified = await secondsUntil(due, async () => {
      const { items } = await ok(server.internal("GET /api/v1/internal/streams"));
      return items.every(({ pending, lag }: { pending: number; lag: number }) => pending + lag === 0);
    });
    ended.abort();
    const moves = (await playing).flat();
    return [
      { name: "until the lobby shows every new turn", value: resolved, unit: "s", target: { atMost: 60 } },
      { name: "server CPU until then", value: cpuSeconds, unit: "s" },
      { name: "until every stream is read to its end", value: notified, unit: "s" },
      { name: "quick moves meanwhile", value: moves.length / notified, unit: "a second" },
      { name: "p99 quick move meanwhile", value: percentile(moves, 0.99), unit: "ms" },
    ];
  },
} satisfies Scenario;
