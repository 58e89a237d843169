import assert from "node:assert/strict";
import { GameStatus, InternalGame } from "../../../contracts/lobby.ts";
import { ok, outcome } from "../../../tests/support/http.ts";
import { startLobby } from "../../../tests/support/lobby.ts";
import { testOn, testOnBothStores } from "../../../tests/support/stores.ts";

/** What each command does in each status. A pair that is missing is a 409. */
const EXPECTED: Record<GameStatus, Record<string, GameStatus>> = {
  draft: { "open-enrollment": "enrollment_open", cancel: "cancelled" },
  enrollment_open: { "ready-to-start": "ready_to_start", cancel: "cancelled" },
  ready_to_start: { start: "starting", cancel: "cancelled" },
  starting: { cancel: "cancelled" },
  start_failed: { "retry-start": "ready_to_start", cancel: "cancelled" },
  running: { pause: "paused" },
  paused: { resume: "running" },
  finished: {},
  cancelled: {},
};
const COMMANDS = ["open-enrollment", "ready-to-start", "start", "retry-start", "pause", "resume", "cancel"];

for (const manager of ["an admin", "an owner"]) {
  testOnBothStores(`every command of ${manager} has its answer in every status`, async (store) => {
    await using lobby = await startLobby(store);
    await Promise.all(GameStatus.options.map(async (status) => {
      const [member, host] = await lobby.users(2);
      const owner = manager === "an owner" ? host : undefined;
      const send = owner?.send ?? lobby.admin;
      let id: string | undefined;
      for (const command of COMMANDS) {
        id ??= await lobby.gameIn(status, [member], owner);
        const before = await lobby.game(id);
        assert.equal(outcome(await member.send(`POST /games/${id}/${command}`)), "403 forbidden");
        const reply = await send(`POST /games/${id}/${command}`);
        const expected = EXPECTED[status][command];
        assert.equal(reply.body.status ?? outcome(reply), expected ?? "409 conflict", `${command} in ${status}`);
        if (!expected) assert.deepEqual(await lobby.game(id), before);
        else {
          assert.equal(InternalGame.strict().parse(await lobby.game(id)).status, expected);
          id = undefined;
        }
      }
    }));
  });
}

testOn("sqlite", "each status leaves only its own settings open", async (store) => {
  await using lobby = await startLobby(store);
  const patches = { description: "New", game_name: "Lyra", router: "other", target_engine_version: "2.0.0" };
  const open: Partial<Record<GameStatus, string[]>> = {
    draft: Object.keys(patches),
    enrollment_open: ["description"],
    start_failed: ["router", "target_engine_version"],
  };
  await Promise.all(GameStatus.options.map(async (status) => {
    const id = await lobby.gameIn(status, await lobby.users(1));
    for (const [name, value] of Object.entries(patches)) {
      const reply = await lobby.admin(`PATCH /games/${id}`, { [name]: value });
      const expected = open[status]?.includes(name) ? value : "409 conflict";
      assert.equal(reply.body[name] ?? outcome(reply), expected, `${name} in ${status}`);
    }
  }));
});

testOn("sqlite", "removing and blocking a member have their effect in every status", async (store) => {
  await using lobby = await startLobby(store);
  await Promise.all(
    GameStatus.options.filter((status) => status !== "draft").map(async (status) => {
      const [removed, blocked] = await lobby.users(2);
      const id = await lobby.gameIn(status, [removed, blocked]);
      const { items } = await ok(lobby.admin(`GET /games/${id}/memberships`));
      const act = (user: { id: string }, action: string) => {
        const { membership_id } = items.find(({ user_id }: { user_id: string }) => user_id === user.id);
        return lobby.admin(`POST /games/${id}/memberships/${membership_id}/${action}`);
      };
      const replies = [await act(removed, "remove"), await act(blocked, "block")];
      if (["finished", "cancelled"].includes(status)) {
        return assert.deepEqual(replies.map(outcome), ["409 conflict", "409 conflict"]);
      }
      const kept = ["starting", "running", "paused"].includes(status);
      assert.deepEqual(replies.map(({ body }) => body.removed_at && body.status), ["removed", "blocked"]);
      const left = await lobby.column(lobby.admin, `/games/${id}/memberships`, "status");
      assert.deepEqual(left.sort(), kept ? ["blocked", "removed"] : ["blocked"], status);
      assert.deepEqual(await lobby.holds(removed), kept ? { reservations: [removed.name] } : {});
      assert.deepEqual(await lobby.holds(blocked), { reservations: [blocked.name] });
      assert.equal(outcome(await act(removed, "block")), kept ? "409 conflict" : "404 subject_not_found");
      assert.equal(outcome(await act(blocked, "remove")), "409 conflict");
      assert.deepEqual(
        (await lobby.sent("lobby:game_events", id)).slice(-2).map((event) => [event.event_type, event.user_id]),
        [["membership.removed", removed.id], ["membership.blocked", blocked.id]],
      );
    }),
  );
});

testOn("sqlite", "a game short of min_players neither closes nor starts", async (store) => {
  await using lobby = await startLobby(store);
  const [ada, bob] = await lobby.users(2);
  const id = await lobby.open();
  await lobby.join(id, ada);
  assert.equal(outcome(await lobby.admin(`POST /games/${id}/ready-to-start`)), "409 conflict");
  const { membership_id } = await lobby.join(id, bob);
  await lobby.order(id, "ready-to-start", `memberships/${membership_id}/remove`);
  assert.equal(outcome(await lobby.admin(`POST /games/${id}/start`)), "409 conflict");
  assert.deepEqual(await lobby.sent("runtime:start_jobs", id), []);
});

testOnBothStores("cancelling releases names, and silently ends every application and invite", async (store) => {
  await using lobby = await startLobby(store);
  const [owner, member, guest] = await lobby.users(3);
  const [open, closed] = [await lobby.open(), await lobby.open({}, owner)];
  await lobby.join(open, member);
  await lobby.apply(open, guest);
  await lobby.invite(closed, owner, guest);
  const told = await lobby.intents();

  await lobby.order(open, "cancel");
  await ok(owner.send(`POST /games/${closed}/cancel`));
  assert.deepEqual(await lobby.holds(member), {});
  assert.deepEqual(await lobby.column(guest.send, "/my/applications", "status"), ["rejected"]);
  assert.deepEqual(await lobby.column(owner.send, `/games/${closed}/invites`, "status"), ["revoked"]);
  assert.deepEqual(await lobby.intents(), told);
  assert.deepEqual(await lobby.server.entries("runtime:stop_jobs"), []);
  assert.deepEqual(
    (await lobby.server.entries("lobby:game_events")).map(({ event_type, reason }) => [event_type, reason]),
    [["game.cancelled", "by_admin"], ["game.cancelled", "by_owner"]],
  );
});

testOnBothStores("cancelling reaches more applications than one batch holds", async (store) => {
  await using lobby = await startLobby(store);
  const id = await lobby.open();
  for (let round = 0; round < 10; round++) {
    await Promise.all((await lobby.users(26)).map((user) => lobby.apply(id, user)));
  }
  await lobby.order(id, "cancel");
  assert.deepEqual(await ok(lobby.admin(`GET /games/${id}/applications?status=submitted`)), { items: [] });
});
