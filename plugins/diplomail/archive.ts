import type { AuditedMessage, MessageQuery } from "../../contracts/diplomail.ts";
import type { Game } from "../../contracts/lobby.ts";
import type { Page } from "../../contracts/paging.ts";
import type { Transaction } from "../../contracts/store.ts";
import { batchesOf } from "../kit/batches.ts";
import { unlessMissing } from "../kit/errors.ts";
import { pageIndex } from "../kit/paging.ts";
import type { Deps } from "./deps.ts";
import {
  DIPLOMAIL,
  DUE_TRANSLATIONS,
  folders,
  foldersOf,
  GAMES_WITH_MAIL,
  jobOf,
  mailedEvents,
  messageCounts,
  type MessageRecord,
  messages,
  states,
  translations,
} from "./records.ts";
import { countUnread } from "./unread.ts";

const DAY_MS = 86_400_000;

/** How many games are looked up, and how many messages erased in one commit, at a time. */
const BATCH = 50;

/** All mail that matches the filters, with who got it and what they did with it. */
export async function auditMessages({ store }: Deps, query: MessageQuery): Promise<Page<AuditedMessage>> {
  const { game_id, kind, sender_kind } = query;
  const onlyNotices = kind === "admin" || (sender_kind !== undefined && sender_kind !== "player");
  const reader = store.read(DIPLOMAIL);
  const page = await pageIndex(reader, query, {
    index: game_id ? folders.game(game_id) : onlyNotices ? folders.notices : folders.all,
    filters: { game_id, kind, sender_kind },
    async load({ member }) {
      const record = await messages.get(reader, member);
      const other = (kind && record?.message.kind !== kind) ||
        (sender_kind && record?.message.sender_kind !== sender_kind);
      return other ? undefined : record;
    },
  });
  const items = await Promise.all(page.items.map(async ({ message, sender_ip, recipient_ids }) => {
    const recipients = await Promise.all(recipient_ids.map((id) => states.get(reader, [message.message_id, id])));
    return { ...message, sender_ip, recipients: recipients.filter((state) => state !== undefined) };
  }));
  return { ...page, items };
}

async function erase(tx: Transaction, record: MessageRecord): Promise<void> {
  const { message, recipient_ids, languages, event_key } = record;
  const { message_id } = message;
  await Promise.all(recipient_ids.map(async (userId) => {
    const state = await states.get(tx, [message_id, userId]);
    if (state?.read_at === undefined) await countUnread(tx, userId, message, -1);
    states.delete(tx, [message_id, userId]);
  }));
  for (const language of languages) {
    translations.delete(tx, [message_id, language]);
    tx.unindex(DUE_TRANSLATIONS, jobOf(message_id, language));
  }
  for (const folder of foldersOf(record)) tx.unindex(folder, message_id);
  if (event_key) mailedEvents.delete(tx, event_key);
  messages.delete(tx, message_id);
}

/** Erases some of a game's messages in one commit, and gives how many. */
function eraseBatch({ store }: Deps, gameId: string): Promise<number> {
  return store.transact(DIPLOMAIL, async (tx) => {
    const count = await messageCounts.get(tx, gameId) ?? 0;
    const entries = await tx.range(folders.game(gameId), { limit: BATCH });
    const batch = await Promise.all(entries.map(({ member }) => messages.get(tx, member)));
    // One after another, since they count down the same users' unread mail.
    for (const record of batch) if (record) await erase(tx, record);
    if (count > entries.length) messageCounts.put(tx, gameId, count - entries.length);
    else {
      messageCounts.delete(tx, gameId);
      tx.unindex(GAMES_WITH_MAIL, gameId);
    }
    return entries.length;
  }, { queueOn: gameId });
}

function endOf({ status, finished_at, updated_at }: Game): number {
  return status === "finished" || status === "cancelled" ? finished_at ?? updated_at : Infinity;
}

/** Erases the mail of games that ended more than `days` ago. If it is cut off, the next purge goes on from there. */
export async function purge(deps: Deps, days: number): Promise<{ game_ids: string[]; messages_deleted: number }> {
  const cutoff = deps.clock.now() - days * DAY_MS;
  const purged = { game_ids: [] as string[], messages_deleted: 0 };
  for await (const ids of batchesOf(deps.store.read(DIPLOMAIL), GAMES_WITH_MAIL, { limit: BATCH })) {
    const games = ids.map((game_id) => unlessMissing(deps.lobby.game({ params: { game_id } })));
    for (const game of await Promise.all(games)) {
      if (!game || endOf(game) >= cutoff) continue;
      purged.game_ids.push(game.game_id);
      for (let erased = BATCH; erased === BATCH; purged.messages_deleted += erased) {
        erased = await eraseBatch(deps, game.game_id);
      }
    }
  }
  return purged;
}
