import { z } from "zod";
import { matchHostPort } from "../../contracts/matches.ts";
import { definePlugin } from "../../contracts/plugin.ts";
import { provide } from "../../contracts/port.ts";
import { usersPort } from "../../contracts/user.ts";
import { ECONOMY, walletPort } from "../../contracts/wallet.ts";
import { integer } from "../kit/settings.ts";
import { dueWorker } from "../kit/workers.ts";
import type { Deps } from "./deps.ts";
import { escrowOf } from "./escrow.ts";
import { checkPot, resultConsumer } from "./payout.ts";
import { POTS_DUE } from "./records.ts";
import { walletEndpoints } from "./routes.ts";

/** Keeps each user's tokens, holds their stakes, and pays matches out. */
export const wallet = definePlugin({
  name: "wallet",
  settings: z.object({
    WALLET_STARTING_BALANCE: integer(0).prefault("1000")
      .describe("The tokens that a wallet opens with. Accounts are free, so use 0 where tokens have value."),
  }),
  needs: { users: usersPort, matches: matchHostPort },
  setup({ settings, ports, store, clock, log }) {
    const deps: Deps = { store, clock, log, ...ports, startingBalance: settings.WALLET_STARTING_BALANCE };
    return {
      routes: walletEndpoints(deps),
      provides: [provide(walletPort, escrowOf(deps))],
      consumers: [resultConsumer(deps)],
      workers: [dueWorker(deps, {
        name: "settle unnoticed results",
        partition: ECONOMY,
        index: POTS_DUE,
        pollMs: 1000,
        run: ({ member }) => checkPot(deps, member),
      })],
    };
  },
});
