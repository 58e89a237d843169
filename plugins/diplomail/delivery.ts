import { v7 as orderedUuid } from "uuid";
import type { Message } from "../../contracts/diplomail.ts";
import type { Transaction } from "../../contracts/store.ts";
import type { Account } from "../../contracts/user.ts";
import { conflict, unlessMissing } from "../kit/errors.ts";
import { meter } from "../kit/metrics.ts";
import { notify } from "../kit/notify.ts";
import type { Campaign } from "./campaigns.ts";
import type { Deps } from "./deps.ts";
import {
  DIPLOMAIL,
  foldersOf,
  GAMES_WITH_MAIL,
  mailedEvents,
  messageCounts,
  type MessageRecord,
  messages,
  states,
  unreadMail,
} from "./records.ts";
import { previewOf, targetLanguage, type Wording } from "./text.ts";
import { queueTranslation } from "./translation.ts";
import { countUnread, findHidden, type Hidden, visibleCounts } from "./unread.ts";

/** A message that its sender is allowed to send. */
export interface Draft {
  campaign: Campaign;
  wording: Wording;
  from: Pick<Message, "kind" | "sender_kind" | "sender_user_id" | "sender_username">;
  broadcast_scope: Message["broadcast_scope"];
  recipient_ids: string[];
  sender_ip?: string;
  /** Drafts with the same key are delivered once. */
  event_key?: string;
}

interface Recipient {
  user_id: string;
  race_name?: string;
  /** Undefined for a former member whose account has been deleted. */
  account?: Account;
}

/** A draft with all that other services know of its recipients, so that nothing but the store can fail it now. */
interface Parcel extends Draft {
  recipients: Recipient[];
  hidden: Hidden;
}

const sent = meter.createCounter("diplomail.messages", { description: "In-game mail sent, by kind and sender kind" });

/** Looks a draft's recipients up. A draft to nobody is refused. */
export async function address(deps: Deps, draft: Draft): Promise<Parcel> {
  const { campaign: { members }, recipient_ids } = draft;
  if (recipient_ids.length === 0) throw conflict("the game has nobody to send this to");
  const reader = deps.store.read(DIPLOMAIL);
  const [recipients, unread] = await Promise.all([
    Promise.all(recipient_ids.map(async (user_id) => ({
      user_id,
      race_name: members.find((member) => member.user_id === user_id)?.race_name,
      account: (await unlessMissing(deps.users.get({ params: { user_id } })))?.user,
    }))),
    Promise.all(recipient_ids.map(async (userId) => await unreadMail.get(reader, userId) ?? [])),
  ]);
  return { ...draft, recipients, hidden: await findHidden(deps, unread.flat()) };
}

async function handTo(tx: Transaction, message: Message, recipient: Recipient, hidden: Hidden): Promise<void> {
  const { message_id, game_id, kind, sender_kind, subject, created_at } = message;
  const { user_id, race_name, account } = recipient;
  const { total, items } = visibleCounts(user_id, await countUnread(tx, user_id, message, 1), hidden);
  states.put(tx, [message_id, user_id], {
    user_id,
    recipient_user_name: account?.user_name ?? "",
    recipient_race_name: race_name,
    notified_at: account && created_at,
  });
  if (!account) return;
  notify(tx, {
    type: "diplomail.message.received",
    to: [user_id],
    key: `diplomail.message.received:${message_id}:${user_id}`,
    occurredAtMs: created_at,
    payload: {
      message_id,
      game_id,
      kind,
      sender_kind,
      subject,
      preview: previewOf(message.body),
      preview_lang: message.body_lang,
      unread_total: total,
      unread_game: items.find((item) => item.game_id === game_id)?.unread ?? 0,
    },
  });
}

function recordOf(parcel: Parcel, created_at: number): MessageRecord {
  const { campaign: { game: { game_id, game_name } }, from, wording, broadcast_scope, recipient_ids } = parcel;
  const message = {
    // Its order breaks ties between messages of one millisecond.
    message_id: orderedUuid(),
    game_id,
    game_name,
    ...from,
    ...wording,
    broadcast_scope,
    created_at,
    recipient_count: recipient_ids.length,
  };
  return { message, sender_ip: parcel.sender_ip ?? "", recipient_ids, languages: [], event_key: parcel.event_key };
}

/** Stores a message in one commit with its recipients' records, their pushes and its translation jobs. */
export function deliver(deps: Deps, parcel: Parcel): Promise<Message> {
  const { campaign: { game: { game_id } }, recipients, event_key } = parcel;
  return deps.store.transact(DIPLOMAIL, async (tx) => {
    const earlierId = event_key && await mailedEvents.get(tx, event_key);
    const earlier = earlierId && await messages.get(tx, earlierId);
    if (earlier) return earlier.message;

    let record = recordOf(parcel, deps.clock.now());
    const { message } = record;
    const [count = 0] = await Promise.all([
      messageCounts.get(tx, game_id),
      ...recipients.map((recipient) => handTo(tx, message, recipient, parcel.hidden)),
    ]);
    messages.put(tx, message.message_id, record);
    for (const folder of foldersOf(record)) tx.index(folder, message.message_id, message.created_at);
    messageCounts.put(tx, game_id, count + 1);
    if (count === 0) tx.index(GAMES_WITH_MAIL, game_id, message.created_at);
    if (event_key) mailedEvents.put(tx, event_key, message.message_id);
    for (const { account } of recipients) {
      const language = account && targetLanguage(message.body_lang, account.preferred_language);
      if (language && !record.languages.includes(language)) record = queueTranslation(deps, tx, record, language);
    }
    tx.afterCommit(() => sent.add(1, { kind: message.kind, sender_kind: message.sender_kind }));
    return message;
  }, { queueOn: game_id });
}

export async function post(deps: Deps, draft: Draft): Promise<Message> {
  return await deliver(deps, await address(deps, draft));
}
