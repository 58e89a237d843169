import type { Page, PageQuery } from "../../contracts/paging.ts";
import { ECONOMY, type LedgerEntry } from "../../contracts/wallet.ts";
import { notFound } from "../kit/errors.ts";
import { pageLog } from "../kit/paging.ts";
import type { Deps } from "./deps.ts";
import { openPurse } from "./ledger.ts";
import { ledgerOf, type Purse, purses } from "./records.ts";

/** A user's wallet, opened if need be. An id that is nobody's opens none, so a typing mistake mints nothing. */
export async function purseOf(deps: Deps, user: string): Promise<Purse> {
  const found = await purses.get(deps.store.read(ECONOMY), user);
  if (found) return found;
  const { exists } = await deps.users.exists({ params: { user_id: user } });
  if (!exists) throw notFound("there is no such user");
  return await deps.store.transact(ECONOMY, (tx) => openPurse(deps, tx, user));
}

/** One page of a user's ledger, newest first. */
export async function readLedger(deps: Deps, user: string, query: PageQuery): Promise<Page<LedgerEntry>> {
  const { entries } = await purseOf(deps, user);
  return await pageLog(deps.store.read(ECONOMY), query, ledgerOf(user), entries);
}
