import type { InboxEntry, Message, SentMessage } from "../../contracts/diplomail.ts";
import { activeIds } from "../../contracts/lobby.ts";
import type { Page, PageQuery } from "../../contracts/paging.ts";
import type { Reader, Transaction } from "../../contracts/store.ts";
import { conflict, hasStatus, messageOf, notFound, unlessMissing } from "../kit/errors.ts";
import { pageIndex } from "../kit/paging.ts";
import { membersOf } from "./campaigns.ts";
import type { Deps } from "./deps.ts";
import { DIPLOMAIL, folders, type MessageRecord, messages, states, translations } from "./records.ts";
import { targetLanguage } from "./text.ts";
import { queueTranslation } from "./translation.ts";
import { countUnread } from "./unread.ts";

/** One user's mail in one game. */
export interface Mailbox {
  game_id: string;
  user_id: string;
  /** Anyone who is not an active member sees only `admin` mail. */
  active: boolean;
  /** The user's preferred language, if there is a translator. */
  language?: string;
}

/** A message as it is stored for its reader, and what their fetching it has still to write. */
interface Found {
  record: MessageRecord;
  entry: InboxEntry;
  missingLanguage?: string;
}

/** Gives undefined in place of a 503: reading mail does not depend on what `work` adds to it. */
async function ifAvailable<T>({ log }: Deps, what: string, work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (!hasStatus(error, 503)) throw error;
    log.warn(`mail was read without ${what}`, { cause: messageOf(error.cause) });
    return undefined;
  }
}

export async function openMailbox(deps: Deps, game_id: string, user_id: string): Promise<Mailbox> {
  const [members, found] = await Promise.all([
    membersOf(deps.lobby, game_id),
    deps.translator && ifAvailable(deps, "its translation", unlessMissing(deps.users.get({ params: { user_id } }))),
  ]);
  return { game_id, user_id, active: activeIds(members).includes(user_id), language: found?.user.preferred_language };
}

function shows({ game_id, active }: Mailbox, message: Message): boolean {
  return message.game_id === game_id && (active || message.kind === "admin");
}

async function find(reader: Reader, mailbox: Mailbox, id: string): Promise<Found | undefined> {
  const [record, state] = await Promise.all([messages.get(reader, id), states.get(reader, [id, mailbox.user_id])]);
  if (!record || !state || !shows(mailbox, record.message)) return undefined;
  const entry = { ...record.message, ...state };
  const language = mailbox.language && targetLanguage(entry.body_lang, mailbox.language);
  if (!language) return { record, entry };
  const translation = await translations.get(reader, [id, language]);
  if (translation?.status !== "done") return { record, entry, missingLanguage: translation ? undefined : language };
  const { subject: translated_subject, body: translated_body } = translation;
  return { record, entry: { ...entry, translated_subject, translated_body, translation_lang: language } };
}

/** Sets one of a recipient's times, unless it is set already. */
async function stamp(
  tx: Transaction,
  entry: InboxEntry,
  field: "delivered_at" | "read_at" | "deleted_at",
  now: number,
): Promise<InboxEntry> {
  const id = [entry.message_id, entry.user_id];
  const state = await states.get(tx, id);
  if (!state || state[field] !== undefined) return entry;
  states.put(tx, id, { ...state, [field]: now });
  return { ...entry, [field]: now };
}

/** Fetches an entry within `tx`: marks it delivered, and queues its translation if that is missing. */
async function fetchEntry(deps: Deps, tx: Transaction, mailbox: Mailbox, id: string): Promise<InboxEntry> {
  const found = await find(tx, mailbox, id);
  if (!found) throw notFound("message not found");
  if (found.missingLanguage) queueTranslation(deps, tx, found.record, found.missingLanguage);
  return await stamp(tx, found.entry, "delivered_at", deps.clock.now());
}

/** What its reader is shown of a message. Only a fetch that has something to write runs a transaction. */
async function show(deps: Deps, mailbox: Mailbox, { entry, missingLanguage }: Found): Promise<InboxEntry> {
  if (entry.delivered_at !== undefined && !missingLanguage) return entry;
  const fetched = deps.store.transact(DIPLOMAIL, (tx) => fetchEntry(deps, tx, mailbox, entry.message_id));
  return await ifAvailable(deps, "recording its delivery", unlessMissing(fetched)) ?? entry;
}

export async function listInbox(deps: Deps, mailbox: Mailbox, query: PageQuery): Promise<Page<InboxEntry>> {
  const reader = deps.store.read(DIPLOMAIL);
  const page = await pageIndex(reader, query, {
    index: folders.inbox(mailbox.game_id, mailbox.user_id),
    load: ({ member }) => find(reader, mailbox, member),
  });
  return { ...page, items: await Promise.all(page.items.map((found) => show(deps, mailbox, found))) };
}

export async function getEntry(deps: Deps, mailbox: Mailbox, messageId: string): Promise<InboxEntry> {
  const found = await find(deps.store.read(DIPLOMAIL), mailbox, messageId);
  if (!found) throw notFound("message not found");
  return await show(deps, mailbox, found);
}

export function markRead(deps: Deps, mailbox: Mailbox, messageId: string): Promise<InboxEntry> {
  return deps.store.transact(DIPLOMAIL, async (tx) => {
    const entry = await fetchEntry(deps, tx, mailbox, messageId);
    if (entry.read_at === undefined) await countUnread(tx, mailbox.user_id, entry, -1);
    return await stamp(tx, entry, "read_at", deps.clock.now());
  });
}

export function deleteEntry(deps: Deps, mailbox: Mailbox, messageId: string): Promise<InboxEntry> {
  return deps.store.transact(DIPLOMAIL, async (tx) => {
    const entry = await fetchEntry(deps, tx, mailbox, messageId);
    if (entry.read_at === undefined) throw conflict("a message must be read before it is deleted");
    tx.unindex(folders.inbox(mailbox.game_id, mailbox.user_id), messageId);
    return await stamp(tx, entry, "deleted_at", deps.clock.now());
  });
}

export function listSent({ store }: Deps, mailbox: Mailbox, query: PageQuery): Promise<Page<SentMessage>> {
  const reader = store.read(DIPLOMAIL);
  return pageIndex(reader, query, {
    index: folders.sent(mailbox.game_id, mailbox.user_id),
    async load({ member }) {
      const record = await messages.get(reader, member);
      if (!record || !shows(mailbox, record.message)) return undefined;
      const { message, recipient_ids } = record;
      return message.broadcast_scope === "single" ? { ...message, recipient_user_id: recipient_ids[0] } : message;
    },
  });
}
