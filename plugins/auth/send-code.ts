import { digest } from "../kit/digest.ts";
import { unavailable } from "../kit/errors.ts";
import { newTimedId } from "../kit/ids.ts";
import { failChallenge, isBeingGuessed, saveChallenge } from "./challenges.ts";
import { codeFrom, hashCode, newSeed } from "./codes.ts";
import type { Deps } from "./deps.ts";
import { codesRequested } from "./metrics.ts";
import { AUTH, type Cooldown, cooldowns } from "./records.ts";
import { answerOf } from "./refusals.ts";

type Letter = Required<Cooldown>;

function counted(outcome: string, challengeId: string): string {
  codesRequested.add(1, { outcome });
  return challengeId;
}

/** Stores a challenge and starts the cooldown, unless another node just has. Gives the id of the one that stands. */
function openChallenge(
  { store, clock, codeKey, challengeTtlMs, cooldownMs }: Deps,
  email: string,
  { challenge_id, unmailed }: Letter,
  blocked: boolean,
): Promise<string> {
  const address = digest(email);
  const code_hash = hashCode(codeKey, challenge_id, codeFrom(codeKey, unmailed));
  return store.transact(AUTH, async (tx) => {
    const cooling = await cooldowns.get(tx, address);
    if (cooling) return cooling.challenge_id;
    const [expires_at_ms, until_ms] = [clock.now() + challengeTtlMs, clock.now() + cooldownMs];
    saveChallenge(tx, { challenge_id, email, language: unmailed.locale, code_hash, wrong_codes: 0, expires_at_ms });
    if (cooldownMs > 0) cooldowns.put(tx, address, { challenge_id, until_ms, ...!blocked && { unmailed } }, until_ms);
    return challenge_id;
  });
}

function markMailed({ store }: Deps, challenge_id: string, address: string): Promise<void> {
  return store.transact(AUTH, async (tx) => {
    const cooling = await cooldowns.get(tx, address);
    if (cooling?.challenge_id !== challenge_id) return;
    cooldowns.put(tx, address, { challenge_id, until_ms: cooling.until_ms }, cooling.until_ms);
  });
}

/** Fails a challenge whose code was not mailed, and lets its address ask again at once. */
function withdrawChallenge({ store }: Deps, challengeId: string, address: string): Promise<void> {
  return store.transact(AUTH, async (tx) => {
    const [cooling] = await Promise.all([cooldowns.get(tx, address), failChallenge(tx, challengeId)]);
    if (cooling?.challenge_id === challengeId) cooldowns.delete(tx, address);
  });
}

/** Hands a code to Mail. That is safe to repeat: Mail sends one mail for each challenge id. */
async function mailCode(deps: Deps, email: string, { challenge_id, unmailed }: Letter): Promise<string> {
  const body = { email, code: codeFrom(deps.codeKey, unmailed), locale: unmailed.locale };
  try {
    const { outcome } = await answerOf(
      deps.mail.deliverLoginCode({ headers: { "idempotency-key": challenge_id }, body }),
    );
    if (outcome !== "sent" && outcome !== "suppressed") throw unavailable(new Error("Mail gave an unknown outcome"));
    counted(outcome, challenge_id);
  } catch (error) {
    await withdrawChallenge(deps, counted("failed", challenge_id), digest(email));
    throw error;
  }
  await markMailed(deps, challenge_id, digest(email));
  return challenge_id;
}

async function issueCode(deps: Deps, email: string, locale: string): Promise<string> {
  const reader = deps.store.read(AUTH);
  const [cooling, guessed] = await Promise.all([
    cooldowns.get(reader, digest(email)),
    isBeingGuessed(reader, email, deps.clock.now()),
  ]);
  if (cooling && !cooling.unmailed) return counted("throttled", cooling.challenge_id);

  const { kind } = await answerOf(deps.users.resolveEmail({ body: { email } }));
  const letter: Letter = {
    challenge_id: cooling?.challenge_id ?? newTimedId("challenge", 26),
    unmailed: cooling?.unmailed ?? { ...newSeed(guessed || deps.isAdmin(email)), locale },
  };
  const standing = cooling?.challenge_id ?? await openChallenge(deps, email, letter, kind === "blocked");
  if (standing !== letter.challenge_id) return counted("throttled", standing);
  return kind === "blocked" ? counted("blocked", standing) : await mailCode(deps, email, letter);
}

/**
 * Mails a login code, and gives its challenge's id. The answer does not tell what kind of address it was. Requests that
 * overlap on a node share one answer, so none is given a challenge that then fails to be mailed.
 */
export async function sendCode(deps: Deps, email: string, language: string): Promise<string> {
  const { sending, cooldownMs } = deps;
  const underWay = sending.get(email);
  if (underWay) return counted("throttled", await underWay);
  const issued = issueCode(deps, email, language).finally(() => sending.delete(email));
  if (cooldownMs > 0) sending.set(email, issued);
  return await issued;
}
