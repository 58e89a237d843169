import majorOf from "semver/functions/major.js";
import { ApiError } from "../../contracts/api-error.ts";
import { type Game, type JobResult, jobResults } from "../../contracts/lobby.ts";
import type { MatchDetail, NewMatch } from "../../contracts/matches.ts";
import { conflict, unlessMissing } from "../kit/errors.ts";
import { meter } from "../kit/metrics.ts";
import { emit } from "../kit/streams.ts";
import type { Deps } from "./deps.ts";
import { amend, CAMPAIGNS_DUE, CHECK_EVERY_MS, GAME_MASTER, readCampaign } from "./records.ts";
import { followRoster, readRoster } from "./roster.ts";

const DEFAULT_ROUTER = "frontier";
const ANSWERS_KEPT = 16;

const startJobsAnswered = meter.createCounter("game_master.start_jobs");

/** An entry of `runtime:start_jobs` or `runtime:stop_jobs`. */
interface Job {
  game_id: string;
  requested_at_ms: number;
}

/** The match for a game and its roster, or a refusal that tells the game's manager what to mend. */
async function planMatch(deps: Deps, game: Game): Promise<NewMatch> {
  const name = game.router ?? DEFAULT_ROUTER;
  const major = majorOf(game.target_engine_version);
  const router = deps.routers.find(name, major);
  if (!router) throw conflict(`router ${name} is not loaded in major version ${major}`);
  if (router.turns !== "simultaneous") {
    throw conflict(`router ${name} is sequential; a campaign needs a simultaneous one`);
  }
  const config = await router.parseConfig(game.router_config);
  const clock = { cron: game.turn_schedule };
  router.checkClock(clock, "campaign");

  const players = (await readRoster(deps, game.game_id)).map((player) => ({ player, amount: 0 }));
  const verdict = await router.validateQueue(structuredClone(players), config);
  if (verdict.status === "error") throw conflict(`router ${name} refuses the roster: ${verdict.reason}`);
  if (verdict.status === "not_ready") throw conflict(`router ${name} is not ready with a roster of ${players.length}`);
  const visibility = game.game_type;
  return {
    match_id: game.game_id,
    router: name,
    major,
    players,
    config,
    clock,
    visibility,
    reported: true,
    paused: true,
  };
}

async function createMatch(deps: Deps, game_id: string): Promise<MatchDetail> {
  const game = await deps.lobby.game({ params: { game_id } });
  if (game.status !== "starting") throw conflict(`the game is ${game.status}, not starting`);
  const match = await planMatch(deps, game);
  const { game_name, owner_user_id } = game;
  await deps.store.transact(GAME_MASTER, (tx) => {
    tx.index(CAMPAIGNS_DUE, game_id, deps.clock.now() + CHECK_EVERY_MS);
    return amend(tx, game_id, () => ({ game: { game_name, owner_user_id } }));
  });
  return await deps.matches.create(match);
}

/** Creates a game's match, or finds it, and catches up on whatever the lobby said while there was none. */
async function prepareMatch(deps: Deps, { game_id, requested_at_ms }: Job): Promise<MatchDetail> {
  const match = await deps.matches.find(game_id) ?? await createMatch(deps, game_id);
  const { game, stop_requested_at_ms = -1 } = await readCampaign(deps.store, game_id);
  if (!game) throw conflict("this id belongs to a match that is no campaign");
  if (match.status === "void") throw conflict("the match is void: its router failed to start it, or it was stopped");
  if (stop_requested_at_ms >= requested_at_ms) {
    await voidQuietly(deps, game_id);
    throw conflict("the game was stopped while it was starting");
  }
  await followRoster(deps, match, await readRoster(deps, game_id));
  return match;
}

/** Answers a start job, once. */
export async function startCampaign(deps: Deps, job: Job, entryId: string): Promise<void> {
  const { game_id } = job;
  if ((await readCampaign(deps.store, game_id)).answered?.includes(entryId)) return;
  let result: JobResult;
  try {
    const { match_id, router, version } = await prepareMatch(deps, job);
    result = { game_id, outcome: "success", container_id: match_id, engine_endpoint: `router:${router}@${version}` };
  } catch (error) {
    if (!(error instanceof ApiError) || error.status === 503) throw error;
    result = { game_id, outcome: "failure", error_message: error.message };
  }
  await deps.store.transact(GAME_MASTER, (tx) =>
    amend(tx, game_id, ({ answered = [] }) => {
      if (answered.includes(entryId)) return undefined;
      emit(tx, jobResults, result);
      tx.afterCommit(() => startJobsAnswered.add(1, { outcome: result.outcome }));
      return { answered: [...answered, entryId].slice(-ANSWERS_KEPT) };
    }));
}

/** Voids the match of a game that the lobby has stopped, which is no cause to alert the admins. */
export function voidQuietly({ matches }: Deps, gameId: string): Promise<unknown> {
  return unlessMissing(matches.void(gameId, { reason: "the lobby stopped the game", alert: false }));
}

/** Voids a game's match. It is noted first, so that a start job that is still under way sees it. */
export async function stopCampaign(deps: Deps, { game_id, requested_at_ms }: Job): Promise<void> {
  const { game } = await deps.store.transact(
    GAME_MASTER,
    (tx) =>
      amend(tx, game_id, ({ stop_requested_at_ms = 0 }) => ({
        stop_requested_at_ms: Math.max(stop_requested_at_ms, requested_at_ms),
      })),
  );
  if (game) await voidQuietly(deps, game_id);
}
