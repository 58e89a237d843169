import assert from "node:assert/strict";
import { ok, outcome } from "../../../tests/support/http.ts";
import { startLobby } from "../../../tests/support/lobby.ts";
import { DAY, HOUR } from "../../../tests/support/lobby-desk.ts";
import { testOnBothStores } from "../../../tests/support/stores.ts";

testOnBothStores("enrollment closes at capacity, at the end of the gap, or at the deadline", async (store) => {
  await using lobby = await startLobby(store);
  const users = await lobby.users(3);
  async function gameOf(players: number): Promise<string> {
    const id = await lobby.open({ min_players: 1, max_players: 2, start_gap_players: 1, start_gap_hours: 48 });
    for (const user of users.slice(0, players)) await lobby.join(id, user);
    return id;
  }
  const games = [await gameOf(3), await gameOf(2), await gameOf(2), await gameOf(1), await gameOf(0)];
  const closed = () => Promise.all(games.map(async (id) => (await lobby.game(id)).status === "ready_to_start"));
  // The window of this game has opened, and a removal does not close it.
  const [seat] = await lobby.column(lobby.admin, `/games/${games[2]}/memberships`, "membership_id");
  await lobby.order(games[2], `memberships/${seat}/remove`);

  await lobby.tickAfter(24 * HOUR);
  assert.deepEqual(await closed(), [true, false, false, false, false]);
  await lobby.tickAfter(24 * HOUR);
  assert.deepEqual(await closed(), [true, true, true, false, false]);
  await lobby.tickAfter(5 * DAY);
  assert.deepEqual(await closed(), [true, true, true, true, false]);
  await lobby.join(games[4], users[0]);
  await lobby.tickAfter(0);
  assert.deepEqual(await closed(), [true, true, true, true, true]);
});

testOnBothStores("invites expire at a close, and at the deadline of a game that stays open", async (store) => {
  await using lobby = await startLobby(store);
  const [owner, guest] = await lobby.users(2);
  const [closing, short] = [await lobby.gameIn("enrollment_open", [owner], owner), await lobby.open({}, owner)];
  const invites = [await lobby.invite(closing, owner, guest), await lobby.invite(short, owner, guest)];
  await ok(owner.send(`POST /games/${closing}/ready-to-start`));
  assert.deepEqual(await lobby.column(guest.send, "/my/invites", "game_id"), [short]);

  await lobby.tickAfter(7 * DAY);
  assert.equal((await lobby.game(short)).status, "enrollment_open");
  assert.deepEqual(await lobby.column(owner.send, `/games/${short}/invites`, "status"), ["expired"]);
  assert.deepEqual(
    await lobby.intents("invite.expired"),
    [closing, short].map((game_id, at) => ({
      to: [owner.id],
      key: `lobby.invite.expired:${invites[at]}`,
      payload: { game_id, game_name: "Andromeda", invitee_user_id: guest.id, invitee_name: guest.id },
    })),
  );
});

testOnBothStores("an invite past its time is neither listed nor redeemed, even before a tick", async (store) => {
  await using lobby = await startLobby(store, { env: { LOBBY_ENROLLMENT_AUTOMATION_INTERVAL: "20d" } });
  const [owner, guest] = await lobby.users(2);
  const id = await lobby.open({}, owner);
  const invite = await lobby.invite(id, owner, guest);
  lobby.clock.advance(7 * DAY);
  assert.deepEqual(await lobby.column(owner.send, `/games/${id}/invites`, "status"), ["created"]);
  assert.deepEqual(await ok(guest.send("GET /my/invites")), { items: [] });
  const redeemed = await guest.send(`POST /games/${id}/invites/${invite}/redeem`, { race_name: "Late" });
  assert.equal(outcome(redeemed), "409 conflict");
});
