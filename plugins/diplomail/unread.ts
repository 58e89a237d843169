import type { Message, UnreadCounts } from "../../contracts/diplomail.ts";
import { activeIds, allMemberships } from "../../contracts/lobby.ts";
import type { Transaction } from "../../contracts/store.ts";
import { unlessMissing } from "../kit/errors.ts";
import type { Deps } from "./deps.ts";
import { DIPLOMAIL, type Unread, unreadMail } from "./records.ts";

/** Whether a user's personal mail in a game is hidden from them. */
export type Hidden = (gameId: string, userId: string) => boolean;

const byName = new Intl.Collator("en").compare;

/** Counts a message into, or out of, a user's unread mail, and gives what is then unread. */
export async function countUnread(tx: Transaction, userId: string, message: Message, step: 1 | -1): Promise<Unread[]> {
  const { game_id, game_name, kind } = message;
  const before = await unreadMail.get(tx, userId) ?? [];
  const game = { game_id, personal: 0, admin: 0, ...before.find((row) => row.game_id === game_id), game_name };
  game[kind] += step;
  const after = [...before.filter((row) => row.game_id !== game_id), ...game.personal + game.admin > 0 ? [game] : []];
  if (after.length > 0) unreadMail.put(tx, userId, after);
  else unreadMail.delete(tx, userId);
  return after;
}

/** Asks the lobby which of the games with unread personal mail among `unread` their readers have left. */
export async function findHidden({ lobby }: Deps, unread: Unread[]): Promise<Hidden> {
  const gameIds = new Set(unread.filter(({ personal }) => personal > 0).map(({ game_id }) => game_id));
  const active = new Map<string, string[]>();
  await Promise.all([...gameIds].map(async (gameId) => {
    active.set(gameId, activeIds(await unlessMissing(allMemberships(lobby, gameId)) ?? []));
  }));
  return (gameId, userId) => active.get(gameId)?.includes(userId) === false;
}

/** What a user sees of their unread mail. */
export function visibleCounts(userId: string, unread: Unread[], hidden: Hidden): UnreadCounts {
  const items = unread
    .map(({ game_id, game_name, personal, admin }) => ({
      game_id,
      game_name,
      unread: admin + (hidden(game_id, userId) ? 0 : personal),
    }))
    .filter(({ unread }) => unread > 0)
    .sort((a, b) => byName(a.game_name, b.game_name) || byName(a.game_id, b.game_id));
  return { total: items.reduce((sum, { unread }) => sum + unread, 0), items };
}

export async function unreadCounts(deps: Deps, userId: string): Promise<UnreadCounts> {
  const unread = await unreadMail.get(deps.store.read(DIPLOMAIL), userId) ?? [];
  return visibleCounts(userId, unread, await findHidden(deps, unread));
}
