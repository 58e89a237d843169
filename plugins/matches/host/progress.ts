import type { ForfeitReason } from "../../../contracts/router.ts";
import { hasStatus } from "../../kit/errors.ts";
import { HOUR_MS } from "../rules/clocks.ts";
import { HookFailure, Rejection } from "../rules/hooks.ts";
import { acceptOrders, botMove, statsOf } from "../rules/position.ts";
import { parseMove } from "../rules/schemas.ts";
import { forfeitStep, moveStep, type Taken, turnStep } from "../rules/steps.ts";
import type { Draft } from "./draft.ts";
import { hasEnded } from "./records.ts";
import { finish, pausingOnFailure, restartClock, voidMatch } from "./status.ts";
import { allOrdersIn, botToMove, nextToLeave } from "./waiting.ts";

// How a match moves on. Each step runs all its hooks before it changes the draft, so one that fails leaves nothing.

const MAX_TURNS = 100_000;
const ABANDONED_AFTER_TURNS = 10;

/** On a tick clock, orders may name any `seq` of this long ago. */
export const TICK_GRACE_MS = 1000;

/** Voids a room's match that nobody has sent input to for both 10 turns and an hour, and says whether it did. */
export function voidIfAbandoned(match: Draft): boolean {
  const { quietTurns, inputAt } = match.live;
  if (!match.setup.roomId || quietTurns < ABANDONED_AFTER_TURNS || match.now - inputAt < HOUR_MS) return false;
  voidMatch(match, "nobody has played for 10 turns and an hour");
  return true;
}

function beginTurn(match: Draft, byPerson: boolean): void {
  const { live, setup, now } = match;
  if ("tick_ms" in live.clock && live.turnSeq !== undefined) {
    const recent = (live.pastTurns ?? []).filter(([, endedAt]) => now - endedAt <= TICK_GRACE_MS);
    live.pastTurns = [...recent, [live.turnSeq, now]];
  }
  if (setup.turns === "simultaneous") live.turnSeq = live.seq;
  live.quietTurns = byPerson ? 0 : live.quietTurns + 1;
  live.orders =
    live.faulted =
    live.retry =
    live.stuckSince =
      undefined;
  restartClock(match, live.deadline);
  if (match.position.turn >= MAX_TURNS) voidMatch(match, `the match reached ${MAX_TURNS} turns`);
  else if (!voidIfAbandoned(match) && setup.reported) match.happenings.push({ type: "turn_resolved" });
}

/** Makes a step part of the match. */
export async function take(match: Draft, { step, position }: Taken, notes?: Record<string, string>): Promise<void> {
  const { live, setup } = match;
  if (setup.reported) live.stats = await statsOf(match.game, position.state);
  const unseen = step.kind === "forfeit" && position.state === match.position.state ? true : undefined;
  match.position = position;
  match.steps.push({ step, position, seq: match.before.seq + match.steps.length + 1, notes, unseen });
  match.touch();
  if (position.result) finish(match);
  else if (step.kind === "move") beginTurn(match, !setup.bots.includes(step.player));
  else if (step.kind === "turn") beginTurn(match, Object.keys(live.orders ?? {}).length > 0);
}

/** A move of the router's bot that the router refuses is the router's own failure. */
async function asBot<T>(match: Draft, bot: string, use: (move: unknown) => Promise<T>): Promise<T> {
  try {
    return await use(await botMove(match.game, match.position, bot));
  } catch (error) {
    throw error instanceof Rejection || hasStatus(error, 400) ? new HookFailure("bot", error) : error;
  }
}

/** Simultaneous: resolves the turn with the orders that are in, and those of the bots. */
async function resolveTurn(match: Draft): Promise<void> {
  const { game, position, live, setup } = match;
  const sent = Object.entries(live.orders ?? {});
  const moves = sent.map(([player, { move }]) => [player, move]);
  for (const bot of setup.bots.filter((bot) => position.toMove.includes(bot))) {
    moves.push([bot, await asBot(match, bot, (move) => acceptOrders(game, position, bot, move))]);
  }
  const notes = sent.flatMap(([player, { note }]) => note ? [[player, note]] : []);
  const taken = await turnStep(game, position, Object.fromEntries(moves));
  await take(match, taken, notes.length > 0 ? Object.fromEntries(notes) : undefined);
}

export async function forfeit(match: Draft, player: string, reason: ForfeitReason): Promise<void> {
  const { toMove } = match.position;
  await take(match, await forfeitStep(match.game, match.position, player, reason));
  const { live, position, setup } = match;
  if (hasEnded(live)) return;
  live.orders &&= Object.fromEntries(Object.entries(live.orders).filter(([sender]) => sender !== player));
  if (setup.turns === "sequential" && position.toMove.some((mover) => !toMove.includes(mover))) {
    live.retry = undefined;
    restartClock(match);
  }
}

/** Ends the turn as its deadline does. If that fails the match is paused, and resuming it ends the turn again. */
export function endTurn(match: Draft): Promise<void> {
  return pausingOnFailure(match, async () => {
    match.live.retry = true;
    if (match.setup.turns === "simultaneous") return await resolveTurn(match);
    for (const player of match.position.toMove) {
      if (!hasEnded(match.live)) await forfeit(match, player, "timeout");
    }
    match.live.retry = undefined;
    restartClock(match);
  });
}

/** Does what waits for no deadline: removed players forfeit, and a turn resolves whose orders are all in. */
export function settle(match: Draft): Promise<void> {
  return pausingOnFailure(match, async () => {
    for (let player; !hasEnded(match.live) && (player = nextToLeave(match));) await forfeit(match, player, "removed");
    if (match.live.status === "active" && allOrdersIn(match)) await resolveTurn(match);
  });
}

/** Sequential: makes one move for a bot whose turn it is. */
export function playBot(match: Draft): Promise<void> {
  return pausingOnFailure(match, async () => {
    const [{ game, position }, bot] = [match, botToMove(match)];
    if (bot === undefined) return;
    await take(
      match,
      await asBot(match, bot, async (move) => moveStep(game, position, bot, await parseMove(game, move))),
    );
  });
}
