import assert from "node:assert/strict";
import { Redis } from "ioredis";
import { builtIn } from "../../services/edition.ts";
import { startHost } from "../../services/host/server.ts";
import { eventually } from "../../tests/support/eventually.ts";
import { harvest, script } from "../../tests/support/harvest-router.ts";
import { httpTo, ok, type Send } from "../../tests/support/http.ts";
import { startLobby } from "../../tests/support/lobby.ts";
import { lobbyDesk } from "../../tests/support/lobby-desk.ts";
import { startTestServer, type TestServer } from "../../tests/support/server.ts";
import { testSettings } from "../../tests/support/settings.ts";
import { testOn, type TestStore } from "../../tests/support/stores.ts";
import { matches } from "../matches/mod.ts";

const routers = [harvest];
const MATCHES = "/api/v1/internal/matches";

const startWhole = (store: TestStore) =>
  startTestServer(store, {
    services: ["game", "lobby", "user"],
    routers,
    env: { USERSERVICE_DEFAULT_PLAN: "paid_lifetime", LOBBY_GM_TIMEOUT: "20s" },
  });

/** Starts private games of one turn and three members, the first of whom is the owner. */
async function runGames(server: TestServer, count: number) {
  const desk = lobbyDesk(server);
  const games = await Promise.all(Array.from({ length: count }, async () => {
    const [owner, ...guests] = await desk.users(3);
    const id = await desk.open({ router: "harvest", router_config: { turns: 1 }, turn_schedule: "0 0 29 2 *" }, owner);
    const seats = await Promise.all([owner, ...guests].map((member) => desk.join(id, member, owner)));
    await desk.order(id, "ready-to-start", "start");
    await desk.reaches(id, "running");
    return { id, owner, seats };
  }));
  await server.handled("game-master", "match:events");
  await server.handled("lobby", "gm:lobby_events");
  return games;
}

async function deleteStreams({ url }: TestStore, ...streams: string[]): Promise<void> {
  const redis = new Redis(url, { protocol: 2, disconnectTimeout: 0 });
  using _ = { [Symbol.dispose]: () => redis.disconnect() };
  assert.equal(await redis.del(streams), streams.length);
  // A group that never reads keeps what the tests look at from being trimmed as the clock jumps.
  for (const kept of ["gm:lobby_events", "notification:intents"]) {
    await redis.xgroup("CREATE", kept, "witness", "0", "MKSTREAM");
  }
}

/** Lets checks come round until `expect` passes. */
const afterChecks = (server: TestServer, expect: () => Promise<void>) =>
  eventually(() => (server.clock.advance(900_000), expect()));

/** For each stream, what writes to it without anything that reads it. */
const writers = {
  async "match:events"(store: TestStore, act: (internal: Send) => Promise<void>) {
    const host = await startHost({
      mode: "serve",
      env: testSettings(store.url),
      services: [{ name: "game", plugins: [matches, { name: "harvest", setup: () => ({ routers }) }] }],
      plugins: builtIn,
      writeLog() {},
    });
    await act(httpTo(host.internalUrl)).finally(() => host.stop());
  },
  async "gm:lobby_events"(store: TestStore, act: (internal: Send) => Promise<void>) {
    await using server = await startTestServer(store, { services: ["game"], routers });
    await act(server.internal);
    await server.handled("game-master", "match:events");
  },
};

for (const [stream, withWriter] of Object.entries(writers)) {
  testOn("redis", `an end or a failed turn is reported once, although ${stream} was deleted unread`, async (store) => {
    await using first = await startWhole(store);
    const ids = (await runGames(first, 3)).map(({ id }) => id);
    const [finished, voided, failed] = ids;
    await first.stop();
    await withWriter(store, async (internal) => {
      await ok(internal(`POST ${MATCHES}/${finished}/force-next-turn`));
      await ok(internal(`POST ${MATCHES}/${voided}/void`));
      script.failTurns = true;
      await internal(`POST ${MATCHES}/${failed}/force-next-turn`).finally(() => script.failTurns = false);
    });
    await deleteStreams(store, stream);

    await using server = await startWhole(store);
    await afterChecks(server, async () => {
      const [ended, cancelled, halted] = await Promise.all(ids.map(lobbyDesk(server).game));
      assert.deepEqual(
        [ended.status, ended.current_turn, cancelled.status, halted.runtime_status],
        ["finished", 1, "cancelled", "generation_failed"],
      );
      const checked = await server.store.read("game-master").range("campaigns-due", { limit: 3 });
      assert.deepEqual(checked.map(({ member }) => member), [failed], "a game that has ended is checked no more");
    });
    const halts = (await server.entries("gm:lobby_events")).filter((entry) => entry.runtime_status !== "running");
    assert.deepEqual(halts.map(({ game_id }) => game_id).sort(), ids.toSorted());
    assert.equal(JSON.parse(String(halts.find(({ game_id }) => game_id === finished)?.player_turn_stats)).length, 3);
    const types = (await server.entries("notification:intents")).map((intent) => String(intent.notification_type));
    assert.deepEqual(
      types.filter((type) => type.startsWith("game.")).sort(),
      ["game.finished", "game.finished", "game.finished", "game.generation_failed"],
    );
  });
}

testOn("redis", "a match follows its game, although the lobby's streams were deleted unread", async (store) => {
  await using first = await startWhole(store);
  const games = await runGames(first, 5);
  const [paused, resumed, cancelled, shrunk, held] = games;
  await lobbyDesk(first).order(resumed.id, "pause");
  await ok(first.internal(`POST ${MATCHES}/${held.id}/pause`));
  await first.handled("game-master", "lobby:game_events");
  await first.stop();
  {
    await using lobby = await startLobby(store);
    await lobby.order(paused.id, "pause");
    await lobby.order(resumed.id, "resume");
    await lobby.order(shrunk.id, `memberships/${shrunk.seats[1].membership_id}/remove`);
    await lobby.erase(cancelled.owner);
    await lobby.reaches(cancelled.id, "cancelled");
  }
  await deleteStreams(store, "lobby:game_events", "runtime:stop_jobs");

  await using server = await startWhole(store);
  const shown = () =>
    Promise.all(games.map(async ({ id }) => {
      const { status, removed } = await ok(server.internal(`GET ${MATCHES}/${id}`));
      return [status, ...removed].join(" ");
    }));
  await afterChecks(server, async () => {
    assert.equal(await server.store.read("game-master").count("campaigns-due"), 4);
    // The last was paused by an operator, of which the lobby knows nothing.
    assert.deepEqual(await shown(), ["paused", "active", "void", `active ${shrunk.seats[1].user_id}`, "paused"]);
  });
  await lobbyDesk(server).order(paused.id, "resume");
  await eventually(async () => assert.equal((await shown())[0], "active"));
});
