import type { Message, RecipientState } from "../../contracts/diplomail.ts";
import { keyOf, records } from "../kit/records.ts";
import type { Trace } from "../kit/tracing.ts";

export const DIPLOMAIL = "diplomail";

/** A message, and the way to everything that is stored about it. */
export interface MessageRecord {
  message: Message;
  sender_ip: string;
  recipient_ids: string[];
  /** The languages that a translation has been queued for. */
  languages: string[];
  /** The lobby event that system mail answers. */
  event_key?: string;
}

/** By message id. */
export const messages = records<MessageRecord>("message");

/** By message id and user id. */
export const states = records<RecipientState>("state");

/** One user's unread mail in one game. The kinds are kept apart because a former member sees only `admin` mail. */
export interface Unread {
  game_id: string;
  game_name: string;
  personal: number;
  admin: number;
}

/** By user id: only the games in which something is unread. */
export const unreadMail = records<Unread[]>("unread");

/** How many messages a game has, by game id. It keeps a purge from dropping a game that has just got new mail. */
export const messageCounts = records<number>("message-count");

/** The id of the message that a lobby event has caused, by the event's key. */
export const mailedEvents = records<string>("mailed-event");

/** A translation that is still to be made. */
export interface TranslationJob {
  status: "queued";
  failures: number;
  due_at: number;
  trace: Trace;
}

type Translation = TranslationJob | { status: "done"; subject: string; body: string } | { status: "failed" };

/** By message id and language. */
export const translations = records<Translation>("translation");

/** The index of queued translations, by due time. */
export const DUE_TRANSLATIONS = "due-translations";

/** A translation's member in that index. */
export const jobOf = (messageId: string, language: string): string => `${messageId}/${language}`;

/** The index of the ids of games that have mail. */
export const GAMES_WITH_MAIL = "games";

/** Indexes of message ids by time of creation. */
export const folders = {
  all: "messages",
  notices: "admin-messages",
  game: (gameId: string): string => keyOf("game-messages", gameId),
  inbox: (gameId: string, userId: string): string => keyOf("inbox", gameId, userId),
  sent: (gameId: string, userId: string): string => keyOf("sent", gameId, userId),
};

/** Every folder that a message is put in when it is sent. */
export function foldersOf({ message: { game_id, kind, sender_user_id }, recipient_ids }: MessageRecord): string[] {
  return [
    folders.all,
    folders.game(game_id),
    ...kind === "admin" ? [folders.notices] : [],
    ...sender_user_id ? [folders.sent(game_id, sender_user_id)] : [],
    ...recipient_ids.map((userId) => folders.inbox(game_id, userId)),
  ];
}
