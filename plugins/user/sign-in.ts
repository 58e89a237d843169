import { z } from "zod";
import type { Reader, Transaction } from "../../contracts/store.ts";
import { type Account, AUTH_ACTOR, type BlockOutcome, type PlanCode, UserSettings } from "../../contracts/user.ts";
import { digest } from "../kit/digest.ts";
import { newId, randomText } from "../kit/ids.ts";
import { parseOrRefuse } from "../kit/validation.ts";
import { decide, standingAt } from "./accounts.ts";
import { applyChange, reindex } from "./changes.ts";
import type { Deps } from "./deps.ts";
import { planChange, planFrom } from "./entitlements.ts";
import { timestamp } from "./periods.ts";
import { profileChange, settingsChange } from "./profile.ts";
import {
  type AccountRecord,
  accounts,
  addresses,
  type AddressRecord,
  REGISTRATION,
  userNames,
  USERS,
} from "./records.ts";
import { blockLogin, blockOn } from "./sanctions.ts";

const NAME_ALPHABET = "abcdefghijklmnopqrstuvwxyz0123456789";

const Registration = z.object({ registration_context: UserSettings });

type Blocked = { outcome: BlockOutcome; user_id: string };

export async function isRegistrationOpen(reader: Reader): Promise<boolean> {
  return (await reader.get<{ open: boolean }>(REGISTRATION))?.open ?? true;
}

export function setRegistration({ store }: Deps, open: boolean): Promise<void> {
  return store.transact(USERS, (tx) => tx.put(REGISTRATION, { open }));
}

/** What an address is to sign-in: a user's, free to register, or blocked for a reason. */
export async function resolveEmail(
  reader: Reader,
  email: string,
  now: number,
): Promise<AddressRecord & { kind: "existing" | "creatable" | "blocked" }> {
  const [address, open] = await Promise.all([addresses.get(reader, digest(email)), isRegistrationOpen(reader)]);
  const record = address?.user_id ? await accounts.get(reader, address.user_id) : undefined;
  const block_reason_code = record
    ? blockOn(standingAt(record.account, now))?.reason_code
    : address?.block_reason_code ?? (open ? undefined : "registration_closed");
  if (block_reason_code) return { kind: "blocked", block_reason_code };
  return record ? { kind: "existing", user_id: record.account.user_id } : { kind: "creatable" };
}

async function unusedName(tx: Transaction): Promise<string> {
  for (;;) {
    const name = `player-${randomText(8, NAME_ALPHABET)}`;
    if (!await userNames.get(tx, name)) return name;
  }
}

async function register(
  tx: Transaction,
  email: string,
  settings: UserSettings,
  plan: PlanCode,
  now: number,
): Promise<string> {
  const [user_id, user_name, created_at] = [newId("user"), await unusedName(tx), timestamp(now)];
  const account: Account = {
    user_id,
    email,
    user_name,
    display_name: "",
    ...settings,
    entitlement: planFrom(created_at, plan, "auth_registration"),
    active_sanctions: [],
    active_limits: [],
    created_at,
    updated_at: created_at,
  };
  addresses.put(tx, digest(email), { user_id });
  userNames.put(tx, user_name, { user_id });
  reindex(tx, undefined, account);
  const changes = [
    profileChange("initialized", user_name, account.display_name),
    settingsChange("initialized", settings),
    planChange("initialized", account.entitlement),
  ];
  let record: AccountRecord = { account, history_length: 0 };
  for (const change of changes) record = applyChange(tx, record, change, { source: "auth" }, now);
  return user_id;
}

/** The account of an address, which is created if there is none and may be one. */
export function ensureAccount(
  { store, clock, defaultPlan }: Deps,
  email: string,
  registration_context: UserSettings = { preferred_language: "en", time_zone: "UTC" },
): Promise<AddressRecord & { outcome: "existing" | "created" | "blocked" }> {
  return store.transact(USERS, async (tx) => {
    const { kind, ...found } = await resolveEmail(tx, email, clock.now());
    if (kind !== "creatable") return { outcome: kind, ...found };
    const settings = parseOrRefuse(Registration, { registration_context }, "body").registration_context;
    return { outcome: "created", user_id: await register(tx, email, settings, defaultPlan, clock.now()) };
  });
}

async function blockAccount(tx: Transaction, user_id: string, reason_code: string, now: number): Promise<Blocked> {
  const origin = { source: "auth", actor: AUTH_ACTOR, reason_code } as const;
  const { changed } = await decide(tx, user_id, blockLogin(reason_code), origin, now);
  return { outcome: changed ? "blocked" : "already_blocked", user_id };
}

export function blockUser({ store, clock }: Deps, userId: string, reason: string): Promise<Blocked> {
  return store.transact(USERS, (tx) => blockAccount(tx, userId, reason, clock.now()));
}

/** Blocks the account of an address or, if it has none, the address itself for good. */
export function blockEmail(
  { store, clock }: Deps,
  email: string,
  reason: string,
): Promise<Blocked | { outcome: BlockOutcome }> {
  return store.transact(USERS, async (tx) => {
    const address = await addresses.get(tx, digest(email));
    if (address?.user_id) return await blockAccount(tx, address.user_id, reason, clock.now());
    if (!address) addresses.put(tx, digest(email), { block_reason_code: reason });
    return { outcome: address ? "already_blocked" : "blocked" };
  });
}
