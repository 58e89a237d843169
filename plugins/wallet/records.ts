import type { Grant } from "../../contracts/wallet.ts";
import { keyOf, records } from "../kit/records.ts";

/** A wallet as it is stored. */
export interface Purse {
  balance: number;
  /** Tokens staked, by match id. */
  holds: Record<string, number>;
  /** The length of its ledger. */
  entries: number;
}

/** The players whose holds a match will pay out. It exists from the seal until the payout. */
interface Pot {
  players: string[];
  sealed_at_ms: number;
}

/** By user id. Not cached: the next change is as likely to come from another node. */
export const purses = records<Purse>("wallet");

/** By match id. */
export const pots = records<Pot>("pot", { cached: true });

/** By user id and request id, for good: a grant is never made twice. */
export const grants = records<Pick<Grant, "amount">>("grant");

/** Tokens minted less tokens burnt, by shard. */
export const mints = records<number>("minted");

/** Every wallet's user id, by when it was opened. */
export const ALL_WALLETS = "wallets";

/** Every pot's match id, by when to ask whether its match has ended. */
export const POTS_DUE = "pots-due";

/** The log of a user's ledger entries. */
export const ledgerOf = (user: string): string => keyOf("ledger", user);
