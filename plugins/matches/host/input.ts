import { ApiError } from "../../../contracts/api-error.ts";
import type { Match, MatchInput } from "../../../contracts/matches.ts";
import { conflict, invalidRequest, messageOf } from "../../kit/errors.ts";
import { meter } from "../../kit/metrics.ts";
import { routerFailed } from "../failures.ts";
import { BadPayout } from "../rules/answers.ts";
import { HookFailure } from "../rules/hooks.ts";
import { assertJson, fingerprint, FINGERPRINT_LENGTH } from "../rules/json.ts";
import { acceptOrders } from "../rules/position.ts";
import { parseMove } from "../rules/schemas.ts";
import { moveStep } from "../rules/steps.ts";
import { change } from "./change.ts";
import type { Deps } from "./deps.ts";
import type { Draft } from "./draft.ts";
import { forfeit, settle, take, TICK_GRACE_MS } from "./progress.ts";
import { recover, voidForFailure } from "./status.ts";
import { present, requireSeat } from "./views.ts";

const REMEMBERED_REQUESTS = 16;

const moves = meter.createCounter("matches.moves");
const moveDurations = meter.createHistogram("matches.move.duration_ms");

function isRepeat({ live }: Draft, seat: number, request: string): boolean {
  for (let at = 0; at < live.requests[seat].length; at += FINGERPRINT_LENGTH) {
    if (live.requests[seat].startsWith(request, at)) return true;
  }
  return false;
}

function remember({ live }: Draft, seat: number, request: string): void {
  live.requests = live.requests.with(
    seat,
    (live.requests[seat] + request).slice(-REMEMBERED_REQUESTS * FINGERPRINT_LENGTH),
  );
}

/** Others' orders raise `seq` but not the state, so for orders any `seq` of the turn will do. */
function isCurrent({ live, now }: Draft, seq: number): boolean {
  const recent = live.pastTurns?.find(([, endedAt]) => now - endedAt <= TICK_GRACE_MS);
  return seq <= live.seq && seq >= (recent?.[0] ?? live.turnSeq ?? live.seq);
}

function requireActive({ live }: Draft): void {
  if (live.status !== "active") throw conflict(`the match is ${live.status}`);
}

/** `1e999` parses as infinity. Past a loose schema it would be the router's failure, and spare its sender a timeout. */
function requireJson(move: unknown): void {
  try {
    assertJson(move, "move");
  } catch (error) {
    throw invalidRequest(messageOf(error));
  }
}

async function apply(match: Draft, player: string, { move, note }: MatchInput): Promise<void> {
  requireJson(move);
  const { game, position, live } = match;
  if (match.setup.turns === "sequential") {
    const taken = await moveStep(game, position, player, await parseMove(game, move));
    live.away = undefined;
    live.inputAt = match.now;
    return await take(match, taken, note ? { [player]: note } : undefined);
  }
  live.orders = { ...live.orders, [player]: { move: await acceptOrders(game, position, player, move), note } };
  live.inputAt = match.now;
  live.quietTurns = 0;
  match.touch();
  recover(match);
  await settle(match);
}

/** Voids the match if `error` is a wrong payout, and throws any other. */
function voidOrThrow(match: Draft, error: unknown): void {
  if (!(error instanceof BadPayout)) throw error;
  voidForFailure(match, error);
}

/**
 * Commits what a player does, and gives their view, which is made first. If a hook fails, all that commits is a mark
 * that keeps their deadline from costing them the match.
 */
async function act(deps: Deps, id: string, player: string, deed: (match: Draft) => unknown): Promise<Match> {
  const shown = await change(deps, id, async (match) => {
    try {
      await deed(match);
      return await present(deps, match, player);
    } catch (error) {
      if (!(error instanceof HookFailure)) throw error;
      match.discard();
      match.failures.push(error);
      const { faulted = [], status } = match.live;
      if (status === "active" && match.position.toMove.includes(player) && !faulted.includes(player)) {
        match.live.faulted = [...faulted, player];
        match.dirty = true;
      }
    }
  });
  if (!shown) throw routerFailed();
  return shown;
}

/** Makes a move or takes orders, in one commit. */
export async function sendInput(deps: Deps, id: string, player: string, input: MatchInput): Promise<Match> {
  const startedAt = performance.now();
  const request = input.request_id && fingerprint(input.request_id);
  let applied = false;
  const shown = await act(deps, id, player, (match) => {
    const seat = requireSeat(match, player);
    applied = !request || !isRepeat(match, seat, request);
    if (!applied) return;
    requireActive(match);
    if (input.seq !== undefined && !isCurrent(match, input.seq)) {
      throw conflict(`seq ${input.seq} is not current: the match is at ${match.live.seq}`);
    }
    if (!match.position.toMove.includes(player)) throw new ApiError(409, "not_your_turn", "it is not your turn");
    if (request) remember(match, seat, request);
    return apply(match, player, input).catch((error) => voidOrThrow(match, error));
  });
  if (applied) {
    const attributes = { router: shown.router };
    moves.add(1, attributes);
    moveDurations.record(performance.now() - startedAt, attributes);
  }
  return shown;
}

export function resign(deps: Deps, id: string, player: string): Promise<Match> {
  return act(deps, id, player, async (match) => {
    requireSeat(match, player);
    // No operator watches over practice, so its player may always walk away.
    if (match.live.status !== "paused" || match.setup.bots.length === 0) requireActive(match);
    if (match.position.forfeited.includes(player)) throw conflict("you have left this match already");
    await forfeit(match, player, "resigned").catch((error) => voidOrThrow(match, error));
    await settle(match);
  });
}
