// Records a store of each engine in the current format, with what the API said of it, for tests/system/fixture.test.ts.

import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { Redis } from "ioredis";
import { FORMAT_VERSION } from "../../plugins/store/engine.ts";
import { backUp } from "../../plugins/store/sqlite/backup.ts";
import { memoryKeyStore } from "../../contracts/client/mod.ts";
import { eventually } from "../../tests/support/eventually.ts";
import { ok } from "../../tests/support/http.ts";
import { type Player, seat, signIn } from "../../tests/support/players.ts";
import { inCheckout } from "../../tests/support/process.ts";
import { startTestServer, type TestServer } from "../../tests/support/server.ts";
import { newStore } from "../../tests/support/stores.ts";
import { tempDir } from "../../tests/support/tools.ts";

async function runCampaign({ internal }: TestServer, players: Player[]): Promise<string> {
  const settings = { game_name: "Fixture", min_players: 2, max_players: 4, start_gap_hours: 1, start_gap_players: 1 };
  const schedule = { enrollment_ends_at: 4e9, turn_schedule: "0 0 1 1 *", target_engine_version: "1.0.0" };
  const { game_id } = await ok(internal("POST /api/v1/lobby/games", {
    ...settings,
    ...schedule,
    game_type: "public",
  }));
  const game = `/api/v1/lobby/games/${game_id}`;
  await ok(internal(`POST ${game}/open-enrollment`));
  for (const [at, { http }] of players.entries()) {
    const { application_id } = await ok(http(`POST ${game}/applications`, { race_name: `Race${at}` }));
    await ok(internal(`POST ${game}/applications/${application_id}/approve`));
  }
  for (const command of ["ready-to-start", "start"]) await ok(internal(`POST ${game}/${command}`));
  await eventually(() => ok(internal(`POST /api/v1/internal/matches/${game_id}/force-next-turn`)));
  await ok(players[0].http(`POST /api/v1/games/${game_id}/mail/broadcast`, { body: "Peace?" }));
  return game_id;
}

/** A finished match, one that is half played, a waiting ticket and a running campaign. Gives what to read of them. */
async function populate(server: TestServer, players: Player[]): Promise<{ halfPlayed: string; paths: string[] }> {
  const matches: string[] = [];
  for (const moves of [5, 2]) {
    const seats = await seat(players, "tic-tac-toe", 100);
    for (let turn = 0; turn < moves; turn++) {
      await seats[turn % 2].move({ x: turn % 2, y: turn >> 1 }, { note: `turn ${turn}` });
    }
    matches.push(seats[0].id);
  }
  await players[0].join("planet-wars", 7);
  await ok(players[0].http("PATCH /api/v1/notifications/preferences/game.turn.ready", { email: false }));
  await ok(server.internal(`POST /api/v1/internal/users/${players[0].userId}/profile`, { display_name: "Zoë" }));
  const game = await runCampaign(server, players);
  const own = [
    "account",
    "account/sessions",
    "wallet",
    "wallet/ledger",
    "my/matches",
    "rooms",
    "rooms/planet-wars/queue",
  ];
  const told = [
    "leaderboards/tic-tac-toe",
    "notifications/inbox",
    "notifications/preferences",
    "lobby/my/games",
    "lobby/my/race-names",
  ];
  const ofGame = [`lobby/games/${game}/memberships`, `games/${game}/mail/sent`];
  const ofMatches = [...matches, game].flatMap((
    id,
  ) => [`matches/${id}`, `matches/${id}/replay`, `admin/internal/matches/${id}/snapshot`]);
  const all = ["users", "deliveries", "wallets/audit"].map((path) => `admin/internal/${path}`);
  return { halfPlayed: matches[1], paths: [...own, ...told, ...ofGame, ...ofMatches, ...all] };
}

async function record(store: { url: string }): Promise<object> {
  await using server = await startTestServer(store, { env: { USERSERVICE_DEFAULT_PLAN: "paid_lifetime" } });
  const keyStores = [0, 1].map(() => ({ ...memoryKeyStore(), extractable: true }));
  using admin = await signIn(server, "admin@example.test", { keys: keyStores[0] });
  using other = await signIn(server, "other@example.test", { keys: keyStores[1] });
  const { halfPlayed, paths } = await populate(server, [admin, other]);
  // Consumers and mail settle.
  await server.clock.sleep(3000);
  const replies = await Promise.all(
    paths.map(async (path) => [path, await ok(admin.http(`GET /api/v1/${path}`))]),
  );
  const devices = await Promise.all(keyStores.map(async (keys) => {
    const device = await keys.load();
    return device && { sessionId: device.sessionId, key: await crypto.subtle.exportKey("jwk", device.keys.privateKey) };
  }));
  return { recordedAt: server.clock.now(), devices, halfPlayed, replies: Object.fromEntries(replies) };
}

async function dumpRedis(url: string): Promise<Buffer> {
  const redis = new Redis(url);
  const dumps = await Promise.all(
    (await redis.keys("*")).map(async (key) => [key, (await redis.dumpBuffer(key)).toString("base64")]),
  );
  redis.disconnect();
  return Buffer.from(JSON.stringify(Object.fromEntries(dumps)));
}

async function copySqlite(url: string): Promise<Uint8Array> {
  using dir = tempDir();
  await backUp(url.replace("sqlite:", ""), `${dir.path}/copy.db`);
  return Deno.readFileSync(`${dir.path}/copy.db`);
}

// This fails if the folder exists: a format's fixture is recorded once.
const folder = inCheckout(`tests/fixtures/format-${FORMAT_VERSION}`);
Deno.mkdirSync(folder);
for (const engine of ["sqlite", "redis"] as const) {
  await using store = await newStore(engine);
  Deno.writeFileSync(`${folder}/${engine}-replies.json.gz`, gzipSync(JSON.stringify(await record(store))));
  Deno.writeFileSync(
    `${folder}/${engine}-store.gz`,
    gzipSync(engine === "redis" ? await dumpRedis(store.url) : await copySqlite(store.url)),
  );
}
