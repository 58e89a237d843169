import { api } from "../../contracts/api.ts";
import { sessionEvents } from "../../contracts/auth.ts";
import { clientEvents } from "../../contracts/gateway.ts";
import { geoObservations } from "../../contracts/geo.ts";
import { gmLobbyEvents, jobResults, lobbyGameEvents, startJobs, stopJobs } from "../../contracts/lobby.ts";
import { deliveryCommands } from "../../contracts/mail.ts";
import { listingUpdates, matchEvents, matchResults } from "../../contracts/matches.ts";
import { notificationIntents } from "../../contracts/notification.ts";
import type { Route } from "../../contracts/route.ts";
import type { Stream } from "../../contracts/stream.ts";
import { userDomainEvents, userLifecycleEvents } from "../../contracts/user.ts";

/** A route under its plugin's name and its own. */
export interface NamedRoute {
  plugin: string;
  name: string;
  route: Route;
}

/** The routes of the bundled plugins, wherever they run. */
export const bundledRoutes: NamedRoute[] = Object.entries(api).flatMap(([plugin, routes]) =>
  Object.entries<Route>(routes).map(([name, route]) => ({ plugin, name, route }))
);

/** The bundled routes, and those of `others` that are not among them and answer in JSON. */
export function routesWith(others: Route[]): NamedRoute[] {
  const added = others.filter((route) => route.reply && !bundledRoutes.some((known) => known.route === route));
  return [
    ...bundledRoutes,
    ...added.map((route) => ({
      plugin: "other",
      name: `${route.kind} ${route.method} ${route.path}`.toLowerCase(),
      route,
    })),
  ];
}

/** The streams of the bundled plugins. */
export const bundledStreams: Stream[] = [
  sessionEvents,
  clientEvents,
  geoObservations,
  userLifecycleEvents,
  userDomainEvents,
  matchResults,
  matchEvents,
  listingUpdates,
  startJobs,
  stopJobs,
  jobResults,
  gmLobbyEvents,
  lobbyGameEvents,
  notificationIntents,
  deliveryCommands,
];
