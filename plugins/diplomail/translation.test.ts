import assert from "node:assert/strict";
import { eventually } from "../../tests/support/eventually.ts";
import { ok } from "../../tests/support/http.ts";
import { HOUR } from "../../tests/support/lobby-desk.ts";
import { startPostOffice } from "../../tests/support/post-office.ts";
import { startTestServer } from "../../tests/support/server.ts";
import { testOn, testOnBothStores } from "../../tests/support/stores.ts";
import { startTranslator } from "../../tests/support/translator.ts";

const ENGLISH = "We will attack the northern planets tomorrow, if you agree.";

/** A game of an English sender and one reader for each language. */
async function start(store, languages, settings = {}) {
  const stack = new AsyncDisposableStack();
  const translator = stack.use(startTranslator(settings.DIPLOMAIL_TRANSLATOR_API_KEY));
  const env = { DIPLOMAIL_TRANSLATOR_URL: `${translator.url}/`, DIPLOMAIL_TRANSLATOR_TIMEOUT: "1m", ...settings };
  const post = stack.use(await startPostOffice(store, { env }));
  const [sender, ...readers] = await post.users(1 + languages.length);
  const prefer = ({ id }, preferred_language) =>
    ok(post.server.internal(`POST /api/v1/internal/users/${id}/settings`, { preferred_language, time_zone: "UTC" }));
  await Promise.all(readers.map((reader, at) => prefer(reader, languages[at])));
  const game = await post.gameIn("enrollment_open", [sender, ...readers]);
  const latest = async (reader) => (await post.inbox(reader, game))[0];
  return {
    ...post,
    env,
    translator,
    readers,
    prefer,
    latest,
    broadcast: (body) => ok(post.mail(sender, game, "POST /broadcast", { subject: "Plan", body })),
    translated: (reader, language) =>
      eventually(async () => {
        const { body, translated_subject, translated_body, translation_lang } = await latest(reader);
        assert.deepEqual(
          [body, translated_subject, translated_body, translation_lang],
          [ENGLISH, `[${language}] Plan`, `[${language}] ${ENGLISH}`, language],
        );
      }),
    failures: (count) =>
      eventually(() => {
        assert.equal(post.server.logs.filter((line) => line.includes("a translation failed")).length, count);
      }),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

testOnBothStores("a message is translated once for each language that its readers need", async (store) => {
  await using post = await start(store, ["de-AT", "de", "en-GB"], { DIPLOMAIL_TRANSLATOR_API_KEY: "k3y" });
  const { requests, faults } = post.translator;
  const [austrian, german, british] = post.readers;
  const slow = Promise.withResolvers();
  faults.push(() => slow.promise);
  await post.broadcast("Too short to tell");
  await post.broadcast(ENGLISH);
  await eventually(() => assert.equal(requests.length, 1));
  assert.equal((await post.latest(german)).translated_body, undefined);
  slow.resolve();
  await post.translated(austrian, "de");
  await post.translated(german, "de");
  assert.equal((await post.latest(british)).translation_lang, undefined);

  await post.prefer(british, "fr");
  await post.translated(british, "fr");
  const asked = { q: ["Plan", ENGLISH], source: "en", format: "text", api_key: "k3y" };
  assert.deepEqual(requests, [{ ...asked, target: "de" }, { ...asked, target: "fr" }]);
});

testOnBothStores("a failing translator is retried, then left alone until a later fetch", async (store) => {
  await using post = await start(store, ["de"], { DIPLOMAIL_TRANSLATOR_MAX_ATTEMPTS: "4" });
  const { requests, faults } = post.translator;
  const [reader] = post.readers;
  const askedAt = [];
  const answers = [
    Response.json({ error: `Cannot translate ${ENGLISH}` }, { status: 500 }),
    Response.json({ error: "Slow down" }, { status: 429 }),
    new Response(ENGLISH),
    Response.json({ translatedText: "only one" }),
  ];
  faults.push(...answers.map((answer) => () => (askedAt.push(post.clock.now()), answer)));
  await post.broadcast(ENGLISH);
  for (const [at, wait] of [1000, 2000, 4000].entries()) {
    await eventually(() => assert.ok(askedAt.length > at));
    await eventually(() => (post.clock.advance(250), assert.ok(askedAt.length > at + 1)));
    assert.ok(askedAt[at + 1] - askedAt[at] >= wait);
  }
  await post.failures(4);
  assert.deepEqual(post.server.logs.filter((line) => line.includes("We will")), []);

  // Another message's translation shows that the worker has run since this fetch.
  post.clock.advance(HOUR / 2);
  await post.latest(reader);
  await post.broadcast(ENGLISH);
  await post.translated(reader, "de");
  assert.equal(requests.length, 5);
  post.clock.advance(HOUR);
  await post.latest(reader);
  await eventually(() => assert.equal(requests.length, 6));
});

testOn("sqlite", "a language that the translator refuses is never asked for again", async (store) => {
  await using post = await start(store, ["sw"]);
  const [reader] = post.readers;
  await post.broadcast(ENGLISH);
  await post.failures(1);
  post.clock.advance(2 * HOUR);
  assert.equal((await post.latest(reader)).translated_body, undefined);
  await post.prefer(reader, "es");
  await post.translated(reader, "es");
  assert.deepEqual(post.translator.requests.map(({ target }) => target), ["sw", "es"]);
});

testOn("sqlite", "a translator that does not answer in time counts as having failed", async (store) => {
  await using post = await start(store, ["de"], { DIPLOMAIL_TRANSLATOR_TIMEOUT: "50ms" });
  post.translator.faults.push(post.translator.silence);
  await post.broadcast(ENGLISH);
  await eventually(() => assert.ok(post.server.logs.some((line) => line.includes("no answer within 50 ms"))));
});

testOn("redis", "a translation that a shutdown cuts off is made by another node", async (store) => {
  await using post = await start(store, ["de"], { DIPLOMAIL_TRANSLATOR_MAX_ATTEMPTS: "1" });
  post.translator.faults.push(post.translator.silence);
  const { game_id, message_id } = await post.broadcast(ENGLISH);
  await eventually(() => assert.equal(post.translator.requests.length, 1));
  await using other = await startTestServer(store, { services: ["lobby", "user"], env: post.env, clock: post.clock });
  await post.server.stop();
  await eventually(async () => {
    const entry = await ok(other.as(post.readers[0].id)(`GET /api/v1/games/${game_id}/mail/messages/${message_id}`));
    assert.equal(entry.translation_lang, "de");
  });
  assert.equal(post.translator.requests.length, 2);
});
