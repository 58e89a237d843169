import { type GmLobbyEvent, jobResults, PlayerTurnStats } from "../../../contracts/lobby.ts";
import { unavailable } from "../../kit/errors.ts";
import { entryTime, isNewEntry } from "../../kit/streams.ts";
import { type Deps, inChange, LOBBY } from "../deps.ts";
import { foldStats } from "../race-names/capability.ts";
import { progressRecords } from "../race-names/evaluation.ts";
import { cancel, finish } from "./ending.ts";
import { changeGame, loadCampaign } from "./records.ts";
import { isTerminal, isUnderWay } from "./rules.ts";

/**
 * A start and its finish come on different streams, so after a crash the finish can be read first. It would be lost
 * on a game that is still `starting`, so it waits for the job results that were sent before it.
 */
async function awaitStart({ store }: Deps, gameId: string, entryId: string): Promise<void> {
  const { game } = await loadCampaign(store.read(LOBBY), gameId);
  if (game.status !== "starting") return;
  const { oldestId } = await store.streams.progress(jobResults.name, LOBBY);
  if (oldestId && entryTime(oldestId) <= entryTime(entryId)) {
    throw unavailable(new Error("a game's finish has overtaken its start"));
  }
}

/** Applies what the game master reports of a match: a turn, its end, or that it was voided. */
export async function applyReport(deps: Deps, report: GmLobbyEvent, entryId: string): Promise<void> {
  const { game_id, runtime_status } = report;
  const stats = PlayerTurnStats.parse(JSON.parse(report.player_turn_stats));
  if (report.event_type === "game_finished") await awaitStart(deps, game_id, entryId);

  await inChange(deps, game_id, async (change) => {
    // Reports are handled one at a time, so every round trip here delays all the campaigns behind this one.
    const [stored, known = []] = await Promise.all([
      loadCampaign(change.tx, game_id),
      progressRecords.get(change.tx, game_id),
    ]);
    const { status } = stored.game;
    if (isTerminal(status) || !isNewEntry(entryId, stored.last_report_id)) return;
    const campaign = { ...stored, last_report_id: entryId };
    const progress = foldStats(known, stats);

    if (report.event_type === "runtime_snapshot_update") {
      if (!isUnderWay(status)) return;
      const { current_turn, engine_health_summary } = report;
      progressRecords.put(change.tx, game_id, progress);
      changeGame(change, campaign, { current_turn, runtime_status, engine_health_summary });
    } else if (runtime_status === "stopped") {
      await cancel(change, { ...campaign, game: { ...campaign.game, runtime_status } }, "match_voided");
    } else if (status === "running" || status === "paused") {
      await finish(change, campaign, { turn: report.final_turn_number, at: report.finished_at_ms, progress });
    }
  });
}
