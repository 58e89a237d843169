import type { LobbyGameEvent } from "../../contracts/lobby.ts";
import { MatchSummary } from "../../contracts/matches.ts";
import { forbidden, notFound, unlessMissing } from "../kit/errors.ts";
import { isNewEntry } from "../kit/streams.ts";
import type { Deps } from "./deps.ts";
import { amend, type Campaign, GAME_MASTER, readCampaign } from "./records.ts";

/**
 * Pauses or resumes the match as the lobby last said, and again if it has said more meanwhile. So events need not be
 * handled in order, and a game whose router is away holds up no other.
 */
async function followLobby(deps: Deps, gameId: string, said: Campaign["clock"]): Promise<void> {
  while (said) {
    await unlessMissing(said.paused ? deps.matches.pause(gameId) : deps.matches.resume(gameId));
    const { clock } = await readCampaign(deps.store, gameId);
    said = clock && isNewEntry(clock.entry_id, said.entry_id) ? clock : undefined;
  }
}

/**
 * Pauses or resumes the match as the lobby shows it, in place of an event that was lost. `known` is the lobby's last
 * word from before it was asked: any event that has come since has the say.
 */
export async function correctClock(
  deps: Deps,
  gameId: string,
  paused: boolean,
  known: Campaign["clock"],
): Promise<void> {
  const said = { paused, entry_id: known?.entry_id ?? "0-0" };
  await followLobby(deps, gameId, said);
  // Noted last, so that a crash in between leaves the difference for the next check to find.
  await deps.store.transact(
    GAME_MASTER,
    (tx) => amend(tx, gameId, ({ clock }) => clock?.entry_id === known?.entry_id ? { clock: said } : undefined),
  );
}

/** Starts a campaign's clock. A repeat is a 409. */
export async function registerRuntime(deps: Deps, gameId: string): Promise<void> {
  if (!(await readCampaign(deps.store, gameId)).game) throw notFound("there is no match for this game");
  await deps.matches.start(gameId);
  // The lobby may have given up waiting for this call, and paused the game.
  const { clock } = await readCampaign(deps.store, gameId);
  if (clock?.paused) await followLobby(deps, gameId, clock);
}

/** Applies an entry of `lobby:game_events`. A cancellation comes with a stop job, which does the work. */
export async function applyGameEvent(deps: Deps, event: LobbyGameEvent, entry_id: string): Promise<void> {
  const { event_type, game_id, user_id, reason } = event;
  const { game } = await readCampaign(deps.store, game_id);
  if (!game || event_type === "game.cancelled") return;
  if (event_type === "membership.removed" || event_type === "membership.blocked") {
    // A game is cancelled with its owner's account. Their forfeit might let someone win it before the stop job comes.
    const ownerIsGone = user_id === game.owner_user_id && (reason === "deleted" || reason === "permanent_blocked");
    if (user_id && !ownerIsGone) await unlessMissing(deps.matches.remove(game_id, user_id));
    return;
  }
  const said = { paused: event_type === "game.paused", entry_id };
  const { clock } = await deps.store.transact(
    GAME_MASTER,
    (tx) => amend(tx, game_id, ({ clock }) => isNewEntry(entry_id, clock?.entry_id) ? { clock: said } : undefined),
  );
  if (clock?.entry_id === entry_id) await followLobby(deps, game_id, clock);
}

/** Resolves a private campaign's turn now, for its owner. */
export async function forceNextTurn(deps: Deps, gameId: string, caller: string): Promise<MatchSummary> {
  const { game } = await readCampaign(deps.store, gameId);
  if (game?.owner_user_id === caller) return MatchSummary.parse(await deps.matches.forceTurn(gameId));
  const match = await deps.matches.find(gameId);
  const canSee = match?.visibility === "public" || match?.players.some(({ player }) => player === caller);
  throw canSee
    ? forbidden("only the owner of a private campaign may force a turn")
    : notFound("there is no such match");
}
