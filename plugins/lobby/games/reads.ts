import type { Game, GameStatus, InternalGame } from "../../../contracts/lobby.ts";
import type { Page, PageQuery } from "../../../contracts/paging.ts";
import type { Reader } from "../../../contracts/store.ts";
import { mergedWith } from "../../kit/paging.ts";
import { pageRecords } from "../indexes.ts";
import { type Caller, requireInsider, shownTo } from "./access.ts";
import { ALL_GAMES, campaigns, gamesIn, gamesOf, LISTED_GAMES, listedTo, loadCampaign } from "./records.ts";
import { isOpenToAll } from "./rules.ts";

export async function readGame(reader: Reader, caller: Caller, gameId: string): Promise<InternalGame> {
  const { game } = await loadCampaign(reader, gameId);
  if (!isOpenToAll(game)) await requireInsider(reader, game, caller);
  return game;
}

/** The public games past their draft and the user's private ones, without those that were cancelled. */
export function listVisibleGames(reader: Reader, user: string, query: PageQuery): Promise<Page<Game>> {
  const both = mergedWith(reader, listedTo(user));
  return pageRecords(both, query, LISTED_GAMES, campaigns, ({ game }) => shownTo(user, game));
}

export function listOwnGames(reader: Reader, user: string, query: PageQuery): Promise<Page<Game>> {
  return pageRecords(reader, query, gamesOf(user), campaigns, ({ game }) => shownTo(user, game));
}

export function listAllGames(reader: Reader, query: PageQuery & { status?: GameStatus }): Promise<Page<InternalGame>> {
  return pageRecords(reader, query, query.status ? gamesIn(query.status) : ALL_GAMES, campaigns, ({ game }) => game);
}
