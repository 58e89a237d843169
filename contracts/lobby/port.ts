import { allPages } from "../all-pages.ts";
import { type ApiOf, routePort } from "../port.ts";
import type { Membership } from "./enrollment.ts";
import type { GameStatus, InternalGame } from "./games.ts";
import { lobbyRoutes } from "./routes.ts";

/** What other plugins read of the lobby. Lists are paged, and an unknown game is a 404. */
export const lobbyPort = routePort("lobby", "lobby", {
  game: lobbyRoutes.internalGame,
  memberships: lobbyRoutes.internalMemberships,
  games: lobbyRoutes.adminListGames,
});
export type Lobby = ApiOf<typeof lobbyPort>;

/** Every game that has this status, newest first. */
export function allGames(lobby: Lobby, status: GameStatus): Promise<InternalGame[]> {
  return allPages((query) => lobby.games({ query: { ...query, status } }));
}

/** A game's memberships of every status, in order of joining. */
export function allMemberships(lobby: Lobby, game_id: string): Promise<Membership[]> {
  return allPages((query) => lobby.memberships({ params: { game_id }, query }));
}

/** The user ids of the members who are active. */
export function activeIds(members: Membership[]): string[] {
  return members.filter(({ status }) => status === "active").map(({ user_id }) => user_id);
}
