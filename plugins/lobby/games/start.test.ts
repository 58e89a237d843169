import assert from "node:assert/strict";
import { eventually } from "../../../tests/support/eventually.ts";
import { ok, outcome } from "../../../tests/support/http.ts";
import { startLobby } from "../../../tests/support/lobby.ts";
import { testOn, testOnBothStores } from "../../../tests/support/stores.ts";

testOnBothStores("a successful job binds the match, registers it once and runs the game", async (store) => {
  await using lobby = await startLobby(store);
  const id = await lobby.gameIn("starting", await lobby.users(1));
  assert.equal((await lobby.sent("runtime:start_jobs", id)).length, 1);
  await lobby.answer(id);
  await lobby.answer(id);

  const { status, runtime_binding, started_at } = await lobby.game(id);
  const [result] = await lobby.server.store.streams.range("runtime:job_results", 1);
  const { container_id, engine_endpoint } = lobby.success;
  assert.equal(status, "running");
  assert.deepEqual({ ...runtime_binding, bound_at: 0 }, {
    container_id,
    engine_endpoint,
    runtime_job_id: result.id,
    bound_at: 0,
  });

  await lobby.order(id, "pause");
  lobby.clock.advance(1000);
  await lobby.order(id, "resume");
  assert.ok(started_at);
  assert.equal((await lobby.game(id)).started_at, started_at);
  assert.deepEqual(lobby.gameMaster.registrations, [{
    path: `/api/v1/internal/games/${id}/register-runtime`,
    body: { container_id, engine_endpoint, target_engine_version: "v1.0.0", turn_schedule: "0 18 * * *" },
  }]);
  const events = await lobby.sent("lobby:game_events", id);
  assert.deepEqual(events.map(({ event_type }) => event_type), ["game.paused", "game.resumed"]);
});

testOn("sqlite", "a refused registration pauses the game until a resume gets through", async (store) => {
  await using lobby = await startLobby(store);
  const id = await lobby.gameIn("starting", await lobby.users(1));
  lobby.gameMaster.register = () => 404;
  await lobby.answer(id);
  const paused = await lobby.game(id);
  assert.deepEqual([paused.status, paused.started_at, paused.runtime_binding?.container_id], [
    "paused",
    undefined,
    "match",
  ]);
  assert.deepEqual(await lobby.intents("runtime_paused_after_start"), [{
    to: "admins",
    key: `lobby.runtime_paused_after_start:${id}`,
    payload: { game_id: id, game_name: "Andromeda" },
  }]);
  assert.deepEqual(await lobby.sent("runtime:stop_jobs", id), []);

  assert.equal(outcome(await lobby.admin(`POST /games/${id}/resume`)), "503 service_unavailable");
  lobby.gameMaster.register = () => 409;
  lobby.gameMaster.health = () => 500;
  assert.equal(outcome(await lobby.admin(`POST /games/${id}/resume`)), "503 service_unavailable");
  assert.deepEqual(await lobby.game(id), paused);
  lobby.gameMaster.health = () => 200;
  assert.ok((await ok(lobby.admin(`POST /games/${id}/resume`))).started_at);
});

testOn("sqlite", "a game master that does not answer in time pauses the game", async (store) => {
  await using lobby = await startLobby(store, { env: { LOBBY_GM_TIMEOUT: "50ms" } });
  const id = await lobby.gameIn("starting", await lobby.users(1));
  const late = Promise.withResolvers<number>();
  lobby.gameMaster.register = () => late.promise;
  await lobby.answer(id).finally(() => late.resolve(200));
  assert.equal((await lobby.game(id)).status, "paused");
  assert.equal((await lobby.sent("lobby:game_events", id))[0].event_type, "game.paused");
});

testOn("sqlite", "a failed or incomplete job fails the start, which can be tried again", async (store) => {
  await using lobby = await startLobby(store);
  const id = await lobby.gameIn("starting", await lobby.users(1));
  await lobby.answer(id, { outcome: "failure", error_message: "no such router" });
  assert.equal((await lobby.reaches(id, "start_failed")).engine_health_summary, "no such router");
  await lobby.answer(id);
  await lobby.order(id, "retry-start");
  assert.equal((await lobby.sent("runtime:start_jobs", id)).length, 1);
  assert.equal((await lobby.sent("runtime:stop_jobs", id)).length, 0);

  await lobby.order(id, "start");
  await lobby.answer(id, { outcome: "success", container_id: "match" });
  assert.equal((await lobby.reaches(id, "start_failed")).runtime_binding, undefined);
  assert.equal((await lobby.sent("runtime:stop_jobs", id)).length, 1);
  assert.deepEqual(lobby.gameMaster.registrations, []);
});

testOn("sqlite", "a match that is made after its game was cancelled is stopped, once", async (store) => {
  await using lobby = await startLobby(store);
  const id = await lobby.gameIn("starting", await lobby.users(1));
  await lobby.order(id, "cancel");
  await lobby.answer(id, { outcome: "failure" });
  assert.equal((await lobby.sent("runtime:stop_jobs", id)).length, 1);
  await lobby.answer(id);
  await lobby.answer(id);
  assert.equal((await lobby.sent("runtime:stop_jobs", id)).length, 2);
  assert.equal((await lobby.game(id)).status, "cancelled");
});

testOn("sqlite", "a snapshot sets the runtime fields of a game under way, and never its status", async (store) => {
  await using lobby = await startLobby(store);
  const applies = { ready_to_start: false, starting: true, paused: true, cancelled: false } as const;
  for (const [status, applied] of Object.entries(applies)) {
    const id = await lobby.gameIn(status as keyof typeof applies, await lobby.users(1));
    await lobby.snapshot(id, 3);
    const game = await lobby.game(id);
    assert.deepEqual(
      [game.status, game.current_turn, game.runtime_status, game.engine_health_summary],
      applied ? [status, 3, "running", "healthy"] : [status, 0, "", ""],
    );
  }
});

testOnBothStores("a finish that overtakes its game's start waits for it", async (store) => {
  await using lobby = await startLobby(store);
  const id = await lobby.gameIn("starting", await lobby.users(1));
  const registration = Promise.withResolvers<number>();
  lobby.gameMaster.register = () => registration.promise;
  await lobby.server.append("runtime:job_results", { game_id: id, ...lobby.success });
  const finished = lobby.finish(id, [], { finished_at_ms: "1800000000000" });
  await eventually(() => assert.match(lobby.server.logs.join(), /overtaken/)).finally(() => registration.resolve(200));
  await finished;
  const { status, finished_at, current_turn, runtime_status } = await lobby.game(id);
  assert.deepEqual([status, finished_at, current_turn, runtime_status], ["finished", 1800000000000, 9, "finished"]);
});

testOn("sqlite", "a voided match cancels its game", async (store) => {
  await using lobby = await startLobby(store);
  const member = await lobby.user();
  const id = await lobby.gameIn("running", [member]);
  await lobby.finish(id, [], { runtime_status: "stopped" });
  assert.equal((await lobby.reaches(id, "cancelled")).finished_at, undefined);
  assert.deepEqual(await lobby.holds(member), {});
  assert.equal((await lobby.sent("lobby:game_events", id))[0].reason, "match_voided");
});

testOn("sqlite", "unknown types and games are skipped, and only a malformed entry is set aside", async (store) => {
  await using lobby = await startLobby(store);
  const id = await lobby.gameIn("starting", await lobby.users(1));
  await lobby.deliver("gm:lobby_events", { event_type: "weather", game_id: id });
  await lobby.deliver("user:lifecycle_events", { event_type: "user.lifecycle.born" });
  await lobby.answer(id, { outcome: "maybe" });
  await lobby.answer("game-none");
  await lobby.finish("game-none");
  await lobby.finish(id, [{ user_id: "ada", planets: -1 }]);
  await lobby.answer(id, { ...lobby.success, extra: "ignored" });

  assert.equal((await lobby.game(id)).status, "running");
  assert.equal(lobby.server.logs.filter((line) => /unknown (type|game) is skipped/.test(line)).length, 5);
  const { items } = await ok(lobby.server.internal("GET /api/v1/internal/streams/dead-letters"));
  const own = items.filter(({ group }: { group: string }) => group === "lobby");
  assert.deepEqual(own.map(({ error }: { error: string }) => /player_turn_stats/.test(error)), [true]);
});
