import { gameMasterRoutes } from "../../contracts/game-master.ts";
import { lobbyGameEvents, lobbyPort, startJobs, stopJobs } from "../../contracts/lobby.ts";
import { matchEvents, matchHostPort, routersPort } from "../../contracts/matches.ts";
import { definePlugin } from "../../contracts/plugin.ts";
import { handle } from "../../contracts/route.ts";
import { consume } from "../../contracts/stream.ts";
import { dueWorker } from "../kit/workers.ts";
import { applyGameEvent, forceNextTurn, registerRuntime } from "./control.ts";
import type { Deps } from "./deps.ts";
import { startCampaign, stopCampaign } from "./jobs.ts";
import { CAMPAIGNS_DUE, GAME_MASTER } from "./records.ts";
import { checkCampaign } from "./recovery.ts";
import { report } from "./reports.ts";

const group = GAME_MASTER;

/** Runs each of the lobby's games as a match on a schedule, and reports its course. */
export const gameMaster = definePlugin({
  name: "game-master",
  needs: { lobby: lobbyPort, routers: routersPort, matches: matchHostPort },
  setup({ ports, store, clock, log }) {
    const deps: Deps = { store, clock, log, ...ports };
    return {
      routes: [
        handle(gameMasterRoutes.health, () => ({ status: "ok" as const })),
        handle(gameMasterRoutes.registerRuntime, async ({ params: { game_id } }) => {
          await registerRuntime(deps, game_id);
          return { game_id, runtime_status: "running" as const };
        }),
        handle(gameMasterRoutes.forceNextTurn, ({ params, user }) => forceNextTurn(deps, params.match_id, user)),
      ],
      consumers: [
        consume(startJobs, { group, handle: (job, { id }) => startCampaign(deps, job, id) }),
        consume(stopJobs, { group, handle: (job) => stopCampaign(deps, job) }),
        consume(lobbyGameEvents, { group, handle: (event, { id }) => applyGameEvent(deps, event, id) }),
        // The lobby keeps the first figures that it sees and the last turn, so reports must keep their order.
        consume(matchEvents, { group, ordered: true, handle: (event) => report(deps, event) }),
      ],
      workers: [dueWorker(deps, {
        name: "check campaigns for lost entries",
        partition: GAME_MASTER,
        index: CAMPAIGNS_DUE,
        pollMs: 5000,
        run: ({ member }) => checkCampaign(deps, member),
      })],
    };
  },
});
