import { ApiError } from "../../contracts/api-error.ts";
import type { Transaction } from "../../contracts/store.ts";
import { ECONOMY } from "../../contracts/wallet.ts";
import { forbidden, limitExceeded } from "../kit/errors.ts";
import type { Deps } from "./deps.ts";
import { type Engagements, engagements, starts, tickets } from "./records.ts";

const MAX_MATCHES = 50;
const MAX_PRACTICE = 3;

type Engagement = Engagements["matches"][number];

const notAllowed = (): ApiError => forbidden("this account may not join games");
const atLimit = (what: string): ApiError => limitExceeded(`a player has at most ${what}`);

/** Refuses a user without `can_join_game`. Gives the time at which they had it, for `engage`. */
export async function checkEligibility({ users, clock }: Deps, player: string): Promise<number> {
  const askedAtMs = clock.now();
  const { markers } = await users.eligibility({ params: { user_id: player } });
  if (!markers.can_join_game) throw notAllowed();
  return askedAtMs;
}

/** Counts a table or a practice match against the player's limits. Call it inside `withinLimits`. */
export async function engage(
  { wallet }: Deps,
  tx: Transaction,
  player: string,
  added: Engagement,
  eligibleAtMs: number,
): Promise<void> {
  const { matches: listed, evicted_at_ms } = await engagements.get(tx, player) ?? { matches: [] };
  const held = await wallet.holdsOf(tx, player);
  const matches = listed.filter(({ match_id, staked }) => !staked || held.includes(match_id));
  if (evicted_at_ms !== undefined && evicted_at_ms > eligibleAtMs) throw notAllowed();
  if (matches.length >= MAX_MATCHES) throw atLimit(`${MAX_MATCHES} unfinished matches`);
  if (added.practice && matches.filter(({ practice }) => practice).length >= MAX_PRACTICE) {
    throw atLimit(`${MAX_PRACTICE} unfinished practice matches`);
  }
  engagements.put(tx, player, { matches: [...matches, added], evicted_at_ms });
}

/** Changes the list of what a player is queued for or playing. */
export async function reviseEngagements(
  tx: Transaction,
  player: string,
  revise: (matches: Engagement[]) => Engagement[],
): Promise<void> {
  const found = await engagements.get(tx, player);
  if (found) engagements.put(tx, player, { ...found, matches: revise(found.matches) });
}

async function isOver({ store, matches }: Deps, player: string, { match_id, room_id }: Engagement): Promise<boolean> {
  let match = await matches.find(match_id);
  if (!match) {
    // Read in the order in which a match comes to be, so that one which starts meanwhile is seen at some stage.
    const reader = store.read(ECONOMY);
    const ticket = await tickets.get(reader, [room_id, player]);
    if (ticket?.status === "waiting" && ticket.match_id === match_id) return false;
    if (await starts.get(reader, match_id)) return false;
    match = await matches.find(match_id);
  }
  return !match || match.result !== undefined || match.forfeited.includes(player);
}

/**
 * Runs `attempt`. If the player seems to be at a limit, strikes off the matches that have ended and runs it again.
 * Asking the match host then, and only then, costs a match's end no commit and lets no lost event take up a place.
 */
export async function withinLimits<T>(deps: Deps, player: string, attempt: () => Promise<T>): Promise<T> {
  try {
    return await attempt();
  } catch (error) {
    if (!(error instanceof ApiError) || error.code !== "limit_exceeded") throw error;
  }
  const { matches = [] } = await engagements.get(deps.store.read(ECONOMY), player) ?? {};
  const verdicts = await Promise.all(matches.map((engagement) => isOver(deps, player, engagement)));
  const over = new Set(matches.filter((_, at) => verdicts[at]).map(({ match_id }) => match_id));
  if (over.size > 0) {
    await deps.store.transact(
      ECONOMY,
      (tx) => reviseEngagements(tx, player, (listed) => listed.filter(({ match_id }) => !over.has(match_id))),
    );
  }
  return await attempt();
}
