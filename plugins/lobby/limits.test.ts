import assert from "node:assert/strict";
import { ok, outcome, type Reply } from "../../tests/support/http.ts";
import { startLobby } from "../../tests/support/lobby.ts";
import { gameSettings } from "../../tests/support/lobby-desk.ts";
import { testOnBothStores } from "../../tests/support/stores.ts";

/** Tries everything at once under a limit of one. Gives the position of the winner, and that of a loser. */
async function oneGetsThrough(limit: string, attempts: Array<() => Promise<Reply>>): Promise<[number, number]> {
  const replies = await Promise.all(attempts.map((attempt) => attempt()));
  const refused = replies.filter(({ status }) => status >= 300);
  assert.deepEqual(refused.map(outcome), attempts.slice(1).map(() => "422 limit_exceeded"), limit);
  assert.match(
    refused[0].body.error.message,
    new RegExp(`^you have reached your limit on [a-z ]+ \\(${limit} is 1\\)$`),
  );
  return [replies.findIndex(({ status }) => status < 300), replies.indexOf(refused[0])];
}

testOnBothStores("each limit holds against requests that race, and counts only games that go on", async (store, t) => {
  await using lobby = await startLobby(store);
  const three = <T>(make: () => Promise<T>) => Promise.all([make(), make(), make()]);
  const limited = (
    limit: string,
    body: (user: Awaited<ReturnType<typeof lobby.user>>, limit: string) => Promise<unknown>,
  ) =>
    t.step(limit, async () => {
      const user = await lobby.user();
      await lobby.limit(user, limit, 1);
      await body(user, limit);
    });

  await limited("max_owned_private_games", async (owner, limit) => {
    const create = () => owner.send("POST /games", gameSettings({ game_type: "private" }));
    await oneGetsThrough(limit, [create, create, create]);
    await lobby.order(String(await lobby.column(owner.send, "/my/games", "game_id")), "cancel");
    await ok(create());
  });

  await limited("max_active_private_games", async (owner, limit) => {
    const games = await three(() => lobby.gameIn("ready_to_start", [owner], owner));
    const starts = games.map((id) => () => owner.send(`POST /games/${id}/start`));
    const [winner, loser] = await oneGetsThrough(limit, starts);
    await lobby.answer(games[winner], { outcome: "failure" });
    await ok(starts[loser]());
    await lobby.order(games[winner], "retry-start", "start");
  });

  await limited("max_pending_public_applications", async (user, limit) => {
    const games = await three(async () => lobby.gameIn("enrollment_open", await lobby.users(1)));
    const tries = games.map((id) => () => user.send(`POST /games/${id}/applications`, { race_name: user.name }));
    const [winner, loser] = await oneGetsThrough(limit, tries);
    await lobby.advance(games[winner], "finished");
    await ok(tries[loser]());
  });

  await limited("max_pending_private_invites_sent", async (owner, limit) => {
    const [games, guest] = [await three(() => lobby.open({}, owner)), await lobby.user()];
    const tries = games.map((id) => () => owner.send(`POST /games/${id}/invites`, { invitee_user_id: guest.id }));
    const [winner, loser] = await oneGetsThrough(limit, tries);
    const [invite] = await lobby.column(guest.send, "/my/invites", "invite_id");
    await ok(guest.send(`POST /games/${games[winner]}/invites/${invite}/decline`));
    await ok(tries[loser]());
  });

  await limited("max_active_game_memberships", async (user, limit) => {
    const owner = await lobby.user();
    const games = await three(() => lobby.open({ min_players: 1 }, owner));
    const invites = await Promise.all(games.map((id) => lobby.invite(id, owner, user)));
    const tries = games.map((id, at) => () =>
      user.send(`POST /games/${id}/invites/${invites[at]}/redeem`, { race_name: `${user.name}-${"xyz"[at]}` })
    );
    const [winner, loser] = await oneGetsThrough(limit, tries);
    const applied = await user.send(`POST /games/${await lobby.open()}/applications`, { race_name: user.name });
    assert.equal(outcome(applied), "422 limit_exceeded");
    await lobby.advance(games[winner], "finished");
    await ok(tries[loser]());
  });
});
