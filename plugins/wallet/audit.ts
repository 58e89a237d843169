import { type Audit, ECONOMY } from "../../contracts/wallet.ts";
import { batchesOf } from "../kit/batches.ts";
import { systemClock } from "../kit/clock.ts";
import type { Deps } from "./deps.ts";
import { walletOf } from "./ledger.ts";
import { ALL_WALLETS, purses } from "./records.ts";
import { minted } from "./supply.ts";

const BATCH = 500;

/** Adds up every wallet, a batch at a time, beside the count of minted tokens. */
export async function audit({ store }: Deps): Promise<Audit> {
  const reader = store.read(ECONOMY);
  const totals = { minted: await minted(reader), balances: 0, held: 0 };
  for await (const users of batchesOf(reader, ALL_WALLETS, { limit: BATCH })) {
    for (const purse of await Promise.all(users.map((user) => purses.get(reader, user)))) {
      if (!purse) continue;
      totals.balances += purse.balance;
      totals.held += walletOf(purse).held;
    }
    // SQLite answers without leaving the event loop's turn, which a long audit must not keep to itself.
    await systemClock.sleep(0);
  }
  return totals;
}
