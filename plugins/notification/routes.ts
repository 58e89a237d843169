import { type MalformedIntent, notificationRoutes as routes } from "../../contracts/notification.ts";
import { type Endpoint, handle } from "../../contracts/route.ts";
import type { RejectionLog } from "../kit/rejections.ts";
import { listDeadLetters, replay } from "./dead-letters.ts";
import type { Deps } from "./deps.ts";
import { listInbox, markAllRead, markRead } from "./inbox.ts";
import { listPreferences, setPreference } from "./preferences.ts";

export function notificationEndpoints(deps: Deps, malformed: RejectionLog<MalformedIntent>): Endpoint[] {
  return [
    handle(routes.inbox, ({ user, query }) => listInbox(deps, user, query)),
    handle(routes.markRead, ({ user, params }) => markRead(deps, user, params.notification_id)),
    handle(routes.markAllRead, async ({ user }) => ({ marked: await markAllRead(deps, user) })),
    handle(routes.preferences, async ({ user }) => ({ items: await listPreferences(deps, user) })),
    handle(routes.setPreference, ({ user, params, body }) => setPreference(deps, user, params.notification_type, body)),
    handle(routes.malformedIntents, ({ query }) => malformed.page(query)),
    handle(routes.deadLetters, ({ query }) => listDeadLetters(deps, query)),
    handle(routes.replay, ({ params }) => replay(deps, params.notification_id, params.route_id)),
  ];
}
