import assert from "node:assert/strict";
import { ok, outcome } from "../../tests/support/http.ts";
import { DAY } from "../../tests/support/lobby-desk.ts";
import { startPostOffice } from "../../tests/support/post-office.ts";
import { testOn, testOnBothStores } from "../../tests/support/stores.ts";

const SIGNED = { sender_username: "ops", body: "Maintenance" };

testOnBothStores("an admin writes to a member, a game or many games, and can list it all", async (store) => {
  await using post = await startPostOffice(store);
  const [ada, bob] = await post.users(2);
  const [running, paused] = [await post.gameIn("running", [ada, bob]), await post.gameIn("paused", [ada])];
  const empty = await post.open();
  await post.mailed();
  await post.write(ada, running, bob, "Hi");
  const notice = (game, more = {}) => post.office(`POST /games/${game}/messages`, { ...SIGNED, ...more });
  const announce = (scope, game_ids?) => post.office("POST /broadcast", { ...SIGNED, scope, game_ids });
  const refused = [
    await notice("game-unknown"),
    await notice(paused, { recipient_user_id: bob.id }),
    await announce("selected", [running, "game-unknown"]),
    await notice(empty),
    await announce("selected", [empty]),
    await notice(running, { sender_username: undefined }),
    await announce("selected", []),
    await announce("all_running", [running]),
  ];
  assert.deepEqual(refused.map(outcome), [
    ...Array(3).fill("404 not_found"),
    ...Array(2).fill("409 conflict"),
    ...Array(3).fill("400 invalid_request"),
  ]);

  const single = await ok(notice(running, { recipient_user_id: bob.id }));
  assert.partialDeepStrictEqual(single, { ...SIGNED, kind: "admin", sender_kind: "admin", broadcast_scope: "single" });
  assert.equal(single.sender_user_id, undefined);
  const reach = async (call) => (await ok(call)).items.map((m) => [m.game_id, m.recipient_count, m.broadcast_scope]);
  const scope = "multi_game_broadcast";
  assert.deepEqual(await reach(announce("all_running")), [[running, 2, scope]]);
  assert.deepEqual(
    await reach(announce("selected", [paused, empty, running, paused])),
    [[paused, 1, scope], [running, 2, scope]],
  );

  for (
    const [query, count] of Object.entries({
      "": 6,
      "kind=personal": 1,
      "kind=admin": 5,
      "sender_kind=system": 1,
      "sender_kind=player": 1,
      [`game_id=${running}`]: 4,
      [`game_id=${paused}&sender_kind=admin`]: 1,
    })
  ) assert.equal((await ok(post.office(`GET /messages?${query}`))).items.length, count, query);
});

testOnBothStores("a pause or a cancellation mails the active members once, though its event repeats", async (store) => {
  await using post = await startPostOffice(store);
  const [owner, ada, bob] = await post.users(3);
  const game = await post.gameIn("paused", [ada, bob], owner);
  await post.order(game, "resume");
  await post.expel(game, bob, "block");
  await post.order(game, "pause");
  await post.sanction(owner, "permanent_block");
  await post.reaches(game, "cancelled");
  await post.mailed();
  for (const event of await post.server.entries("lobby:game_events")) {
    await post.server.append("lobby:game_events", event);
    await post.server.append("lobby:game_events", { ...event, game_id: "game-unknown" });
  }
  await post.mailed();

  const inbox = await post.inbox(ada, game);
  assert.deepEqual(
    inbox.map(({ subject }) => subject),
    ["cancelled", "paused", "paused"].map((s) => `The game is ${s}`),
  );
  const [{ kind, sender_kind, sender_username, body_lang, recipient_count, body }] = inbox;
  assert.deepEqual([kind, sender_kind, sender_username, body_lang, recipient_count], [
    "admin",
    "system",
    undefined,
    "en",
    1,
  ]);
  assert.match(body, /"Andromeda" has been cancelled.*owner's account/s);
  assert.deepEqual((await ok(post.server.internal("GET /api/v1/internal/streams/dead-letters"))).items, []);
});

testOn("sqlite", "a member is told why they are out, unless they did it themselves", async (store) => {
  await using post = await startPostOffice(store);
  const [owner, removed, blocked, banned, deleted] = await post.users(5);
  const game = await post.gameIn("enrollment_open", [owner, removed, blocked, banned, deleted], owner);
  await post.expel(game, owner, "remove", owner);
  await post.expel(game, removed, "remove", owner);
  await post.expel(game, blocked, "block");
  await post.sanction(banned, "permanent_block");
  await post.erase(deleted);
  await post.settled();
  await post.mailed();

  assert.deepEqual(await post.inbox(owner, game), []);
  for (const [user, text] of [[removed, /removed.*owner/s], [blocked, /blocked.*admin/s], [banned, /your account/]]) {
    const [{ body, broadcast_scope }, ...more] = await post.inbox(user, game);
    assert.match(body, text);
    assert.deepEqual([broadcast_scope, more], ["single", []]);
  }
  // Notification could only set aside a push to an account that is gone.
  assert.deepEqual((await post.pushes()).flatMap(({ to }) => to), [removed.id, blocked.id, banned.id]);
});

testOnBothStores("a purge erases the mail of games that ended long ago, with its unread counts", async (store) => {
  await using post = await startPostOffice(store);
  const [ada, bob] = await post.users(2);
  const games = [];
  for (const status of ["running", "enrollment_open", "running", "running"]) {
    games.push(await post.gameIn(status, [ada, bob]));
  }
  const [finished, cancelled, recent, running] = games;
  const [read] = await Promise.all(games.map((game) => post.write(ada, game, bob, "Hi")));
  await ok(post.mail(bob, finished, `POST /messages/${read.message_id}/read`));
  await Promise.all(Array.from({ length: 51 }, () => post.write(ada, finished, bob, "More")));
  await post.finish(finished);
  await post.order(cancelled, "cancel");
  await post.mailed();
  post.clock.advance(2 * DAY);
  await post.finish(recent);
  post.clock.advance(DAY);

  const purge = (older_than_days) => post.office("POST /purge", { older_than_days });
  assert.equal(outcome(await purge(0)), "400 invalid_request");
  const { status, body } = await purge(2);
  assert.deepEqual([status, body.game_ids.sort(), body.messages_deleted], [200, [finished, cancelled].sort(), 54]);
  assert.deepEqual(await ok(purge(2)), { game_ids: [], messages_deleted: 0 });

  const gamesOf = ({ items }) => items.map(({ game_id }) => game_id).sort();
  assert.deepEqual(gamesOf(await ok(post.office("GET /messages"))), [recent, running].sort());
  assert.deepEqual(gamesOf(await post.unread(bob)), [recent, running].sort());
  assert.deepEqual(await post.unread(ada), { total: 0, items: [] });
  assert.deepEqual([await post.inbox(bob, finished), (await ok(post.mail(ada, finished, "GET /sent"))).items], [
    [],
    [],
  ]);
});
