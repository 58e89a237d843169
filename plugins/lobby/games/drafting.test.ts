import assert from "node:assert/strict";
import { ok, outcome, pagesOf, type Send } from "../../../tests/support/http.ts";
import { startLobby } from "../../../tests/support/lobby.ts";
import { gameSettings, LOBBY, lobbyDesk } from "../../../tests/support/lobby-desk.ts";
import { startTestServer } from "../../../tests/support/server.ts";
import { testOn, testOnBothStores } from "../../../tests/support/stores.ts";

const privateGame = (overrides: object = {}) => gameSettings({ game_type: "private", ...overrides });

testOn("sqlite", "a new game is a draft with its settings, and nothing that is unset", async (store) => {
  await using lobby = await startLobby(store);
  const owner = await lobby.user();
  const settings = privateGame({ router: "frontier", router_config: { planets: 20 } });
  const { status, body } = await owner.send("POST /games", { ...settings, game_name: " Andromeda ", description: "" });
  assert.equal(status, 201);
  assert.match(body.game_id, /^game-[a-z2-7]{16}$/);
  assert.deepEqual(body, {
    ...settings,
    game_id: body.game_id,
    owner_user_id: owner.id,
    status: "draft",
    created_at: body.created_at,
    updated_at: body.created_at,
    current_turn: 0,
    runtime_status: "",
    engine_health_summary: "",
  });
  assert.deepEqual(await ok(lobby.server.internal(`GET /api/v1/internal/games/${body.game_id}`)), body);

  const patch = (body_: object) => owner.send(`PATCH /games/${body.game_id}`, body_);
  assert.equal((await ok(patch({ description: "Fast" }))).description, "Fast");
  assert.equal("description" in await ok(patch({ description: "" })), false);
  assert.equal(outcome(await patch({ min_players: 5 })), "400 invalid_request");
  assert.equal(outcome(await patch({ game_type: "public" })), "400 invalid_request");
  assert.equal((await ok(patch({ min_players: 5, max_players: 5 }))).min_players, 5);
});

testOn("sqlite", "a bad setting is refused by name", async (store) => {
  await using lobby = await startLobby(store);
  const owner = await lobby.user();
  const bad: Record<string, unknown[]> = {
    game_name: ["  ", 7, undefined, "x".repeat(1001)],
    description: [null],
    min_players: [0, 1.5, "2", 5],
    start_gap_hours: [-1],
    enrollment_ends_at: [0, 2 ** 53 - 1],
    turn_schedule: ["daily", "@daily", "* * * * * *", "61 * * * *", "0 0 31 2 *", `${"0,".repeat(96)}0 * * * *`],
    target_engine_version: ["1.0", "latest"],
    router_config: [[], "big"],
    game_type: ["secret"],
    owner_user_id: ["someone"],
  };
  for (const [name, values] of Object.entries(bad)) {
    for (const value of values) {
      const reply = await owner.send("POST /games", privateGame({ [name]: value }));
      assert.equal(outcome(reply), "400 invalid_request", `${name}: ${value}`);
      assert.match(reply.body.error.message, new RegExp(name));
    }
  }
  assert.deepEqual(await ok(lobby.admin("GET /games")), { items: [] });
});

testOn("sqlite", "only an eligible user creates a private game, and only an admin a public one", async (store) => {
  await using lobby = await startLobby(store);
  const [owner, barred, banned] = await lobby.users(3);
  await lobby.sanction(barred, "private_game_create_block");
  await lobby.sanction(banned, "permanent_block");
  assert.deepEqual(
    [
      await owner.send("POST /games", gameSettings({ game_type: "public" })),
      await lobby.admin("POST /games", privateGame()),
      await barred.send("POST /games", privateGame()),
      await banned.send("POST /games", privateGame()),
      await lobby.server.as("nobody")(`POST ${LOBBY}/games`, privateGame()),
      await lobby.server.open(`POST ${LOBBY}/games`, privateGame()),
    ].map(outcome),
    [
      "403 forbidden",
      "403 forbidden",
      "422 eligibility_denied",
      "404 subject_not_found",
      "404 subject_not_found",
      "400 invalid_request",
    ],
  );
});

testOn("sqlite", "without the user service a lookup is 503, after the checks that come before it", async (store) => {
  await using server = await startTestServer(store, { services: ["lobby"] });
  const desk = lobbyDesk(server);
  const apply = (id: string) => server.as("ada")(`POST ${LOBBY}/games/${id}/applications`, { race_name: "Ada" });
  assert.deepEqual(
    [await apply("game-none"), await apply(await desk.draft()), await apply(await desk.open())].map(outcome),
    ["404 subject_not_found", "409 conflict", "503 service_unavailable"],
  );
});

testOnBothStores("users see open public games and their own, newest first and page by page", async (store) => {
  await using lobby = await startLobby(store);
  const [owner, member, stranger] = await lobby.users(3);
  const later = <T>(made: Promise<T>) => made.finally(() => lobby.clock.advance(5));
  const draft = await later(lobby.draft());
  const joined = await later(lobby.gameIn("running", [member]));
  const own = await later(lobby.gameIn("enrollment_open", [member], owner));
  const cancelled = await later(lobby.gameIn("cancelled", [member]));
  const ownCancelled = await later(lobby.gameIn("cancelled", [member], owner));
  const open = await later(lobby.open());

  const pages = async (send: Send, path: string) =>
    (await pagesOf<{ game_id: string }>(send, path, 2)).map((page) => page.map(({ game_id }) => game_id));
  assert.deepEqual(await pages(stranger.send, "/games"), [[open, joined]]);
  assert.deepEqual(await pages(member.send, "/games"), [[open, own], [joined]]);
  assert.deepEqual(await pages(member.send, "/my/games"), [[ownCancelled, cancelled], [own, joined]]);
  assert.deepEqual(await pages(owner.send, "/my/games"), [[ownCancelled, own]]);
  assert.deepEqual(await pages(lobby.admin, "/games"), [[open, ownCancelled], [cancelled, own], [joined, draft]]);
  assert.deepEqual(await lobby.column(lobby.admin, "/games?status=enrollment_open", "game_id"), [open, own]);

  const reads = async ({ send }: { send: Send }, part = "") =>
    await Promise.all(
      [draft, joined, cancelled, own].map(async (id) => (await send(`GET /games/${id}${part}`)).status),
    );
  assert.deepEqual(await reads(stranger), [403, 200, 200, 403]);
  assert.deepEqual(await reads(member), [403, 200, 200, 200]);
  assert.deepEqual(await reads(member, "/memberships"), [403, 200, 200, 200]);
  assert.deepEqual(await reads(owner, "/memberships"), [403, 403, 403, 200]);
  assert.deepEqual(await reads(member, "/invites"), [403, 403, 403, 403]);

  assert.ok((await lobby.game(joined)).runtime_binding);
  for (const path of [`/games/${joined}`, "/games", "/my/games"]) {
    assert.doesNotMatch(JSON.stringify(await ok(member.send(`GET ${path}`))), /runtime_binding/);
  }
  for (const query of ["page_size=0", "page_size=201", "page_token=nonsense"]) {
    assert.equal(outcome(await member.send(`GET /games?${query}`)), "400 invalid_request");
  }

  const [seat] = await lobby.column(owner.send, `/games/${own}/memberships`, "membership_id");
  await ok(owner.send(`POST /games/${own}/memberships/${seat}/block`));
  assert.deepEqual(await reads(member), [403, 200, 200, 403]);
  assert.deepEqual(await pages(member.send, "/games"), [[open, joined]]);
});
