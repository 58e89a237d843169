import type { Transaction } from "../../contracts/store.ts";
import type { Eligibility } from "../../contracts/user.ts";
import { limitExceeded, unavailable, unlessMissing } from "../kit/errors.ts";
import { records } from "../kit/records.ts";
import { type Commitment, countCommitments } from "./commitments.ts";
import type { Change, Deps } from "./deps.ts";
import { eligibilityDenied, subjectNotFound } from "./refusals.ts";

/** What the user service said of a user. */
interface Standing {
  user: string;
  askedAt: number;
  exists: boolean;
  blocked: boolean;
  markers: Partial<Eligibility["markers"]>;
  limits: Eligibility["effective_limits"];
}

// Players read these refusals, so each says in words what its marker or limit is about.

const ALLOWED_BY = {
  can_create_private_game: "create private games",
  can_manage_private_game: "invite players",
  can_join_game: "join games",
} as const satisfies Partial<Record<keyof Eligibility["markers"], string>>;

const COUNTED_BY = {
  owned_private_games: "private games of your own",
  active_private_games: "private games under way",
  pending_public_applications: "open applications",
  pending_private_invites_sent: "open invitations",
  active_game_memberships: "games joined",
} as const satisfies Partial<Record<Commitment, string>>;

/** What an action takes: a marker that is true, and room under each limit. */
interface Requirements {
  marker?: keyof typeof ALLOWED_BY;
  limits?: Array<keyof typeof COUNTED_BY>;
}

/** Far longer than any request lasts. */
const BANISHMENT_KEPT_MS = 3_600_000;

// A request may be told that its user is in good standing, and commit only after the cascade has cleared up behind them.
const banishments = records<{ at: number }>("banishment");

/** Refuses the requests of this user that are under way now. */
export function noteBanishment({ tx, now }: Change, user: string): void {
  banishments.put(tx, user, { at: now }, now + BANISHMENT_KEPT_MS);
}

/** Asks the user service. Any failure but a 404 is a 503. */
export async function lookUp({ users, clock }: Deps, user: string): Promise<Standing> {
  const askedAt = clock.now();
  const found = await unlessMissing(users.eligibility({ params: { user_id: user } })).catch((cause) => {
    throw unavailable(cause);
  });
  return {
    user,
    askedAt,
    exists: found?.exists === true,
    blocked: found?.active_sanctions?.some(({ sanction_code }) => sanction_code === "permanent_block") ?? false,
    markers: found?.markers ?? {},
    limits: found?.effective_limits ?? [],
  };
}

/** A user's limit for a kind of commitment, if they have one. */
export function limitOn({ limits }: Standing, kind: Commitment): number | undefined {
  return limits.find(({ limit_code }) => limit_code === `max_${kind}`)?.value;
}

/** Refuses a user who is gone, or who does not meet the requirements. */
export async function requireEligible(
  tx: Transaction,
  standing: Standing,
  { marker, limits = [] }: Requirements = {},
): Promise<void> {
  const { user, exists, blocked, markers, askedAt } = standing;
  const banishment = await banishments.get(tx, user);
  if (!exists || blocked || (banishment && banishment.at > askedAt)) throw subjectNotFound("user");
  if (marker && !markers[marker]) {
    throw eligibilityDenied(`this account may not ${ALLOWED_BY[marker]} (${marker} is false)`);
  }
  for (const kind of limits) {
    const limit = limitOn(standing, kind);
    if (limit !== undefined && await countCommitments(tx, kind, user) >= limit) {
      throw limitExceeded(`you have reached your limit on ${COUNTED_BY[kind]} (max_${kind} is ${limit})`);
    }
  }
}
