import assert from "node:assert/strict";
import { InboxEntry } from "../../contracts/diplomail.ts";
import { userDesk } from "../../tests/support/accounts.ts";
import { ok, outcome } from "../../tests/support/http.ts";
import { startPostOffice } from "../../tests/support/post-office.ts";
import { testOn, testOnBothStores } from "../../tests/support/stores.ts";

const bodies = (items) => items.map(({ body }) => body);

testOnBothStores("a personal message is pushed, fetched, read and deleted, each once", async (store) => {
  await using post = await startPostOffice(store);
  const [ada, bob, eve] = await post.users(3);
  const [game, other] = [await post.gameIn("running", [ada, bob, eve]), await post.gameIn("running", [bob])];
  const userName = async ({ id }) => (await userDesk(post.server).account(id)).user_name;
  const letter = { recipient_user_id: bob.id, subject: " <b>Pact</b> \t", body: "  {{ x }}\n\nAgreed? \t\r\n" };
  const sent = await post.mail(ada, game, "POST /messages", letter, { "x-client-ip": "203.0.113.9" });
  const { message_id, created_at } = sent.body;
  assert.deepEqual([sent.status, sent.body], [201, {
    message_id,
    game_id: game,
    game_name: "Andromeda",
    kind: "personal",
    sender_kind: "player",
    sender_user_id: ada.id,
    sender_username: await userName(ada),
    subject: " <b>Pact</b>",
    body: "  {{ x }}\n\nAgreed?",
    body_lang: "und",
    broadcast_scope: "single",
    created_at,
    recipient_count: 1,
  }]);
  const { kind, sender_kind, subject, body: preview } = sent.body;
  const about = { message_id, game_id: game, kind, sender_kind, subject, preview, preview_lang: "und" };
  assert.deepEqual(await post.pushes(), [{
    key: `diplomail.message.received:${message_id}:${bob.id}`,
    to: [bob.id],
    payload: { ...about, unread_total: 1, unread_game: 1 },
  }]);
  const state = {
    user_id: bob.id,
    recipient_user_name: await userName(bob),
    recipient_race_name: bob.name,
    notified_at: created_at,
  };
  const audited = { ...sent.body, sender_ip: "203.0.113.9", recipients: [state] };
  assert.deepEqual(await ok(post.office("GET /messages")), { items: [audited] });
  assert.deepEqual(await ok(post.mail(ada, game, "GET /sent")), {
    items: [{ ...sent.body, recipient_user_id: bob.id }],
  });

  const requests = [
    `GET /messages/${message_id}`,
    `POST /messages/${message_id}/read`,
    `DELETE /messages/${message_id}`,
  ];
  for (const [user, id] of [[ada, game], [eve, game], [bob, other], [bob, "game-unknown"]]) {
    for (const request of requests) assert.equal(outcome(await post.mail(user, id, request)), "404 not_found");
  }
  assert.equal(outcome(await post.mail(bob, game, requests[2])), "409 conflict");

  let expected = { ...sent.body, ...state };
  for (const [at, field] of ["delivered_at", "read_at", "deleted_at"].entries()) {
    const [entry, twin] = await Promise.all([1, 2].map(() => ok(post.mail(bob, game, requests[at]))));
    assert.ok(InboxEntry.strict().parse(entry)[field] >= created_at);
    expected = { ...expected, [field]: entry[field] };
    post.clock.advance(1000);
    assert.deepEqual([entry, twin, await ok(post.mail(bob, game, requests[at]))], Array(3).fill(expected));
    assert.deepEqual(await post.inbox(bob, game), field === "deleted_at" ? [] : [expected]);
    assert.equal((await post.unread(bob)).total, field === "delivered_at" ? 1 : 0);
  }
});

testOn("sqlite", "a send is refused for its text, then its game, then its sender", async (store) => {
  await using post = await startPostOffice(store, { env: { DIPLOMAIL_MAX_SUBJECT_BYTES: "4" } });
  const [ada, bob, free, stranger] = await post.users(4);
  const [game, lonely] = [await post.gameIn("running", [ada, bob, free]), await post.gameIn("running", [ada])];
  await userDesk(post.server).command(free.id, "entitlements/revoke", { source: "test" });
  const toBob = { recipient_user_id: bob.id, body: "Hi" };
  for (
    const [expected, user, id, path, body] of [
      ["400 invalid_request", ada, "game-unknown", "messages", { ...toBob, body: " \n\t" }],
      ["400 invalid_request", ada, game, "messages", { ...toBob, body: "é".repeat(2048) + "!" }],
      ["400 invalid_request", ada, game, "messages", { ...toBob, body: "\u3000\u00a0" }],
      ["400 invalid_request", ada, game, "messages", { ...toBob, body: "half \ud83d" }],
      ["400 invalid_request", ada, game, "messages", { ...toBob, subject: "ééé" }],
      ["400 invalid_request", bob, game, "messages", toBob],
      ["400 invalid_request", { id: " " }, game, "messages", toBob],
      ["404 not_found", ada, "game-unknown", "messages", toBob],
      ["403 forbidden", stranger, game, "messages", toBob],
      ["403 forbidden", ada, game, "messages", { ...toBob, recipient_user_id: stranger.id }],
      ["403 forbidden", stranger, game, "broadcast", { body: "Hi" }],
      ["403 forbidden", free, game, "broadcast", { body: "Hi" }],
      ["403 forbidden", ada, game, "admin", { body: "Hi" }],
      ["409 conflict", ada, lonely, "broadcast", { body: "Hi" }],
      ["201", free, game, "messages", { ...toBob, subject: "éé  ", body: "é".repeat(2048) + "\n" }],
    ]
  ) {
    assert.equal(
      outcome(await post.mail(user, id, `POST /${path}`, body)),
      expected,
      JSON.stringify(body).slice(0, 99),
    );
  }
  assert.equal((await ok(post.office("GET /messages"))).items.length, 1);
});

testOnBothStores("concurrent sends are all counted, and lists page newest first", async (store) => {
  await using post = await startPostOffice(store);
  const [ada, bob, eve] = await post.users(3);
  const games = [await post.open({ game_name: "Zenith" }), await post.open({ game_name: "aurora" })];
  for (const game of games) for (const user of [ada, bob, eve]) await post.join(game, user);
  const sends = games.flatMap((game) => [ada, ada, eve].map((from) => post.write(from, game, bob, "Hi")));
  await Promise.all(sends);
  assert.deepEqual((await post.pushes()).map(({ payload }) => payload.unread_total), [1, 2, 3, 4, 5, 6]);

  const [game] = games;
  const all = await ok(post.mail(ada, game, "POST /broadcast", { body: "🚀".repeat(121) }));
  assert.deepEqual([all.kind, all.broadcast_scope, all.recipient_count], ["personal", "game_broadcast", 2]);
  await post.write(ada, game, bob, "🚀".repeat(120));
  const previews = (await post.pushes()).slice(6).map(({ payload }) => payload.preview);
  assert.deepEqual(previews, ["…", "…", ""].map((end) => "🚀".repeat(120) + end));
  assert.deepEqual(await post.unread(bob), {
    total: 8,
    items: [{ game_id: games[1], game_name: "aurora", unread: 3 }, { game_id: game, game_name: "Zenith", unread: 5 }],
  });
  assert.deepEqual(await post.inbox(ada, game), []);

  const first = await ok(post.mail(bob, game, "GET /inbox?page_size=2"));
  assert.deepEqual(bodies(first.items), ["🚀".repeat(120), all.body]);
  const audited = (await ok(post.office(`GET /messages?game_id=${game}`))).items;
  const fetched = audited.map(({ recipients }) => recipients.some(({ delivered_at }) => delivered_at));
  assert.deepEqual(fetched, [true, true, false, false, false]);
  const rest = await ok(post.mail(bob, game, `GET /inbox?page_size=3&page_token=${first.next_page_token}`));
  assert.deepEqual([bodies(rest.items), rest.next_page_token], [["Hi", "Hi", "Hi"], undefined]);
  assert.deepEqual((await ok(post.mail(ada, game, "GET /sent"))).items[1], all);
});

testOnBothStores("a former member sees only admin mail, in every list, fetch and count", async (store) => {
  await using post = await startPostOffice(store);
  const [owner, ada, bob] = await post.users(3);
  const game = await post.gameIn("running", [owner, ada, bob], owner);
  const secret = await post.write(ada, game, bob, "secret");
  await post.write(bob, game, ada, "reply");
  await post.expel(game, bob, "remove", owner);
  await post.mailed();

  const notice = (body) => post.mail(owner, game, "POST /admin", body);
  const toActive = await ok(notice({ body: "active" }));
  assert.deepEqual([toActive.kind, toActive.sender_kind, toActive.recipient_count], ["admin", "player", 1]);
  await ok(notice({ body: "all", recipients: "all" }));
  await ok(notice({ body: "single", recipient_user_id: bob.id }));
  const refused = [
    await notice({ body: "x", recipient_user_id: "user-unknown" }),
    await notice({ body: "x", recipient_user_id: bob.id, recipients: "all" }),
    await post.mail(ada, game, "POST /admin", { body: "x" }),
    await post.mail(ada, game, "POST /messages", { body: "x", recipient_user_id: bob.id }),
    await post.mail(bob, game, "POST /messages", { body: "x", recipient_user_id: ada.id }),
    await post.mail(bob, game, `GET /messages/${secret.message_id}`),
    await post.mail(bob, game, `POST /messages/${secret.message_id}/read`),
  ];
  assert.deepEqual(refused.map(({ status }) => status), [404, 400, 403, 403, 403, 404, 404]);

  const [single, all, removal, ...hidden] = await post.inbox(bob, game);
  assert.deepEqual([single.body, all.body, removal.sender_kind, hidden], ["single", "all", "system", []]);
  assert.deepEqual((await ok(post.mail(bob, game, "GET /sent"))).items, []);
  assert.equal((await post.unread(bob)).total, 3);
  assert.partialDeepStrictEqual((await post.pushes()).at(-1).payload, { unread_total: 3, unread_game: 3 });
  assert.deepEqual(await post.inbox(owner, game), []);
  assert.deepEqual(bodies(await post.inbox(ada, game)), ["all", "active", "reply"]);
});

testOn("sqlite", "a body's language is detected, unless it is short or has none", async (store) => {
  await using post = await startPostOffice(store);
  const [ada, bob] = await post.users(2);
  const game = await post.gameIn("enrollment_open", [ada, bob]);
  for (
    const [language, body] of [
      ["en", "We will attack the northern planets tomorrow, if you agree."],
      ["de", "Wir greifen morgen die nördlichen Planeten an, wenn ihr einverstanden seid."],
      ["ru", "Завтра мы нападём на северные планеты, если вы согласны."],
      ["ja", "もし同意していただけるなら、明日は北の惑星を一緒に攻撃しましょう。"],
      ["en", "What should we do tonight"],
      ["und", "What should we do today?"],
      ["und", "12 -> 47, 13 -> 52, 19 -> 52, 20 -> 7"],
    ]
  ) assert.equal((await post.write(ada, game, bob, body)).body_lang, language, body);
});
