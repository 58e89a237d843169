import { activeIds, allMemberships } from "../../contracts/lobby.ts";
import type { MatchDetail } from "../../contracts/matches.ts";
import type { Deps } from "./deps.ts";

/** The user ids of a game's active members, in order of joining. */
export async function readRoster({ lobby }: Deps, gameId: string): Promise<string[]> {
  return activeIds(await allMemberships(lobby, gameId));
}

/** The players of a match who have not been removed from it. */
export function membersOf({ players, removed }: MatchDetail): string[] {
  return players.map(({ player }) => player).filter((player) => !removed.includes(player));
}

/** Removes from a match the players who are no longer on its game's roster. */
export async function followRoster({ matches }: Deps, match: MatchDetail, roster: string[]): Promise<void> {
  const active = new Set(roster);
  for (const player of membersOf(match)) if (!active.has(player)) await matches.remove(match.match_id, player);
}
