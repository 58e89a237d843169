import { mailRoutes as routes, type MalformedCommand } from "../../contracts/mail.ts";
import { type Endpoint, handle } from "../../contracts/route.ts";
import type { RejectionLog } from "../kit/rejections.ts";
import type { Deps } from "./deps.ts";
import { listDeliveries } from "./listing.ts";
import { deliverLoginCode } from "./login-codes.ts";
import { listAttempts, resend, showDelivery } from "./operator.ts";

export function mailEndpoints(deps: Deps, malformed: RejectionLog<MalformedCommand>): Endpoint[] {
  return [
    handle(routes.deliverLoginCode, ({ headers, body }) => deliverLoginCode(deps, headers["idempotency-key"], body)),
    handle(routes.list, ({ query }) => listDeliveries(deps, query)),
    handle(routes.get, ({ params }) => showDelivery(deps, params.delivery_id)),
    handle(routes.attempts, async ({ params }) => ({ items: await listAttempts(deps, params.delivery_id) })),
    handle(routes.resend, async ({ params }) => ({ delivery_id: await resend(deps, params.delivery_id) })),
    handle(routes.malformedCommands, ({ query }) => malformed.page(query)),
  ];
}
