import type { Confirmation } from "../../contracts/auth.ts";
import { type Audit, AUTH_ACTOR } from "../../contracts/user.ts";
import { digest } from "../kit/digest.ts";
import { hasStatus, messageOf } from "../kit/errors.ts";
import { failChallenge, liveChallenge, saveChallenge, spendAttempt } from "./challenges.ts";
import { isCodeOf } from "./codes.ts";
import type { Deps } from "./deps.ts";
import { AUTH, type Challenge, cooldowns } from "./records.ts";
import { answerOf, refusal } from "./refusals.ts";
import { createSession, revokeSession } from "./sessions.ts";

type Device = NonNullable<Challenge["confirmed"]>;

const LOST_TO_BLOCK: Audit = { reason_code: "blocked_by_policy", actor: AUTH_ACTOR };

/** The challenge, if the code is right. Guesses queue up, so that none overtakes the count of the wrong ones. */
async function checkCode({ store, clock, codeKey }: Deps, { challenge_id, code }: Confirmation): Promise<Challenge> {
  const passed = await store.transact(AUTH, async (tx) => {
    const challenge = await liveChallenge(tx, challenge_id, clock.now());
    if (isCodeOf(codeKey, challenge, code)) return challenge;
    if (!challenge.confirmed) await spendAttempt(tx, challenge, clock.now());
    return undefined;
  }, { queueOn: challenge_id });
  if (!passed) throw refusal("invalid_code");
  return passed;
}

async function refuseBlocked({ store }: Deps, challengeId: string): Promise<never> {
  await store.transact(AUTH, (tx) => failChallenge(tx, challengeId));
  throw refusal("blocked_by_policy");
}

/** Creates the account if need be, then the session, unless a concurrent call has confirmed the challenge by then. */
async function admit(deps: Deps, { email, language }: Challenge, request: Confirmation): Promise<Device> {
  const { challenge_id, client_public_key, time_zone } = request;
  const registration_context = { preferred_language: language, time_zone };
  const { user_id } = await answerOf(deps.users.ensure({ body: { email, registration_context } }));
  if (!user_id) return await refuseBlocked(deps, challenge_id);

  return await deps.store.transact(AUTH, async (tx) => {
    const challenge = await liveChallenge(tx, challenge_id, deps.clock.now());
    if (challenge.confirmed) return challenge.confirmed;
    const { device_session_id } = await createSession(deps, tx, user_id, client_public_key);
    const confirmed = { device_session_id, user_id, client_public_key };
    saveChallenge(tx, { ...challenge, confirmed, expires_at_ms: deps.clock.now() + deps.challengeTtlMs });
    cooldowns.delete(tx, digest(email));
    return confirmed;
  }, { queueOn: challenge_id });
}

/**
 * Revokes a new session if its user may not sign in, and tells whether they may. A block writes to User and then looks
 * for sessions; a confirm writes a session and then looks at User. So at least one of the two sees the other.
 */
async function survivesBlocks(deps: Deps, { device_session_id, user_id }: Device): Promise<boolean> {
  const { markers } = await answerOf(deps.users.eligibility({ params: { user_id } }));
  if (!markers.can_login) await revokeSession(deps, device_session_id, LOST_TO_BLOCK);
  return markers.can_login;
}

/** Exchanges a mailed code for a device session, and gives its id. A repeat gives the same id. */
export async function confirmCode(deps: Deps, request: Confirmation): Promise<string> {
  const challenge = await checkCode(deps, request);
  const device = challenge.confirmed ?? await admit(deps, challenge, request);
  if (device.client_public_key !== request.client_public_key) throw refusal("invalid_code");
  if (challenge.confirmed) {
    // The first call may have been cut off before it could look, but the answer to a repeat does not rest on User.
    await survivesBlocks(deps, device).catch((error) => {
      if (!hasStatus(error, 503)) throw error;
      deps.log.warn("a repeated confirm was not checked for a block", { cause: messageOf(error.cause) });
    });
  } else if (!await survivesBlocks(deps, device)) await refuseBlocked(deps, request.challenge_id);
  return device.device_session_id;
}
