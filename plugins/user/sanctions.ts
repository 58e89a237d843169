import { type Account, AUTH_ACTOR, type Sanction, type SanctionCode } from "../../contracts/user.ts";
import { canonicalJson } from "../kit/canonical-json.ts";
import { invalidRequest } from "../kit/errors.ts";
import type { Change, Rule } from "./changes.ts";
import { checkPeriod, timestamp } from "./periods.ts";
import { stateConflict } from "./refusals.ts";

function sanctionOf(account: Account, code: SanctionCode): Sanction | undefined {
  return account.active_sanctions.find(({ sanction_code }) => sanction_code === code);
}

function without(account: Account, code: SanctionCode): Sanction[] {
  return account.active_sanctions.filter(({ sanction_code }) => sanction_code !== code);
}

function impose(account: Account, sanction: Sanction): Change {
  const active_sanctions = [...without(account, sanction.sanction_code), sanction]
    .sort((a, b) => a.sanction_code < b.sanction_code ? -1 : 1);
  const lifecycle = sanction.sanction_code === "permanent_block" ? "user.lifecycle.permanent_blocked" : undefined;
  return { topic: "sanction", operation: "applied", patch: { active_sanctions }, payload: sanction, lifecycle };
}

/** The sanction that keeps a user from signing in; the graver one, if there are two. */
export function blockOn(account: Account): Sanction | undefined {
  return sanctionOf(account, "permanent_block") ?? sanctionOf(account, "login_block");
}

/** Checks a sanction at once, and gives the rule that applies it. */
export function applySanction(sanction: Sanction, requestedAt: number): Rule {
  if (sanction.sanction_code === "permanent_block" && sanction.expires_at) {
    throw invalidRequest("expires_at must not be given for permanent_block");
  }
  checkPeriod(sanction, ["applied_at", "expires_at"], requestedAt);
  return (account) => {
    const active = sanctionOf(account, sanction.sanction_code);
    if (!active) return impose(account, sanction);
    if (canonicalJson(active) !== canonicalJson(sanction)) throw stateConflict();
    return undefined;
  };
}

export function removeSanction(code: SanctionCode): Rule {
  return (account) => {
    const payload = sanctionOf(account, code);
    const patch = { active_sanctions: without(account, code) };
    return payload && { topic: "sanction", operation: "removed", patch, payload };
  };
}

/** Blocks sign-in without an end, unless that is so already. A timed block gives way. */
export function blockLogin(reason_code: string): Rule {
  return (account, now) => {
    const block = blockOn(account);
    if (block && !block.expires_at) return undefined;
    const applied_at = timestamp(now);
    return impose(account, { sanction_code: "login_block", scope: "auth", reason_code, actor: AUTH_ACTOR, applied_at });
  };
}
