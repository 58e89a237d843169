import { InboxItem } from "../../contracts/notification.ts";
import type { Page, PageQuery } from "../../contracts/paging.ts";
import type { IndexEntry, Transaction } from "../../contracts/store.ts";
import { batchesOf } from "../kit/batches.ts";
import { notFound } from "../kit/errors.ts";
import { pageIndex } from "../kit/paging.ts";
import { entryTime } from "../kit/streams.ts";
import type { Deps } from "./deps.ts";
import { EXPIRING, inboxItems, inboxOf, NOTIFICATION, notifications, type StoredItem, unreadOf } from "./records.ts";

const MARKED_AT_ONCE = 200;

// An inbox is in the stream's order, whichever intent was accepted first: by the time in the id, then by its counter.
const memberOf = (id: string): string => id.replace(/\d+$/, (counter) => counter.padStart(8, "0"));
const idOf = (member: string): string => member.replace(/-0+(?=\d)/, "-");

export function addToInbox(tx: Transaction, user: string, item: StoredItem): void {
  const id = item.notification_id;
  inboxItems.put(tx, [user, id], item, item.expires_at_ms);
  for (const index of [inboxOf(user), unreadOf(user)]) tx.index(index, memberOf(id), entryTime(id));
}

export async function listInbox(
  { store }: Deps,
  user: string,
  { unread = false, ...query }: PageQuery & { unread?: boolean },
): Promise<Page<InboxItem> & { unread_count: number }> {
  const reader = store.read(NOTIFICATION);
  const load = async ({ member }: IndexEntry): Promise<InboxItem | undefined> => {
    const item = await inboxItems.get(reader, [user, idOf(member)]);
    return item && InboxItem.parse(item);
  };
  const [page, unread_count] = await Promise.all([
    pageIndex(reader, query, { index: unread ? unreadOf(user) : inboxOf(user), filters: unread, load }),
    // Counted, not kept in a record: every intent for a busy player would have to queue up for that record.
    reader.count(unreadOf(user)),
  ]);
  return { ...page, unread_count };
}

function stamp({ clock }: Deps, tx: Transaction, user: string, item: StoredItem): StoredItem {
  const read = { ...item, read_at_ms: clock.now() };
  inboxItems.put(tx, [user, item.notification_id], read, item.expires_at_ms);
  tx.unindex(unreadOf(user), memberOf(item.notification_id));
  return read;
}

export function markRead(deps: Deps, user: string, id: string): Promise<InboxItem> {
  return deps.store.transact(NOTIFICATION, async (tx) => {
    const item = await inboxItems.get(tx, [user, id]);
    if (!item) throw notFound("notification not found");
    return InboxItem.parse(item.read_at_ms === undefined ? stamp(deps, tx, user, item) : item);
  });
}

/** Marks what is unread now, a batch a commit, and gives how many that was. */
export async function markAllRead(deps: Deps, user: string): Promise<number> {
  let marked = 0;
  const query = { limit: MARKED_AT_ONCE, reverse: true };
  for await (const members of batchesOf(deps.store.read(NOTIFICATION), unreadOf(user), query)) {
    marked += await deps.store.transact(NOTIFICATION, async (tx) => {
      const items = await Promise.all(members.map((member) => inboxItems.get(tx, [user, idOf(member)])));
      const unread = items.flatMap((item) => item && item.read_at_ms === undefined ? item : []);
      for (const item of unread) stamp(deps, tx, user, item);
      return unread.length;
    });
  }
  return marked;
}

/** Takes a notification whose time is up out of every inbox. The items themselves expire with it. */
export function removeExpired({ store }: Deps, id: string): Promise<void> {
  return store.transact(NOTIFICATION, async (tx) => {
    for (const user of (await notifications.get(tx, id))?.inboxes ?? []) {
      for (const index of [inboxOf(user), unreadOf(user)]) tx.unindex(index, memberOf(id));
    }
    notifications.delete(tx, id);
    tx.unindex(EXPIRING, id);
  });
}
