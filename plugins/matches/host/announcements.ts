import { listingUpdates, matchEvents, matchResults } from "../../../contracts/matches.ts";
import type { Transaction } from "../../../contracts/store.ts";
import { meter } from "../../kit/metrics.ts";
import { type Intent, notify } from "../../kit/notify.ts";
import { emit } from "../../kit/streams.ts";
import { isSlow } from "../rules/clocks.ts";
import type { Draft, Happening } from "./draft.ts";
import { waitingFor } from "./waiting.ts";

const started = meter.createCounter("matches.started");
const ended = meter.createCounter("matches.ended");

function members({ setup, live }: Draft): string[] {
  return setup.players.map(({ player }) => player).filter((player) => !live.removed?.includes(player));
}

/** One intent for each, since one that names a user who no longer exists reaches nobody. */
function tell(tx: Transaction, match: Draft, type: Intent["type"], to: string[] | "admins", more = {}): void {
  const { setup: { id, router, bots, announced }, live, now } = match;
  const recipients = to === "admins" ? [to] : announced ? to.filter((player) => !bots.includes(player)) : [];
  for (const recipient of recipients) {
    notify(tx, {
      type,
      to: to === "admins" ? to : [recipient],
      key: `${type}:${id}:${live.seq}:${recipient}`,
      occurredAtMs: now,
      payload: { match_id: id, router, ...more },
    } as Intent);
  }
}

function report(tx: Transaction, match: Draft, happening: Happening): void {
  const failed = happening.type === "turn_failed" ? `the router's ${happening.hook} failed` : undefined;
  emit(tx, matchEvents, {
    event_type: happening.type,
    match_id: match.setup.id,
    seq: match.live.seq,
    resolved_turns: match.position.turn - 1,
    stats_json: JSON.stringify(match.live.stats ?? []),
    members_json: JSON.stringify(members(match)),
    reason: happening.type === "voided" ? happening.reason : failed,
    occurred_at_ms: match.now,
  });
}

function publishResult(tx: Transaction, { setup, position }: Draft, status: "complete" | "void"): void {
  const { id, router, roomId, rated, players } = setup;
  emit(tx, matchResults, {
    match_id: id,
    router,
    room_id: roomId,
    rated,
    status,
    result_json: JSON.stringify(position.result),
    players_json: JSON.stringify(players),
  });
  emit(tx, listingUpdates, { match_id: id });
  tx.afterCommit(() => ended.add(1, { router, reason: position.result?.reason }));
}

function announceOne(tx: Transaction, match: Draft, happening: Happening): void {
  const { setup, live } = match;
  if (setup.reported) report(tx, match, happening);
  switch (happening.type) {
    case "started":
      tx.afterCommit(() => started.add(1, { router: setup.router }));
      return tell(tx, match, "match.started", members(match));
    case "turn_failed":
      if (!setup.reported) tell(tx, match, "match.failed", "admins", { failure_reason: live.failure });
      return;
    case "finished":
      publishResult(tx, match, "complete");
      return tell(tx, match, "match.finished", members(match));
    case "voided":
      publishResult(tx, match, "void");
      if (happening.alert) tell(tx, match, "match.voided", "admins", { reason: live.failure });
      return tell(tx, match, "match.voided", members(match), { reason: happening.reason });
  }
}

/** Appends what a change means to players, admins and other plugins, so that each hears of it exactly once. */
export function announce(tx: Transaction, match: Draft): void {
  const { setup, live, before, position } = match;
  for (const happening of match.happenings) announceOne(tx, match, happening);
  if (!setup.announced || live.status !== "active" || !isSlow(live.clock, match.now)) return;
  const toldBefore = position.turn === before.position.turn && !before.unstarted ? before.position.toMove : [];
  tell(tx, match, "match.your_turn", waitingFor(match).filter((player) => !toldBefore.includes(player)));
}
