import { type Endpoint, handle } from "../../contracts/route.ts";
import { walletRoutes as routes } from "../../contracts/wallet.ts";
import { purseOf, readLedger } from "./accounts.ts";
import { audit } from "./audit.ts";
import type { Deps } from "./deps.ts";
import { grant } from "./grants.ts";
import { walletOf } from "./ledger.ts";

export function walletEndpoints(deps: Deps): Endpoint[] {
  return [
    handle(routes.mine, async ({ user }) => walletOf(await purseOf(deps, user))),
    handle(routes.myLedger, ({ user, query }) => readLedger(deps, user, query)),
    handle(routes.audit, () => audit(deps)),
    handle(routes.get, async ({ params }) => walletOf(await purseOf(deps, params.user_id))),
    handle(routes.ledger, ({ params, query }) => readLedger(deps, params.user_id, query)),
    handle(routes.grant, ({ params, body }) => grant(deps, params.user_id, body)),
  ];
}
