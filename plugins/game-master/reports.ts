import { z } from "zod";
import { type GmLobbyEvent, gmLobbyEvents, type RuntimeStatus } from "../../contracts/lobby.ts";
import type { matchEvents } from "../../contracts/matches.ts";
import type { Transaction } from "../../contracts/store.ts";
import { meter } from "../kit/metrics.ts";
import { notify } from "../kit/notify.ts";
import { emit } from "../kit/streams.ts";
import type { Deps } from "./deps.ts";
import { amend, CAMPAIGNS_DUE, GAME_MASTER, SECOND_LOOK_MS } from "./records.ts";

/** An entry of `match:events`. */
export type MatchEvent = z.output<typeof matchEvents.schema>;

const Members = z.array(z.string());
const eventsReported = meter.createCounter("game_master.events");

const STATUS_AFTER = {
  started: "running",
  turn_resolved: "running",
  turn_failed: "generation_failed",
  finished: "finished",
  voided: "stopped",
} as const satisfies Record<MatchEvent["event_type"], RuntimeStatus>;

const isEnd = (eventType: string): boolean => eventType === "finished" || eventType === "voided";

function forLobby(event: MatchEvent): GmLobbyEvent {
  const { event_type, match_id, resolved_turns, stats_json, occurred_at_ms } = event;
  const report = { game_id: match_id, runtime_status: STATUS_AFTER[event_type], player_turn_stats: stats_json };
  if (isEnd(event_type)) {
    return {
      event_type: "game_finished",
      ...report,
      final_turn_number: resolved_turns,
      finished_at_ms: occurred_at_ms,
    };
  }
  return {
    event_type: "runtime_snapshot_update",
    ...report,
    current_turn: resolved_turns,
    // Players read this, so it holds none of the router's error.
    engine_health_summary: event_type === "turn_failed" ? `turn ${resolved_turns + 1} could not be resolved` : "",
    occurred_at_ms,
  };
}

function tellPeople(tx: Transaction, event: MatchEvent, game_name: string): void {
  const { event_type, match_id, seq, resolved_turns, occurred_at_ms: occurredAtMs } = event;
  const game = { game_id: match_id, game_name };
  if (event_type === "turn_failed") {
    const payload = { ...game, failure_reason: event.reason || "the router failed" };
    const key = `game.generation_failed:${match_id}:${seq}`;
    return notify(tx, { type: "game.generation_failed", to: "admins", key, occurredAtMs, payload });
  }
  for (const member of Members.parse(JSON.parse(event.members_json))) {
    if (event_type === "turn_resolved") {
      const key = `game.turn.ready:${match_id}:${resolved_turns}:${member}`;
      const payload = { ...game, turn_number: resolved_turns };
      notify(tx, { type: "game.turn.ready", to: [member], key, occurredAtMs, payload });
    } else if (event_type === "finished") {
      // A game that forfeits end before any turn is resolved has ended in its first.
      const payload = { ...game, final_turn_number: Math.max(resolved_turns, 1) };
      notify(tx, {
        type: "game.finished",
        to: [member],
        key: `game.finished:${match_id}:${member}`,
        occurredAtMs,
        payload,
      });
    }
  }
}

/** Tells the lobby and the people concerned what a campaign's match did, in one commit and once. */
export async function report({ store, clock }: Deps, event: MatchEvent): Promise<void> {
  const { event_type, match_id, seq } = event;
  await store.transact(GAME_MASTER, (tx) =>
    amend(tx, match_id, ({ game, reported = { seq: -1, event_types: [] } }) => {
      const told = seq === reported.seq ? reported.event_types : [];
      if (!game || seq < reported.seq || told.includes(event_type) || reported.event_types.some(isEnd)) {
        return undefined;
      }
      const entry = forLobby(event);
      const halt = entry.runtime_status === "running" ? undefined : entry;
      if (halt) tx.index(CAMPAIGNS_DUE, match_id, clock.now() + SECOND_LOOK_MS);
      emit(tx, gmLobbyEvents, entry);
      tellPeople(tx, event, game.game_name);
      tx.afterCommit(() => eventsReported.add(1, { event_type }));
      return { reported: { seq, event_types: [...told, event_type] }, halt };
    }));
}
