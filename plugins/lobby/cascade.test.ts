import assert from "node:assert/strict";
import { ok, outcome } from "../../tests/support/http.ts";
import { startLobby } from "../../tests/support/lobby.ts";
import { gameSettings, LOBBY } from "../../tests/support/lobby-desk.ts";
import { testOn, testOnBothStores } from "../../tests/support/stores.ts";

for (const reason of ["permanent_blocked", "deleted"]) {
  testOnBothStores(`a user who is ${reason} loses their names, seats, requests and games`, async (store) => {
    await using lobby = await startLobby(store);
    const [gone, host, friend] = await lobby.users(3);
    const finished = await lobby.gameIn("running", [gone], host);
    await lobby.snapshot(finished, 0, [{ user_id: gone.id, planets: 1 }]);
    await lobby.finish(finished, [{ user_id: gone.id, planets: 2 }]);
    await ok(gone.send("POST /race-names/register", { race_name: gone.name, source_game_id: finished }));
    const hosted = await lobby.gameIn("running", [gone], host);
    const joined = await lobby.gameIn("enrollment_open", [gone]);
    const [applied, invitedTo] = [await lobby.open(), await lobby.open({}, host)];
    const [running, inviting] = [await lobby.gameIn("running", [gone, friend], gone), await lobby.open({}, gone)];
    await lobby.apply(applied, gone);
    await lobby.invite(invitedTo, host, gone);
    await lobby.invite(inviting, gone, friend);
    const told = (await lobby.intents()).length;

    await (reason === "deleted" ? lobby.erase(gone) : lobby.sanction(gone, "permanent_block"));
    await lobby.settled();
    const [event] = await lobby.server.entries("user:lifecycle_events");
    await lobby.deliver("user:lifecycle_events", event as Record<string, string>);

    const statuses = (path: string) => lobby.column(lobby.admin, `/games/${path}`, "status");
    assert.deepEqual([await lobby.holds(gone), await lobby.holds(friend)], [{}, {}]);
    for (const id of [finished, hosted, joined]) assert.deepEqual(await statuses(`${id}/memberships`), ["blocked"]);
    assert.deepEqual(await statuses(`${applied}/applications`), ["rejected"]);
    for (const id of [invitedTo, inviting]) assert.deepEqual(await statuses(`${id}/invites`), ["revoked"]);
    for (const id of [running, inviting]) assert.equal((await lobby.game(id)).status, "cancelled");
    assert.deepEqual((await lobby.server.entries("runtime:stop_jobs")).map(({ game_id }) => game_id), [running]);
    const events = async (id: string) =>
      (await lobby.sent("lobby:game_events", id)).map((sent) => `${sent.event_type} ${sent.reason}`);
    assert.deepEqual(await events(running), [`membership.blocked ${reason}`, "game.cancelled external_block"]);
    assert.deepEqual(await events(finished), []);

    const [seat] = await lobby.column(lobby.admin, `/games/${hosted}/memberships`, "membership_id");
    const member = { membership_user_id: gone.id, membership_user_name: gone.name };
    assert.deepEqual(await lobby.intents("membership.blocked"), [{
      to: [host.id],
      key: `lobby.membership.blocked:${seat}`,
      payload: { game_id: hosted, game_name: "Andromeda", ...member, reason },
    }]);
    assert.equal((await lobby.intents()).length, told + 1);

    // The end of a game must not take the freed name from its next holder.
    await lobby.join(joined, friend, undefined, gone.name);
    await lobby.finish(hosted);
    assert.deepEqual(await lobby.holds(friend), { reservations: [gone.name] });
  });
}

testOn("sqlite", "a request that was found eligible just before the cascade is refused after it", async (store) => {
  const [asked, answer] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  await using slowUsers = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async () => {
    asked.resolve();
    await answer.promise;
    return Response.json({ exists: true, markers: { can_create_private_game: true } });
  });
  const env = { ORRERY_USER_URL: `http://127.0.0.1:${slowUsers.addr.port}` };
  await using lobby = await startLobby(store, { services: ["lobby"], env });
  const creating = lobby.server.as("ada")(`POST ${LOBBY}/games`, gameSettings({ game_type: "private" }));
  await asked.promise;
  lobby.clock.advance(5);
  const event = { event_type: "user.lifecycle.deleted", user_id: "ada", occurred_at_ms: "1" };
  await lobby.deliver("user:lifecycle_events", event).finally(answer.resolve);
  assert.equal(outcome(await creating), "404 subject_not_found");
});
