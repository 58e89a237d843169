// Streams are the only way that a match and its game hear of each other, and on Redis one can be deleted unread.

import { type Game, gmLobbyEvents } from "../../contracts/lobby.ts";
import { type MatchDetail, matchEvents } from "../../contracts/matches.ts";
import { hasStatus, messageOf } from "../kit/errors.ts";
import { emit } from "../kit/streams.ts";
import { correctClock } from "./control.ts";
import type { Deps } from "./deps.ts";
import { voidQuietly } from "./jobs.ts";
import {
  amend,
  type Campaign,
  CAMPAIGNS_DUE,
  CHECK_EVERY_MS,
  GAME_MASTER,
  readCampaign,
  SECOND_LOOK_MS,
} from "./records.ts";
import { type MatchEvent, report } from "./reports.ts";
import { followRoster, membersOf, readRoster } from "./roster.ts";

const LOBBY_GROUP = "lobby";

/** The event that brought a match to a halt. No later one would make up for its loss. */
function haltOf({ status, failure_reason }: MatchDetail): MatchEvent["event_type"] | undefined {
  if (status === "complete") return "finished";
  if (status === "void") return "voided";
  return status === "paused" && failure_reason !== undefined ? "turn_failed" : undefined;
}

async function hasReadAll({ store }: Deps, stream: string, group: string): Promise<boolean> {
  return (await store.streams.progress(stream, group)).oldestId === undefined;
}

/** Makes up for a lost entry of `match:events`, if it is still missing on a second look. */
async function reportMissed(
  deps: Deps,
  match: MatchDetail,
  { missed_seq }: Campaign,
  event_type: MatchEvent["event_type"],
): Promise<void> {
  const { match_id, seq } = match;
  if (missed_seq !== seq) {
    await deps.store.transact(GAME_MASTER, (tx) => amend(tx, match_id, () => ({ missed_seq: seq })));
    return;
  }
  // Entries that are only late must come first, or the turns that they report would be skipped.
  if (!await hasReadAll(deps, matchEvents.name, GAME_MASTER)) return;
  await report(deps, {
    event_type,
    match_id,
    seq,
    resolved_turns: match.turn - 1,
    stats_json: JSON.stringify(match.stats ?? []),
    members_json: JSON.stringify(membersOf(match)),
    occurred_at_ms: deps.clock.now(),
  });
}

/** Sends the report of a halt again, if the lobby has read every entry and still does not show it. */
async function repeatHalt(deps: Deps, { game_id, runtime_status }: Game, { halt, reported }: Campaign): Promise<void> {
  if (!halt || halt.runtime_status === runtime_status) return;
  if (!await hasReadAll(deps, gmLobbyEvents.name, LOBBY_GROUP)) return;
  // It may have read the report just now.
  if ((await deps.lobby.game({ params: { game_id } })).runtime_status === halt.runtime_status) return;
  await deps.store.transact(GAME_MASTER, (tx) =>
    amend(tx, game_id, (now) => {
      if (now.halt && now.reported?.seq === reported?.seq) emit(tx, gmLobbyEvents, now.halt);
      return undefined;
    }));
}

/** Makes up for entries to and from the lobby that were lost. True if both sides have ended, and so no more can be. */
async function agreeWithLobby(deps: Deps, match: MatchDetail, campaign: Campaign): Promise<boolean> {
  const game_id = match.match_id;
  // In this order, so that an owner who went with their account is seen as a cancellation, and never as a forfeit.
  const roster = await readRoster(deps, game_id);
  const game = await deps.lobby.game({ params: { game_id } });
  if (game.status === "cancelled" || game.status === "finished") {
    if (!match.result) await voidQuietly(deps, game_id);
    return match.result !== undefined;
  }
  await followRoster(deps, match, roster);
  const paused = game.status === "paused";
  if ((paused || game.status === "running") && paused !== (campaign.clock?.paused ?? false)) {
    await correctClock(deps, game_id, paused, campaign.clock);
  }
  await repeatHalt(deps, game, campaign);
  return false;
}

/** Mends what it finds, and gives the wait before the next check if one is needed. */
async function mend(deps: Deps, gameId: string): Promise<number | undefined> {
  const [match, campaign] = await Promise.all([deps.matches.find(gameId), readCampaign(deps.store, gameId)]);
  if (!match) return undefined;
  const halt = haltOf(match);
  if (halt && !campaign.reported?.event_types.includes(halt)) {
    await reportMissed(deps, match, campaign, halt);
    return SECOND_LOOK_MS;
  }
  try {
    return await agreeWithLobby(deps, match, campaign) ? undefined : CHECK_EVERY_MS;
  } catch (error) {
    if (hasStatus(error, 404)) return match.result ? undefined : CHECK_EVERY_MS;
    if (!hasStatus(error, 503)) throw error;
    // A quick retry of every campaign would only add to an outage.
    deps.log.debug("a campaign could not be checked", { game_id: gameId, cause: messageOf(error.cause ?? error) });
    return CHECK_EVERY_MS;
  }
}

/** Checks that a campaign's match and its game agree, and says when to do so again. */
export async function checkCampaign(deps: Deps, gameId: string): Promise<void> {
  const waitMs = await mend(deps, gameId);
  await deps.store.transact(GAME_MASTER, (tx) => {
    if (waitMs === undefined) tx.unindex(CAMPAIGNS_DUE, gameId);
    else tx.index(CAMPAIGNS_DUE, gameId, deps.clock.now() + waitMs);
  });
}
