import type { Account } from "../../contracts/user.ts";
import { keyOf, records } from "../kit/records.ts";

export const USERS = "users";

/** An account as of its last change: its plan may have ended since, and its sanctions and limits lapsed. */
export interface AccountRecord {
  account: Account;
  history_length: number;
}

/** By user id. A deleted account has none. */
export const accounts = records<AccountRecord>("account");

/** Whose an address is, or why it may have no account. */
export interface AddressRecord {
  user_id?: string;
  block_reason_code?: string;
}

/** By the address's digest, so that a block keeps no address. */
export const addresses = records<AddressRecord>("address");

/** By user name. It outlives its account, which keeps the name reserved. */
export const userNames = records<{ user_id: string }>("user-name");

/** Holds `{ open }`, once registration has been closed or opened. */
export const REGISTRATION = "registration";

/** The log of a user's `HistoryEntry`s. */
export const historyOf = (userId: string): string => keyOf("history", userId);

/** Indexes of user ids by time of creation. One may still list a user whose plan or sanction has lapsed. */
export const rosters = {
  all: "users",
  paid: "users-paid",
  sanctioned: "users-sanctioned",
  inCountry: (code: string): string => keyOf("users-in", code),
  withSanction: (code: string): string => keyOf("users-with-sanction", code),
  withLimit: (code: string): string => keyOf("users-with-limit", code),
};

/** The indexes that list an account. */
export function rostersOf({ entitlement, declared_country, active_sanctions, active_limits }: Account): string[] {
  return [
    rosters.all,
    ...entitlement.is_paid ? [rosters.paid] : [],
    ...active_sanctions.length > 0 ? [rosters.sanctioned] : [],
    ...declared_country ? [rosters.inCountry(declared_country)] : [],
    ...active_sanctions.map(({ sanction_code }) => rosters.withSanction(sanction_code)),
    ...active_limits.map(({ limit_code }) => rosters.withLimit(limit_code)),
  ];
}
