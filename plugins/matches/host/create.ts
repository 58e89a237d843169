import { listingUpdates, type MatchDetail, type NewMatch } from "../../../contracts/matches.ts";
import type { MatchClock } from "../../../contracts/router.ts";
import { hasStatus, invalidRequest } from "../../kit/errors.ts";
import { randomText } from "../../kit/ids.ts";
import { emit } from "../../kit/streams.ts";
import { checkClock } from "../rules/clocks.ts";
import { HookFailure } from "../rules/hooks.ts";
import { copyJson } from "../rules/json.ts";
import { startStep, type Taken } from "../rules/steps.ts";
import { save } from "./change.ts";
import type { Deps } from "./deps.ts";
import { Draft } from "./draft.ts";
import { updateListing } from "./listing.ts";
import { take } from "./progress.ts";
import { findMatch, requireMatch } from "./reading.ts";
import { hasEnded, type Live, lives, partitionOf, type Setup, setups } from "./records.ts";
import { unpause, voidForFailure, voidMatch } from "./status.ts";
import { detailOf } from "./views.ts";

/** Five bits each. */
const SEED_LENGTH = 52;

/** A match before its first step. */
function blank({ players, turns, createdAt }: Setup, clock: MatchClock): Live {
  return {
    status: "paused",
    seq: -1,
    position: { step: -1, turn: 1, state: "", toMove: [], forfeited: [] },
    clock,
    requests: players.map(() => ""),
    inputAt: createdAt,
    quietTurns: 0,
    turnSeq: turns === "simultaneous" ? 0 : undefined,
    unstarted: true,
    stuckSince: createdAt,
  };
}

/** Stores a new match as `begin` leaves it, and lists it. If the id is taken, that match stands. */
export async function found(
  deps: Deps,
  setup: Setup,
  clock: MatchClock,
  begin: (match: Draft) => void | Promise<void>,
): Promise<MatchDetail> {
  const { id } = setup;
  const created = await deps.store.transact(partitionOf(id), async (tx) => {
    if (await lives.get(tx, id)) return undefined;
    const live = blank(setup, clock);
    const match = new Draft(deps, setup, live, live.position);
    await begin(match);
    setups.put(tx, id, setup);
    emit(tx, listingUpdates, { match_id: id });
    save(tx, match);
    return match;
  }, { queueOn: id });
  const match = created ?? await requireMatch(deps, id);
  // The stream makes sure that the match is listed, and this that it is listed by the time its players hear of it.
  await updateListing(deps, match).catch((error) => hasStatus(error, 503) || Promise.reject(error));
  return detailOf(match);
}

/** Takes a match's first step, or voids it if that fails. */
export async function open(match: Draft, first: () => Promise<Taken>): Promise<void> {
  try {
    await take(match, await first());
  } catch (error) {
    if (!(error instanceof HookFailure)) throw error;
    voidForFailure(match, error);
  }
}

function setupOf(deps: Deps, given: NewMatch): Setup {
  const loaded = deps.routers.find(given.router, given.major);
  const players = given.players.map(({ player, amount }) => ({ player, amount }));
  return {
    id: given.match_id,
    router: given.router,
    version: loaded?.router.version ?? `${given.major ?? 0}.0.0`,
    major: loaded?.major ?? given.major ?? 0,
    turns: loaded?.router.turns ?? "sequential",
    players,
    bots: [...given.bots ?? []],
    config: JSON.stringify(given.config ?? {}),
    seed: randomText(SEED_LENGTH),
    roomId: given.room_id,
    visibility: given.visibility,
    rated: given.rated ?? false,
    staked: (given.staked ?? false) && players.some(({ amount }) => amount > 0),
    announced: given.announced ?? false,
    reported: given.reported ?? false,
    createdAt: deps.clock.now(),
  };
}

export async function createMatch(deps: Deps, given: NewMatch): Promise<MatchDetail> {
  // A repeat must succeed even if the router has gone since.
  const existing = deps.routers.find(given.router, given.major) ? undefined : await findMatch(deps, given.match_id);
  if (existing) return detailOf(existing);
  const { router } = deps.routers.require(given.router, given.major);
  checkClock(given.clock, router.turns, "campaign");
  if (given.players.length === 0 || new Set(given.players.map(({ player }) => player)).size < given.players.length) {
    throw invalidRequest("players must name at least one player, and none twice");
  }
  return await found(deps, setupOf(deps, given), copyJson(given.clock), async (match) => {
    await open(match, () => startStep(match.game));
    if (given.paused || hasEnded(match.live)) return;
    unpause(match);
    match.live.stuckSince = undefined;
  });
}

export function createVoidMatch(deps: Deps, given: NewMatch, reason: string): Promise<MatchDetail> {
  return found(deps, setupOf(deps, given), copyJson(given.clock), (match) => voidMatch(match, reason));
}
