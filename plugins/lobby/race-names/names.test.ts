import assert from "node:assert/strict";
import * as fc from "fast-check";
import { MyRaceNames, RaceName } from "../../../contracts/lobby.ts";
import { eventually } from "../../../tests/support/eventually.ts";
import { ok, outcome } from "../../../tests/support/http.ts";
import { startLobby } from "../../../tests/support/lobby.ts";
import { DAY, type DeskUser, HOUR } from "../../../tests/support/lobby-desk.ts";
import { testOn, testOnBothStores } from "../../../tests/support/stores.ts";
import { canonicalKey } from "./canonical-key.ts";
import { foldStats, isCapable } from "./capability.ts";

Deno.test("a race name is up to 30 letters, marks, digits and a few signs, and starts with a letter or digit", () => {
  for (const name of ["Zerg", "7th_O'Neil-Jr.", "Зерги", "हिन्दी", "𐐀".repeat(30)]) {
    assert.equal(RaceName.parse(name), name);
  }
  assert.equal(RaceName.parse(` ${"e\u0301".repeat(30)}\n`), "é".repeat(30));
  for (const name of ["", " ", "Pilot Nova", "-Zerg", "\u0301a", "a".repeat(31), "<b>", "a\nb", "a\u200bb", "🚀"]) {
    assert.equal(RaceName.safeParse(name).success, false, name);
  }
});

Deno.test("names that look alike share a key, and others do not", () => {
  for (const name of ["P1L0T", "Рilot", "ΡΙLΟΤ", "Ｐｉｌｏｔ", "PIIOT"]) {
    assert.equal(canonicalKey(name), canonicalKey("Pilot"), name);
  }
  assert.equal(canonicalKey("АВЕКМНОРСТУХІЈЅ"), canonicalKey("A8EKMHOPCTYXIJS"));
  assert.equal(canonicalKey("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ"), canonicalKey("ABEZHIKMNOPTYX"));
  assert.equal(new Set(["Pilot", "Pílot", "Pilots", "Pi-lot"].map(canonicalKey)).size, 4);
});

Deno.test("a player is capable exactly when every number has at some turn exceeded its first value", () => {
  const turns = fc.array(fc.record({ planets: fc.nat(3), population: fc.nat(3) }), { maxLength: 6 });
  fc.assert(
    fc.property(turns, (history) => {
      const progress = history.map((numbers) => [{ user_id: "ada", ...numbers }]).reduce(foldStats, []);
      const grew = (name: "planets" | "population") => history.some((turn) => turn[name] > history[0][name]);
      assert.equal(isCapable(progress, "ada"), grew("planets") && grew("population"));
      assert.equal(isCapable(progress, "bob"), false);
    }),
    { seed: 1 },
  );
});

type Lobby = Awaited<ReturnType<typeof startLobby>>;

/** Finishes a game in which the user has grown, under `name`. */
async function earn(lobby: Lobby, user: DeskUser, name: string): Promise<string> {
  const id = await lobby.open({ min_players: 1 });
  await lobby.join(id, user, undefined, name);
  await lobby.advance(id, "running");
  await lobby.snapshot(id, 0, [{ user_id: user.id, planets: 1 }]);
  await lobby.finish(id, [{ user_id: user.id, planets: 2 }]);
  return id;
}

const register = (user: DeskUser, race_name: string, source_game_id: string) =>
  user.send("POST /race-names/register", { race_name, source_game_id });

testOnBothStores(
  "a finish leaves a pending name to those who grew, and tells each active member once",
  async (store) => {
    await using lobby = await startLobby(store);
    const members = await lobby.users(4);
    const [peaked, stalled, absent, removed] = members;
    const id = await lobby.gameIn("running", members);
    const stats = (planets: number, population: number) => [
      { user_id: peaked.id, planets, population },
      { user_id: stalled.id, planets, population: 10 },
      { user_id: removed.id, planets, population },
    ];
    await lobby.snapshot(id, 0, stats(1, 10));
    await lobby.snapshot(id, 1, stats(5, 8));
    const { items } = await ok(lobby.admin(`GET /games/${id}/memberships`));
    const { membership_id } = items.find(({ user_id }: { user_id: string }) => user_id === removed.id);
    await lobby.order(id, `memberships/${membership_id}/remove`);
    await lobby.finish(id, stats(0, 11));
    await lobby.finish(id, stats(9, 99));

    const game = { game_id: id, game_name: "Andromeda" };
    const eligible_until_ms = Number((await lobby.game(id)).finished_at) + 30 * DAY;
    assert.deepEqual(await Promise.all(members.map(lobby.holds)), [{ pending: [peaked.name] }, {}, {}, {}]);
    assert.deepEqual(await lobby.intents("race_name.registration_eligible"), [{
      to: [peaked.id],
      key: `game-lobby:race-name-eligible:${id}:${peaked.id}`,
      payload: { ...game, race_name: peaked.name, eligible_until_ms },
    }]);
    assert.deepEqual(
      new Set(await lobby.intents("race_name.registration_denied")),
      new Set([stalled, absent].map((user) => ({
        to: [user.id],
        key: `game-lobby:race-name-denied:${id}:${user.id}`,
        payload: { ...game, race_name: user.name, reason: "capability_not_met" },
      }))),
    );
  },
);

testOn("sqlite", "a game without stats releases its names silently, but not those of other games", async (store) => {
  await using lobby = await startLobby(store);
  const ada = await lobby.user();
  const other = await lobby.gameIn("enrollment_open", [ada]);
  await lobby.gameIn("finished", [ada]);
  const { reservations, pending } = MyRaceNames.parse(await ok(ada.send("GET /my/race-names")));
  assert.deepEqual(reservations.map(({ game_id, game_status }) => [game_id, game_status]), [[
    other,
    "enrollment_open",
  ]]);
  assert.deepEqual([pending, await lobby.intents("race_name.registration_denied")], [[], []]);
});

testOnBothStores("registration answers by the first case that applies", async (store) => {
  await using lobby = await startLobby(store);
  const [ada, bob] = await lobby.users(2);
  const [first, second] = [await earn(lobby, ada, "Pilot"), await earn(lobby, ada, "Zerg")];
  await lobby.limit(ada, "max_registered_race_names", 1);
  assert.equal(outcome(await register(bob, "Pilot", first)), "404 subject_not_found");
  assert.equal(outcome(await register(ada, "Pilot", second)), "404 subject_not_found");

  const registered = await ok(register(ada, "P1L0T", first));
  assert.deepEqual([registered.race_name, registered.source_game_id], ["Pilot", first]);
  assert.deepEqual(await ok(register(ada, "Pilot", "game-any")), registered);
  assert.deepEqual(await lobby.intents("race_name.registered"), [
    { to: [ada.id], key: `lobby.race_name.registered:${first}:${ada.id}`, payload: { race_name: "Pilot" } },
  ]);
  assert.equal(outcome(await register(bob, "Pilot", first)), "422 name_taken");
  assert.equal(outcome(await register(ada, "Zerg", second)), "422 race_name_registration_quota_exceeded");
  assert.deepEqual(await lobby.holds(ada), { registered: ["Pilot"], pending: ["Zerg"] });
  await lobby.limit(ada, "max_registered_race_names", 0);
  await ok(register(ada, "Zerg", second));
  await lobby.sanction(bob, "permanent_block");
  assert.equal(outcome(await register(bob, "Pilot", first)), "403 forbidden");
});

testOnBothStores("a pending name can no longer be registered after 30 days, and is freed by a tick", async (store) => {
  await using lobby = await startLobby(store, { env: { LOBBY_RACE_NAME_EXPIRATION_INTERVAL: "40d" } });
  const [ada, bob] = await lobby.users(2);
  const id = await earn(lobby, ada, "Pilot");
  lobby.clock.advance(30 * DAY);
  await earn(lobby, ada, "Zerg");
  const apply = async () => bob.send(`POST /games/${await lobby.open()}/applications`, { race_name: "Pilot" });
  assert.equal(outcome(await register(ada, "Pilot", id)), "422 race_name_pending_window_expired");
  assert.equal(outcome(await apply()), "422 name_taken");
  lobby.clock.advance(10 * DAY + HOUR);
  await eventually(async () => assert.deepEqual(await lobby.holds(ada), { pending: ["Zerg"] }));
  await ok(apply());
});
