import { ECONOMY, type Grant, type Wallet } from "../../contracts/wallet.ts";
import { conflict, limitExceeded } from "../kit/errors.ts";
import { purseOf } from "./accounts.ts";
import type { Deps } from "./deps.ts";
import { openPurse, post, walletOf } from "./ledger.ts";
import { grants } from "./records.ts";
import { mint, minted } from "./supply.ts";

/** Below these, a million grants at once could not pass the limit on tokens together, so none need wait for another. */
const SMALL_GRANT = 2 ** 32;
const SMALL_SUPPLY = 2 ** 52;

/** Mints or burns, once for each `request_id`. */
export async function grant(deps: Deps, user: string, { amount, reason, request_id }: Grant): Promise<Wallet> {
  const [roughly] = await Promise.all([minted(deps.store.read(ECONOMY)), purseOf(deps, user)]);
  return await deps.store.transact(ECONOMY, async (tx) => {
    const [earlier, purse] = await Promise.all([grants.get(tx, [user, request_id]), openPurse(deps, tx, user)]);
    if (earlier && earlier.amount !== amount) throw conflict(`request_id was used for a grant of ${earlier.amount}`);
    const { balance, held } = walletOf(purse);
    if (earlier) return { balance, held };
    const supply = amount < SMALL_GRANT && roughly < SMALL_SUPPLY ? roughly : await minted(tx);
    // While the whole supply can be counted exactly, so can every pot, wallet and audit.
    if (amount > 0 && Math.max(supply, balance + held) + amount > Number.MAX_SAFE_INTEGER) {
      throw limitExceeded(`at most ${Number.MAX_SAFE_INTEGER} tokens may exist, and ${supply} do`);
    }
    grants.put(tx, [user, request_id], { amount });
    await mint(tx, user, amount);
    return walletOf(post(deps, tx, user, purse, { kind: "grant", amount, reason }));
  });
}
