import assert from "node:assert/strict";
import type { GameStatus } from "../../contracts/lobby.ts";
import { eventually } from "./eventually.ts";
import { ok } from "./http.ts";
import { type DeskUser, lobbyDesk } from "./lobby-desk.ts";
import { startTestServer, type TestServerOptions } from "./server.ts";

/** The game master's side of the wire, for the answers that the real one never gives. */
function scriptedGameMaster() {
  const script = {
    registrations: [] as Array<{ path: string; body: unknown }>,
    register: (): number | Promise<number> => 204,
    health: (): number => 200,
  };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const path = new URL(request.url).pathname;
    if (request.method === "POST") script.registrations.push({ path, body: await request.json() });
    const status = request.method === "POST" ? await script.register() : script.health();
    return status < 300
      ? new Response(null, { status })
      : Response.json({ error: { code: "refused", message: "refused" } }, { status });
  });
  return { script, server };
}

/** The lobby with the real user service. The test plays the game master, over its streams and routes. */
export async function startLobby(
  store: { url: string },
  { env, ...options }: TestServerOptions = {},
) {
  const gameMaster = scriptedGameMaster();
  const server = await startTestServer(store, {
    services: ["lobby", "user"],
    ...options,
    env: {
      USERSERVICE_DEFAULT_PLAN: "paid_lifetime",
      ORRERY_GAME_URL: `http://127.0.0.1:${gameMaster.server.addr.port}`,
      LOBBY_GM_TIMEOUT: "20s",
      ...env,
    },
  });
  const desk = lobbyDesk(server);

  /** Waits until the lobby has handled all that was sent to it. */
  const settled = () => server.handled("lobby", "user:lifecycle_events", "runtime:job_results", "gm:lobby_events");

  const deliver = (stream: string, fields: Record<string, string>) => server.append(stream, fields).then(settled);
  const success = { outcome: "success", container_id: "match", engine_endpoint: "router:frontier@1.0.0" };
  const answer = (game_id: string, result: Record<string, string> = success) =>
    deliver("runtime:job_results", { game_id, ...result });

  const finish = (game_id: string, stats: object[] = [], fields: Record<string, string> = {}) =>
    deliver("gm:lobby_events", {
      event_type: "game_finished",
      game_id,
      final_turn_number: "9",
      runtime_status: "finished",
      player_turn_stats: JSON.stringify(stats),
      finished_at_ms: String(server.clock.now()),
      ...fields,
    });

  const snapshot = (game_id: string, turn: number, stats: object[] = []) =>
    deliver("gm:lobby_events", {
      event_type: "runtime_snapshot_update",
      game_id,
      current_turn: String(turn),
      runtime_status: "running",
      engine_health_summary: "healthy",
      player_turn_stats: JSON.stringify(stats),
      occurred_at_ms: String(server.clock.now()),
    });

  /** Takes a game whose enrollment is open, with enough players, to a later status. */
  async function advance(id: string, status: GameStatus): Promise<void> {
    if (status === "enrollment_open") return;
    if (status === "cancelled") return await desk.order(id, "cancel");
    await desk.order(id, "ready-to-start");
    if (status === "ready_to_start") return;
    await desk.order(id, "start");
    if (status !== "starting") await answer(id, status === "start_failed" ? { outcome: "failure" } : success);
    if (status === "paused") await desk.order(id, "pause");
    if (status === "finished") await finish(id);
  }

  return {
    ...desk,
    server,
    clock: server.clock,
    gameMaster: gameMaster.script,
    success,
    settled,
    deliver,
    answer,
    snapshot,
    finish,
    advance,
    /** A game with this status and, past its draft, these members. */
    async gameIn(status: GameStatus, members: DeskUser[], owner?: DeskUser): Promise<string> {
      const settings = { min_players: members.length, max_players: 8 };
      if (status === "draft") return await desk.draft(settings, owner);
      const id = await desk.open(settings, owner);
      for (const member of members) await desk.join(id, member, owner);
      await advance(id, status);
      assert.equal((await desk.game(id)).status, status);
      return id;
    },
    /** Moves time on, and returns once the workers have ticked: a game made for the purpose has been closed. */
    async tickAfter(ms: number): Promise<void> {
      server.clock.advance(ms);
      for (let ticks = 0; ticks < 2; ticks++) {
        const witness = await desk.open({ min_players: 1, max_players: 1, start_gap_players: 0 });
        await desk.join(witness, await desk.user());
        await eventually(async () => {
          server.clock.advance(30_000);
          assert.equal((await desk.game(witness)).status, "ready_to_start");
        });
        await ok(desk.admin(`POST /games/${witness}/cancel`));
      }
    },
    /** A stream's entries about one game. */
    sent: async (stream: string, id: string) => (await server.entries(stream)).filter(({ game_id }) => game_id === id),
    /** The lobby's intents: all, or those of one type, which is given without its prefix. */
    intents: async (type = "") =>
      (await server.entries("notification:intents"))
        .filter(({ notification_type }) => String(notification_type).startsWith(`lobby.${type}`))
        .map((fields) => ({
          to: fields.audience_kind === "user" ? JSON.parse(String(fields.recipient_user_ids_json)) : "admins",
          key: fields.idempotency_key,
          payload: JSON.parse(String(fields.payload_json)),
        })),
    async [Symbol.asyncDispose](): Promise<void> {
      await server.stop();
      await gameMaster.server.shutdown();
    },
  };
}
