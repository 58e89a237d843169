import type { InternalGame, JobResult } from "../../../contracts/lobby.ts";
import { hasStatus, messageOf } from "../../kit/errors.ts";
import { isNewEntry } from "../../kit/streams.ts";
import { about, publish, tell } from "../announcements.ts";
import type { Change, Deps } from "../deps.ts";
import { register, sendStopJob } from "./game-master.ts";
import { type Campaign, changeGame, inGame, saveCampaign } from "./records.ts";

/** A game whose match exists and whose clock is still to be started. */
interface Bound {
  game: InternalGame;
  /** This result was bound before, by a node that may have called the game master before it died. */
  repeat: boolean;
}

function bind(change: Change, campaign: Campaign, result: JobResult, entryId: string): Bound | undefined {
  const { game } = campaign;
  const { outcome, container_id, engine_endpoint, error_message = "" } = result;
  if (game.status === "cancelled" && outcome === "success" && !campaign.late_match_stopped) {
    sendStopJob(change, game.game_id);
    saveCampaign(change.tx, { ...campaign, late_match_stopped: true });
  }
  if (game.status !== "starting") return undefined;
  if (game.runtime_binding?.runtime_job_id === entryId) return { game, repeat: true };
  // The replay of an earlier attempt's failure must not fail this one.
  if (!isNewEntry(entryId, campaign.last_result_id)) return undefined;

  const answered = { ...campaign, last_result_id: entryId };
  if (outcome === "success" && container_id?.trim() && engine_endpoint?.trim()) {
    const runtime_binding = { container_id, engine_endpoint, runtime_job_id: entryId, bound_at: change.now };
    return { game: changeGame(change, answered, { runtime_binding }).game, repeat: false };
  }
  if (outcome === "success") sendStopJob(change, game.game_id);
  const engine_health_summary = outcome === "success" ? "the start job named no container or endpoint" : error_message;
  changeGame(change, answered, { status: "start_failed", engine_health_summary });
  return undefined;
}

function pauseAfterStart(change: Change, campaign: Campaign): void {
  const { game } = changeGame(change, campaign, { status: "paused" });
  // A call that timed out may have started the clock all the same, and this event stops it.
  publish(change, { event_type: "game.paused", game_id: game.game_id, reason: "registration_failed" });
  tell(change, { type: "lobby.runtime_paused_after_start", to: "admins", subject: game.game_id, payload: about(game) });
}

/** Ends a start: binds the match, has its clock started, and records how that went. It resumes after a crash. */
export async function applyJobResult(deps: Deps, result: JobResult, entryId: string): Promise<void> {
  const { game_id } = result;
  const bound = await inGame(deps, game_id, (change, campaign) => bind(change, campaign, result, entryId));
  if (!bound) return;
  const registered = await register(deps, bound.game, bound).then(() => true, (error) => {
    if (!hasStatus(error, 503)) throw error;
    deps.log.warn("the game master did not start a game's clock", { game_id, cause: messageOf(error.cause) });
    return false;
  });
  await inGame(deps, game_id, (change, campaign) => {
    if (campaign.game.status !== "starting") return;
    if (registered) changeGame(change, { ...campaign, registered }, { status: "running" });
    else pauseAfterStart(change, campaign);
  });
}
