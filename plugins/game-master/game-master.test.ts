import assert from "node:assert/strict";
import { eventually } from "../../tests/support/eventually.ts";
import { harvest, script } from "../../tests/support/harvest-router.ts";
import { ok, outcome } from "../../tests/support/http.ts";
import { type DeskUser, lobbyDesk } from "../../tests/support/lobby-desk.ts";
import { startTestServer } from "../../tests/support/server.ts";
import { testOnBothStores } from "../../tests/support/stores.ts";

testOnBothStores("the game master", async (store, t) => {
  await using server = await startTestServer(store, {
    services: ["game", "lobby", "user"],
    routers: [harvest, { ...harvest, version: "2.0.0" }],
    env: { USERSERVICE_DEFAULT_PLAN: "paid_lifetime", LOBBY_GM_TIMEOUT: "20s" },
  });
  const desk = lobbyDesk(server);
  const detail = (id: string) => ok(server.internal(`GET /api/v1/internal/matches/${id}`));
  const matchIs = (id: string, status: string) =>
    eventually(async () => assert.equal((await detail(id)).status, status));
  const force = (id: string, user: DeskUser) => server.as(user.id)(`POST /api/v1/matches/${id}/force-next-turn`);
  const about = async (stream: string, id: string) =>
    (await server.entries(stream)).filter(({ game_id }) => game_id === id);
  const handled = (...streams: string[]) => server.handled("game-master", ...streams);

  /** The game's `game.*` and `match.*` intents, as `type recipient turn`. */
  async function intents(id: string): Promise<string[]> {
    await handled("match:events");
    return (await server.entries("notification:intents"))
      .filter((intent) =>
        /^(game|match)\./.test(String(intent.notification_type)) && String(intent.payload_json).includes(id)
      )
      .map(({ notification_type, recipient_user_ids_json = '["admins"]', payload_json }) => {
        const { turn_number, final_turn_number } = JSON.parse(String(payload_json));
        return [notification_type, JSON.parse(String(recipient_user_ids_json)), turn_number ?? final_turn_number].join(
          " ",
        ).trim();
      });
  }

  /** Sends the start of a game with this many members. The first of them owns it if it is private. */
  async function start(count: number, settings: object = {}, type = "private") {
    const members = await desk.users(count);
    const owner = type === "private" ? members[0] : undefined;
    const id = await desk.open({ router: "harvest", min_players: 1, turn_schedule: "0 0 29 2 *", ...settings }, owner);
    const memberships = [];
    for (const member of members) {
      server.clock.advance(1);
      memberships.push(await desk.join(id, member, owner));
    }
    await desk.order(id, "ready-to-start", "start");
    return { id, members, memberships };
  }

  async function run(...game: Parameters<typeof start>) {
    const started = await start(...game);
    await desk.reaches(started.id, "running");
    return started;
  }

  await t.step("runs a campaign on its schedule, and reports each turn and the end once", async () => {
    const minutes = [20, 40].map((ahead) => (new Date(server.clock.now()).getUTCMinutes() + ahead) % 60);
    const { id, members: [ann, bob] } = await run(2, { turn_schedule: `${minutes} * * * *` }, "public");
    const { container_id, engine_endpoint } = (await desk.game(id)).runtime_binding ?? {};
    assert.deepEqual([container_id, engine_endpoint], [id, "router:harvest@1.4.0"]);
    assert.deepEqual((await detail(id)).players, [{ player: ann.id, amount: 0 }, { player: bob.id, amount: 0 }]);
    await ok(server.as(ann.id)(`POST /api/v1/matches/${id}/input`, { move: { sow: 4 } }));
    for (const turn of [1, 2]) {
      server.clock.advance((await detail(id)).deadline_ms - server.clock.now());
      await eventually(async () => assert.equal((await desk.game(id)).current_turn, turn));
    }
    await desk.reaches(id, "finished");

    for (const stream of ["match:events", "runtime:start_jobs"]) {
      for (const entry of await server.entries(stream)) await server.append(stream, entry);
      await handled(stream);
    }
    const reports = (await about("gm:lobby_events", id)).map((event) => [
      event.event_type,
      event.runtime_status,
      event.current_turn ?? event.final_turn_number,
      JSON.parse(String(event.player_turn_stats))[0],
    ]);
    assert.deepEqual(reports, [
      ["runtime_snapshot_update", "running", "0", { user_id: ann.id, grain: 1 }],
      ["runtime_snapshot_update", "running", "1", { user_id: ann.id, grain: 5 }],
      ["game_finished", "finished", "2", { user_id: ann.id, grain: 5 }],
    ]);
    assert.deepEqual(await intents(id), [
      `game.turn.ready ${ann.id} 1`,
      `game.turn.ready ${bob.id} 1`,
      `game.finished ${ann.id} 2`,
      `game.finished ${bob.id} 2`,
    ]);
  });

  await t.step("says why a game cannot start, and starts it once that is mended", async () => {
    const faults: Array<[number, object, RegExp]> = [
      [2, { router: "chess" }, /chess is not loaded/],
      [2, { router: "tic-tac-toe" }, /simultaneous/],
      [2, { router_config: { turns: "many" } }, /turns/],
      [4, {}, /three fields only/],
      [1, {}, /not ready/],
      [2, { target_engine_version: "3.0.0" }, /major version 3/],
    ];
    let id = "";
    for (const [count, settings, message] of faults) {
      ({ id } = await start(count, settings));
      assert.match((await desk.reaches(id, "start_failed")).engine_health_summary, message);
    }
    await ok(desk.admin(`PATCH /games/${id}`, { target_engine_version: "v2.9.9" }));
    await desk.order(id, "retry-start", "start");
    assert.equal((await desk.reaches(id, "running")).runtime_binding?.engine_endpoint, "router:harvest@2.0.0");
  });

  await t.step("registers a runtime once", async () => {
    const { id } = await run(2);
    const body = {
      container_id: id,
      engine_endpoint: "router",
      target_engine_version: "1.0.0",
      turn_schedule: "* * * * *",
    };
    const register = (game: string) => server.internal(`POST /api/v1/internal/games/${game}/register-runtime`, body);
    assert.equal(outcome(await register(id)), "409 conflict");
    assert.equal(outcome(await register("game-unknown")), "404 not_found");
    assert.equal(outcome(await server.internal("GET /api/v1/internal/healthz")), "200");
  });

  await t.step("lets only a private game's owner force a turn, and only while it runs", async () => {
    const { id, members: [owner, member] } = await run(2);
    const open = await run(2, {}, "public");
    assert.equal(outcome(await force(id, member)), "403 forbidden");
    assert.equal(outcome(await force(id, open.members[0])), "404 not_found");
    assert.equal(outcome(await force(open.id, open.members[0])), "403 forbidden");
    await desk.order(id, "pause", "resume", "pause");
    await handled("lobby:game_events");
    assert.equal(outcome(await force(id, owner)), "409 conflict");
    await desk.order(id, "resume");
    await matchIs(id, "active");
    assert.equal((await ok(force(id, owner))).turn, 2);
  });

  await t.step("tells the admins of a failed turn, and players none of its text; a resume tries it again", async () => {
    const { id, members: [owner] } = await run(2);
    script.failTurns = true;
    await force(id, owner);
    await eventually(async () => assert.equal((await desk.game(id)).runtime_status, "generation_failed"));
    script.failTurns = false;
    assert.doesNotMatch(JSON.stringify(await desk.game(id)), /locusts/);
    assert.deepEqual(await intents(id), ["game.generation_failed admins"]);
    await desk.order(id, "pause", "resume");
    await eventually(async () => {
      const { current_turn, runtime_status } = await desk.game(id);
      assert.deepEqual([current_turn, runtime_status], [1, "running"]);
    });
  });

  await t.step("takes a removed member's view and notifications away", async () => {
    const { id, members: [ann, bob, cat], memberships } = await run(3);
    await ok(desk.admin(`POST /games/${id}/memberships/${memberships[2].membership_id}/remove`));
    await eventually(async () => assert.deepEqual((await detail(id)).forfeited, [cat.id]));
    assert.equal((await server.as(cat.id)(`GET /api/v1/matches/${id}`)).body.view, undefined);
    await ok(force(id, ann));
    assert.deepEqual(await intents(id), [`game.turn.ready ${ann.id} 1`, `game.turn.ready ${bob.id} 1`]);
  });

  await t.step("voids a cancelled game without an alert, and has a voided one cancelled", async () => {
    const [cancelled, voided] = [await run(2), await run(2)];
    await desk.erase(cancelled.members[0]);
    await desk.reaches(cancelled.id, "cancelled");
    await matchIs(cancelled.id, "void");
    assert.ok(!(await intents(cancelled.id)).some((intent) => intent.includes("admins")));
    await ok(server.internal(`POST /api/v1/internal/matches/${voided.id}/void`));
    await desk.reaches(voided.id, "cancelled");
    assert.equal((await about("gm:lobby_events", voided.id)).at(-1)?.runtime_status, "stopped");
  });

  await t.step("catches up on a removal or a cancellation that came while the match was being created", async () => {
    async function during(count: number, change: (game: Awaited<ReturnType<typeof start>>) => Promise<unknown>) {
      const [reached, released] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
      script.beforeVerdict = () => (reached.resolve(), released.promise);
      const game = await start(count);
      await reached.promise;
      await change(game);
      await handled("lobby:game_events", "runtime:stop_jobs");
      released.resolve();
      await handled("runtime:start_jobs");
      return game;
    }
    const shrunk = await during(
      3,
      ({ id, memberships }) => ok(desk.admin(`POST /games/${id}/memberships/${memberships[1].membership_id}/block`)),
    );
    await desk.reaches(shrunk.id, "running");
    assert.deepEqual((await detail(shrunk.id)).forfeited, [shrunk.members[1].id]);
    await matchIs((await during(2, ({ id }) => desk.order(id, "cancel"))).id, "void");

    // The forfeit ends this match before its start is answered, which is too early for the lobby.
    const walkover = await during(
      2,
      ({ id, memberships }) => desk.order(id, `memberships/${memberships[1].membership_id}/remove`),
    );
    await eventually(async () => {
      server.clock.advance(900_000);
      assert.equal((await desk.game(walkover.id)).status, "finished");
    });
  });
});
