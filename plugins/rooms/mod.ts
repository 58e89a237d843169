import { z } from "zod";
import { matchHostPort, routersPort } from "../../contracts/matches.ts";
import { definePlugin, type Worker } from "../../contracts/plugin.ts";
import { ratingsPort } from "../../contracts/ratings.ts";
import { usersPort } from "../../contracts/user.ts";
import { ECONOMY, walletPort } from "../../contracts/wallet.ts";
import { duration, flag } from "../kit/settings.ts";
import { dueWorker } from "../kit/workers.ts";
import { clearOut } from "./closing.ts";
import { closeDefaultRooms, defaultRoomKeeper, openDefaultRooms } from "./default-rooms.ts";
import type { Deps } from "./deps.ts";
import { Desk } from "./desk.ts";
import type { LaneId } from "./lanes.ts";
import { evictDeparted } from "./leave.ts";
import { CLOSINGS_DUE, LANES_DUE, STARTS_DUE } from "./records.ts";
import { attendLane } from "./review.ts";
import { roomEndpoints } from "./routes.ts";
import { startLate } from "./start.ts";

/** Seats queued players at tables, as each room's router says, and starts their matches. */
export const rooms = definePlugin({
  name: "rooms",
  settings: z.object({
    ROOMS_DEFAULTS: flag.prefault("on")
      .describe("Whether each loaded router gets a public, rated room whose id is its name"),
    ROOMS_QUEUE_TTL: duration.prefault("10m")
      .describe("How long a ticket waits before it lapses and is refunded; 7 days on clocks of an hour or more"),
  }),
  needs: { users: usersPort, wallet: walletPort, ratings: ratingsPort, routers: routersPort, matches: matchHostPort },
  setup({ settings, ports, store, clock, log }) {
    const deps: Deps = {
      store,
      clock,
      log,
      ...ports,
      desk: new Desk(store),
      queueTtlMs: settings.ROOMS_QUEUE_TTL,
      wakeLanes: (atMs) => laneWorker.wake(atMs),
    };
    const laneWorker = dueWorker(deps, {
      name: "attend to waiting tables",
      partition: ECONOMY,
      index: LANES_DUE,
      concurrency: 64,
      run: ({ member }) => attendLane(deps, ...JSON.parse(member) as LaneId),
    });
    const workers: Worker[] = [
      laneWorker,
      dueWorker(deps, {
        name: "start sealed tables",
        partition: ECONOMY,
        index: STARTS_DUE,
        pollMs: 1000,
        run: ({ member }) => startLate(deps, member),
      }),
      dueWorker(deps, {
        name: "clear out closed rooms",
        partition: ECONOMY,
        index: CLOSINGS_DUE,
        pollMs: 5000,
        run: ({ member }) => clearOut(deps, member),
      }),
    ];
    return {
      routes: roomEndpoints(deps),
      workers: settings.ROOMS_DEFAULTS ? [...workers, defaultRoomKeeper(deps)] : workers,
      consumers: [evictDeparted(deps)],
      start: () => settings.ROOMS_DEFAULTS ? openDefaultRooms(deps) : closeDefaultRooms(deps),
    };
  },
});
