import { LOGIN_CODE_TEMPLATE } from "../../contracts/mail.ts";
import { digest } from "../kit/digest.ts";
import { conflict } from "../kit/errors.ts";
import { newTimedId } from "../kit/ids.ts";
import type { Deps } from "./deps.ts";
import { acceptedAuth } from "./metrics.ts";
import { enqueue } from "./queue.ts";
import { MAIL, receipts } from "./records.ts";

/**
 * A receipt outlives its code, and a whole hash would give six digits away to whoever tries them all. These 12 bits
 * fit some 240 codes alike, and still tell all but one in 4,096 other codes from a repeat.
 */
const CODE_CHECK_LENGTH = 2;

/** Stores the mail with a login code, once for each key. */
export async function deliverLoginCode(
  deps: Deps,
  idempotency_key: string,
  { email, code, locale }: { email: string; code: string; locale: string },
): Promise<{ outcome: "sent" | "suppressed" }> {
  const { store, clock, settings } = deps;
  const origin = { delivery_id: newTimedId("delivery"), source: "authsession", idempotency_key } as const;
  const key = [origin.source, idempotency_key];
  const fingerprint = digest(JSON.stringify([idempotency_key, email, locale]));
  const codeHash = digest(`${fingerprint}:${code}`);
  const code_check = settings.MAIL_SMTP_MODE === "smtp" ? codeHash.slice(0, CODE_CHECK_LENGTH) : codeHash;
  const receipt = await store.transact(MAIL, async (tx) => {
    const known = await receipts.get(tx, key);
    if (known) return known;
    const receipt = { fingerprint, code_check, suppressed: settings.MAIL_SMTP_MODE === "stub" };
    receipts.put(tx, key, receipt, clock.now() + settings.MAIL_IDEMPOTENCY_TTL);
    const envelope = { to: [email], cc: [], bcc: [], reply_to: [], attachments: [] };
    const payload = { ...envelope, template_id: LOGIN_CODE_TEMPLATE, locale, variables: { code } };
    enqueue(deps, tx, origin, payload, receipt.suppressed ? "suppressed" : "queued");
    tx.afterCommit(() => acceptedAuth.add(1));
    return receipt;
  });
  if (receipt.fingerprint !== fingerprint || !codeHash.startsWith(receipt.code_check ?? "")) {
    throw conflict("this Idempotency-Key was used for another request");
  }
  return { outcome: receipt.suppressed ? "suppressed" : "sent" };
}
