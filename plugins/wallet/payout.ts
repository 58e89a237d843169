import { MatchResult, matchResults } from "../../contracts/matches.ts";
import type { QueueEntry } from "../../contracts/router.ts";
import { consume, type Consumer } from "../../contracts/stream.ts";
import { ECONOMY } from "../../contracts/wallet.ts";
import { meter } from "../kit/metrics.ts";
import type { Deps } from "./deps.ts";
import { endHold, nextCheck } from "./escrow.ts";
import { pots, POTS_DUE, purses } from "./records.ts";

const settlements = meter.createCounter("wallet.settlements");

const total = (entries: QueueEntry[]): number => entries.reduce((sum, { amount }) => sum + amount, 0);

/** Whether `balances` share out exactly these stakes, among those who made them. */
function addsUp(stakes: QueueEntry[], balances: QueueEntry[]): boolean {
  const seated = new Set(stakes.map(({ player }) => player));
  return balances.every(({ player }) => seated.delete(player)) && total(balances) === total(stakes);
}

/**
 * Pays a match's pot to all its players in one commit, which also removes the pot: a repeat finds nothing to pay.
 * Without `balances`, or with ones that do not add up, each gets their stake back.
 */
function settle(deps: Deps, match_id: string, balances: QueueEntry[] | undefined): Promise<void> {
  return deps.store.transact(ECONOMY, async (tx) => {
    const pot = await pots.get(tx, match_id);
    if (!pot) return;
    const seats = await Promise.all(pot.players.map(async (player) => {
      const purse = await purses.get(tx, player);
      return { player, purse, amount: purse?.holds[match_id] ?? 0 };
    }));
    const paid = balances && addsUp(seats, balances) && new Map(balances.map((won) => [won.player, won.amount]));
    const reason = balances ? "result did not add up" : "match voided";
    for (const { player, purse, amount } of seats) {
      if (!purse) continue;
      if (paid) endHold(deps, tx, player, purse, { kind: "payout", amount: paid.get(player) ?? 0, match_id });
      else if (amount > 0) endHold(deps, tx, player, purse, { kind: "release", amount, match_id, reason });
    }
    pots.delete(tx, match_id);
    tx.unindex(POTS_DUE, match_id);
    tx.afterCommit(() => {
      settlements.add(1, { outcome: paid ? "paid" : balances ? "mismatch" : "refunded" });
      if (balances && !paid) deps.log.error("a result differs from the stakes, which were refunded", { match_id });
    });
  });
}

/** Settles each match as its result is announced. */
export function resultConsumer(deps: Deps): Consumer {
  return consume(matchResults, {
    group: "wallet",
    handle: ({ match_id, status, result_json }) =>
      settle(deps, match_id, status === "void" ? undefined : MatchResult.parse(JSON.parse(result_json)).balances),
  });
}

/** Settles a pot whose match has ended without the wallet hearing of it, or else looks again later. */
export async function checkPot(deps: Deps, matchId: string): Promise<void> {
  const match = await deps.matches.find(matchId);
  if (match?.result) await settle(deps, matchId, match.status === "complete" ? match.result.balances : undefined);
  await deps.store.transact(ECONOMY, async (tx) => {
    const pot = await pots.get(tx, matchId);
    if (pot) tx.index(POTS_DUE, matchId, nextCheck(pot.sealed_at_ms, deps.clock.now()));
    else tx.unindex(POTS_DUE, matchId);
  });
}
