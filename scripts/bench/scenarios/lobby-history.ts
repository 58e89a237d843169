import assert from "node:assert/strict";
import { enrollmentAutomation } from "../../../plugins/lobby/enrollment/closing.ts";
import { tick } from "../../../plugins/lobby/ticks.ts";
import { createLogger } from "../../../services/host/logger.ts";
import { ok, type Send } from "../../../tests/support/http.ts";
import { startLobby } from "../../../tests/support/lobby.ts";
import type { DeskUser } from "../../../tests/support/lobby-desk.ts";
import { newStore } from "../../../tests/support/stores.ts";
import { inParallel, median, timeOf } from "../measure.ts";
import type { Figure, Scenario } from "../scenario.ts";

type Lobby = Awaited<ReturnType<typeof startLobby>>;

const PLAYERS = 20;
/** Games played at once: five for each player, who may be in ten. */
const WAVE = 100;
const DUE = 20;

async function enrolled(lobby: Lobby, player: DeskUser): Promise<string> {
  const id = await lobby.open({ min_players: 1, max_players: 1, start_gap_players: 0 });
  await lobby.join(id, player);
  return id;
}

/** Takes games through their whole life, by the lobby's routes and streams. */
async function addHistory(lobby: Lobby, players: DeskUser[], games: number): Promise<void> {
  for (let done = 0; done < games; done += WAVE) {
    const ids = await inParallel(WAVE, WAVE, (at) => enrolled(lobby, players[at % PLAYERS]));
    await Promise.all(ids.map(async (game_id) => {
      await lobby.order(game_id, "ready-to-start", "start");
      await lobby.server.append("runtime:job_results", { game_id, ...lobby.success });
    }));
    await lobby.settled();
    const end = {
      event_type: "game_finished",
      runtime_status: "finished",
      final_turn_number: "1",
      finished_at_ms: `${Date.now()}`,
    };
    await Promise.all(ids.map((game_id) => lobby.server.append("gm:lobby_events", { game_id, ...end })));
    await lobby.settled();
    for (const { status } of await Promise.all(ids.map(lobby.game))) assert.equal(status, "finished");
  }
}

/** What is timed on a lobby with this many finished games: each probe gives its own time in milliseconds. */
async function probesOf(lobby: Lobby, games: number, pageSize: number): Promise<Record<string, () => Promise<number>>> {
  const players = await lobby.users(PLAYERS);
  await addHistory(lobby, players, games);
  const page = (send: Send, path: string) => (): Promise<number> =>
    timeOf(async () => assert.equal((await ok(send(`GET ${path}?page_size=${pageSize}`))).items.length, pageSize));
  const log = createLogger({ level: "warn", format: "text", write: console.error });
  const timeTick = (): Promise<number> =>
    timeOf(() => tick({ store: lobby.server.store, clock: lobby.clock, log }, enrollmentAutomation));
  return {
    "/games": page(players[0].send, "/games"),
    "/my/games": page(players[0].send, "/my/games"),
    "/my/applications": page(players[0].send, "/my/applications"),
    "an admin's /games": page(lobby.admin, "/games"),
    "an idle tick": timeTick,
    async [`a tick that closes ${DUE}`]() {
      const due = await inParallel(DUE, DUE, (at) => enrolled(lobby, players[at]));
      const ms = await timeTick();
      for (const { status } of await Promise.all(due.map(lobby.game))) assert.equal(status, "ready_to_start");
      await Promise.all(due.map((id) => lobby.order(id, "cancel")));
      return ms;
    },
  };
}

export default {
  about: "the lobby's list pages of 50 and its automation tick, with 10,000 finished games against 1,000",
  async run({ engine, store, quick }) {
    const [few, many, rounds, pageSize] = quick ? [100, 200, 6, 5] : [1000, 10_000, 100, 50];
    // Each tick is called, and timed, from here: the worker's own interval never passes.
    const options = { env: { LOBBY_ENROLLMENT_AUTOMATION_INTERVAL: "24h" } };
    await using otherStore = await newStore(engine);
    await using young = await startLobby(otherStore, options);
    await using old = await startLobby(store, options);
    const [ofYoung, ofOld] = await Promise.all([probesOf(young, few, pageSize), probesOf(old, many, pageSize)]);

    const figures: Figure[] = [];
    for (const name of Object.keys(ofOld)) {
      // The two take turns, so that warming up and a busy machine weigh on both alike.
      const pairs = await inParallel(rounds, 1, async () => [await ofYoung[name](), await ofOld[name]()]);
      const [withFew, withMany] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
      figures.push(
        { name: `${name}, with ${many} games`, value: withMany, unit: "ms" },
        { name: `${name}, against ${few}`, value: withMany / withFew, unit: "times", target: { atMost: 1.5 } },
      );
    }
    return figures;
  },
} satisfies Scenario;
