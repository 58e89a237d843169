import type { Channel, DeadRoute, InboxItem } from "../../contracts/notification.ts";
import { keyOf, records } from "../kit/records.ts";
import type { Trace } from "../kit/tracing.ts";

export const NOTIFICATION = "notification";

/** The consumer group of the intents. */
export const GROUP = "notification";

/** What an accepted intent says. Its id is that of its stream entry. */
export interface Notice extends Omit<InboxItem, "read_at_ms"> {
  accepted_at_ms: number;
}

/** A user, or an admin's address. */
export interface Recipient {
  /** `user:<user_id>` or `email:<address>`. */
  ref: string;
  user_id?: string;
  email: string;
  locale: string;
}

/** One channel to one recipient. */
export interface Route {
  notice: Notice;
  channel: Channel;
  recipient: Recipient;
}

export const routeIdOf = ({ channel, recipient }: Route): string => `${channel}:${recipient.ref}`;

/** Names a route in the indexes below, and to the gateway and the mail service. */
export const fullIdOf = (route: Route): string => `${route.notice.notification_id}/${routeIdOf(route)}`;

/** A route that is neither published nor skipped: `pending` with no failures, `failed` with some, or a dead letter. */
export interface OpenRoute extends Route {
  failures: number;
  /** A dead letter has none. */
  due_at_ms?: number;
  trace: Trace;
}

/** By full id. A route's record goes in the commit that publishes it, so that no node can publish it again. */
export const openRoutes = records<OpenRoute>("route");
export const DUE_ROUTES = "due-routes";

/** By full id; the index is by time of creation. */
export const deadRoutes = records<DeadRoute>("dead-letter");
export const DEAD_ROUTES = "dead-letters";

/** By id: all that an intent led to. Retention removes it, together with its places in the inboxes. */
export const notifications = records<{ route_ids: string[]; inboxes: string[] }>("notification");
export const EXPIRING = "expiring";

/** The fingerprint of what was accepted, by producer and idempotency key. */
export const receipts = records<string>("receipt");

/** An inbox item, with the expiry that it keeps when it is rewritten. */
export type StoredItem = InboxItem & { expires_at_ms: number };

/** By user and notification. */
export const inboxItems = records<StoredItem>("item");
export const inboxOf = (user: string): string => keyOf("inbox", user);
export const unreadOf = (user: string): string => keyOf("unread", user);

/** The channels that a user has turned on or off for one type. */
export type Choice = Partial<Record<Channel, boolean>>;

/** By user: their choices, by type. */
export const preferences = records<Record<string, Choice | undefined>>("preferences");
