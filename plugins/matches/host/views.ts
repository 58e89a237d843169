import type { Match, MatchDetail, MatchSummary } from "../../../contracts/matches.ts";
import type { Router } from "../../../contracts/router.ts";
import { forbidden, messageOf } from "../../kit/errors.ts";
import { hidingFailures } from "../failures.ts";
import { type Game, type Position, viewOf } from "../rules/position.ts";
import type { Deps } from "./deps.ts";
import { gameOf, noSuchMatch, peekWhole, requireWhole } from "./reading.ts";
import { hasEnded, type Stored } from "./records.ts";
import { type Standing, waitingFor } from "./waiting.ts";

// All that leaves the host for a player is made here, member by member.

/** The user's seat, or -1. One who has been removed is an outsider. */
export function seatOf({ setup, live }: Stored, user: string): number {
  return live.removed?.includes(user) ? -1 : setup.players.findIndex(({ player }) => player === user);
}

export const canSee = (match: Stored, user: string): boolean =>
  match.setup.visibility === "public" || seatOf(match, user) >= 0;

/** The user as a viewer: themselves, or `null` for a spectator. Throws the 404 if they cannot see the match. */
export function viewerOf(match: Stored, user: string): string | null {
  if (seatOf(match, user) >= 0) return user;
  if (match.setup.visibility === "public") return null;
  throw noSuchMatch();
}

/** The user's seat, or the 403 or 404 for one who has none. */
export function requireSeat(match: Stored, user: string): number {
  if (viewerOf(match, user) === null) throw forbidden("you are not seated in this match");
  return seatOf(match, user);
}

export function allowsSpectators({ spectators = "after_end" }: Router, { live }: Stored): boolean {
  return spectators === "live" || (spectators === "after_end" && hasEnded(live));
}

export function summaryOf({ setup, live, position = live.position }: Stored & { position?: Position }): MatchSummary {
  const summary: MatchSummary = {
    match_id: setup.id,
    router: setup.router,
    status: live.status,
    players: setup.players,
    turn: position.turn,
    seq: live.seq,
    waiting_for: waitingFor({ setup, live, position }),
  };
  if (setup.roomId !== undefined) summary.room_id = setup.roomId;
  if (live.deadline !== undefined) summary.deadline_ms = live.deadline;
  if (position.result) summary.result = position.result;
  return summary;
}

export function detailOf(match: Stored & { position?: Position }): MatchDetail {
  const { setup: { version, visibility, rated, staked, bots, createdAt }, live, position = live.position } = match;
  return {
    ...summaryOf(match),
    ...{ version, clock: live.clock, visibility, rated, staked, bots, forfeited: position.forfeited },
    removed: live.removed ?? [],
    created_at_ms: createdAt,
    ...live.stats && { stats: live.stats },
    ...live.failure === undefined ? {} : { failure_reason: live.failure },
  };
}

/** Orders change a match far more often than its state, and each change is sent to every watcher. */
const viewsByPosition = new WeakMap<Position, { router: Router; views: Map<string | null, unknown> }>();

async function sharedView(game: Game, position: Position, viewer: string | null): Promise<unknown> {
  let known = viewsByPosition.get(position);
  if (known?.router !== game.router) viewsByPosition.set(position, known = { router: game.router, views: new Map() });
  if (!known.views.has(viewer)) known.views.set(viewer, await viewOf(game, position.state, viewer));
  return known.views.get(viewer);
}

function viewFor(deps: Deps, match: Standing, viewer: string | null): unknown {
  const { setup, position } = match;
  const game = gameOf(deps, setup);
  if (viewer === null && !allowsSpectators(game.router, match)) return undefined;
  return setup.turns === "sequential" ? viewOf(game, position.state, viewer) : sharedView(game, position, viewer);
}

/** The match as `viewer` sees it. A void match can be read even if its router is what is broken or gone. */
export async function present(deps: Deps, match: Standing, viewer: string | null): Promise<Match> {
  const { live, position } = match;
  const shown: Match = summaryOf(match);
  try {
    const view = position.step < 0 ? undefined : await viewFor(deps, match, viewer);
    if (view !== undefined) shown.view = view;
  } catch (error) {
    if (live.status !== "void") throw error;
    deps.log.debug("a void match has no view", { match_id: match.setup.id, cause: messageOf(error) });
  }
  if (viewer !== null && live.orders && Object.hasOwn(live.orders, viewer)) shown.orders = live.orders[viewer].move;
  return shown;
}

/** The user's Match: the newest, or any copy that has reached `minSeq`. */
export async function readMatch(deps: Deps, id: string, user: string, minSeq = Infinity): Promise<Match> {
  const match = peekWhole(deps, id, minSeq) ?? await requireWhole(deps, id);
  const scene = { router: match.setup.router, match_id: id };
  return await hidingFailures(deps.log, scene, present(deps, match, viewerOf(match, user)));
}
