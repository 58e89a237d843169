import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { permissionsOf } from "../../scripts/build/permissions.ts";
import { launchBrowser, withoutBrowser } from "../support/browser.ts";
import { eventually } from "../support/eventually.ts";
import { playMainJob } from "../support/main-job.ts";
import { seat, signIn } from "../support/players.ts";
import { inCheckout, runOrrery, ServerProcess } from "../support/process.ts";
import { TestSmtp } from "../support/smtp.ts";
import { newStore } from "../support/stores.ts";
import { tempDir } from "../support/tools.ts";
import { run } from "./shell.ts";

const AUTHOR_TYPES = `
  import { Client, defineRouter, z } from "orrery";
  const router = defineRouter({
    name: "typed", version: "1.0.0", turns: "sequential", move: z.object({ take: z.int() }),
    validateQueue: () => ({ status: "ready" }),
    startGame: (seats) => ({ seats, left: 3 }),
    toMove: (state) => [state.seats[0].player],
    // @ts-expect-error: the move has no such field
    input: (state, move) => ({ ...state, left: move.give }),
    gameView: ({ left }) => ({ left }),
    gameResult: () => ({ status: "active" }),
  });
  const client = new Client({ url: "http://127.0.0.1:0" });
  export const left = async (): Promise<number> => (await client.match<typeof router>("m").move({ take: 1 })).view.left;
  // @ts-expect-error: a balance is a number
  export const balance = async (): Promise<string> => (await client.wallet()).balance;
`;

const NODE_CLIENT = `
  import { Client } from "orrery/client";
  const [url, internal] = process.argv.slice(2);
  const read = async (path) => (await fetch(internal + "/api/v1/internal/deliveries" + path)).json();
  const client = new Client({ url });
  const challenge = await client.sendCode("node@example.test");
  const { items } = await read("?recipient=node@example.test");
  await client.confirmCode(challenge, (await read("/" + encodeURIComponent(items[0].delivery_id))).template_variables.code);
  console.log((await client.wallet()).balance);
`;

const PLUGIN = `
  import { ApiError, defineRoute, durationSetting, handle, pageIndex, pageOf, PageQuery, z } from "orrery";
  const refusal = defineRoute({ kind: "open", method: "GET", path: "/tea", summary: "" });
  const list = defineRoute({ ...refusal, path: "/teas", query: PageQuery, reply: pageOf(z.string()) });
  export default {
    name: "tea",
    settings: z.object({ TEA_TIME: durationSetting.prefault("3m") }),
    setup: ({ store, settings }) => ({
      start: () => store.transact("tea", (tx) => ["green", "black"].forEach((tea, at) => tx.index("teas", tea, at))),
      routes: [
        handle(refusal, (): never => { throw new ApiError(418, "teapot", "no"); }),
        handle(list, ({ query }) =>
          pageIndex(store.read("tea"), query, { index: "teas", load: ({ member }) => member + settings.TEA_TIME })),
      ],
    }),
  };
`;

/** The files of the working tree, as a repository of their own. */
async function snapshotRepository(path) {
  const files = (await run(inCheckout("."), "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"))
    .split("\0");
  for (const file of files.filter((file) => file && existsSync(inCheckout(file)))) {
    cpSync(inCheckout(file), `${path}/${file}`);
  }
  await run(path, "git", "init", "--quiet");
  await run(path, "git", "add", ".");
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.test"];
  await run(path, "git", ...author, "commit", "--quiet", "-m", "Snapshot");
}

async function install(folder, source) {
  Deno.mkdirSync(folder);
  Deno.writeTextFileSync(`${folder}/package.json`, '{ "type": "module" }');
  await run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
}

/** What an author does with the installed package. */
async function useAsAnAuthor(folder) {
  assert.match(await run(folder, "npx", "orrery", "demo"), /X has 1100, and O has 900/);
  await run(folder, "npx", "orrery", "new-game", "pile");
  Deno.writeTextFileSync(`${folder}/pile/types.test.ts`, AUTHOR_TYPES);
  assert.match(await run(folder, "npx", "deno", "test", "-A", "pile"), /2 passed/);

  await using store = await newStore("sqlite");
  const program = ["node", `${folder}/node_modules/.bin/orrery`];
  await using server = await ServerProcess.start(store, { program, args: ["dev", `${folder}/pile/router.ts`] });
  try {
    using one = await signIn(server);
    using other = await signIn(server);
    assert.deepEqual((await (await seat([one, other], "pile", 10))[0].read()).view, { stones: 21 });
    Deno.writeTextFileSync(`${folder}/client.js`, NODE_CLIENT);
    assert.equal(await run(folder, "node", "client.js", server.publicUrl, server.internalUrl), "1000\n");
  } finally {
    // The launcher can pass this signal on, which it could not do with a kill.
    assert.equal(await server.kill("SIGTERM"), 0);
  }
}

Deno.test("the package works outside the checkout", async (t) => {
  using dir = tempDir();
  await snapshotRepository(`${dir.path}/repository`);
  const dist = `${dir.path}/from-tarball/node_modules/orrery/dist`;

  await t.step("from the tarball of npm pack", async () => {
    await run(`${dir.path}/repository`, "npm", "pack", "--silent", "--pack-destination", dir.path);
    await install(
      `${dir.path}/from-tarball`,
      [...Deno.readDirSync(dir.path)].map(({ name }) => `../${name}`).find((name) => name.endsWith(".tgz")),
    );
    await useAsAnAuthor(`${dir.path}/from-tarball`);
  });

  await t.step("it carries the licences of what it embeds, and of no tool", () => {
    const notices = Deno.readTextFileSync(`${dist}/orrery-notices.txt`);
    const sectionOf = (name) => notices.split(/^={80}$/m).find((section) => section.includes(`\n${name} `));
    // The server's, one that only another package imports, the web app's, its font, and one with its own source map.
    assert.match(sectionOf("ioredis"), /Permission is hereby granted/);
    assert.match(sectionOf("denque"), /Apache License/);
    assert.match(sectionOf("@preact/signals"), /Permission is hereby granted/);
    assert.match(sectionOf("@fontsource/fraunces"), /SIL Open Font License/i);
    assert.match(sectionOf("lru-cache"), /Blue Oak/);
    assert.deepEqual(["typescript", "playwright-core"].filter(sectionOf), []);
  });

  await t.step("from a git URL", async () => {
    await install(`${dir.path}/from-git`, `git+file://${dir.path}/repository`);
    await useAsAnAuthor(`${dir.path}/from-git`);
  });

  await t.step(
    "the bundle alone serves everything from an empty folder with a binary's permissions, and lends itself to a plugin",
    async () => {
      using empty = tempDir();
      cpSync(`${dist}/orrery.js`, `${empty.path}/orrery.js`);
      Deno.writeTextFileSync(`${empty.path}/plugin.ts`, PLUGIN);
      const program = [
        Deno.execPath(),
        "run",
        ...permissionsOf({ whole: true }),
        "--cached-only",
        `${empty.path}/orrery.js`,
      ];
      const env = { DENO_DIR: `${empty.path}/cache`, ORRERY_PLUGINS: `${empty.path}/plugin.ts` };
      await using store = await newStore("sqlite");
      await using server = await ServerProcess.start(store, { program, env });
      await playMainJob(server);
      const script = /<script type="module" src="(.*?)"/.exec((await server.open("GET /")).body)[1];
      for (const path of [script, "/docs", "/api/v1/public/routers/frontier/board.js"]) {
        assert.equal((await server.open(`GET ${path}`)).status, 200);
      }
      assert.equal((await server.open("GET /tea")).status, 418);
      const { items, next_page_token } = (await server.open("GET /teas?page_size=1")).body;
      const rest = (await server.open(`GET /teas?page_token=${next_page_token}`)).body;
      assert.deepEqual([items, rest], [["black180000"], { items: ["green180000"] }]);
      const backup = { program, env: { ...env, ORRERY_STORE_URL: store.url }, cwd: empty.path };
      assert.equal((await runOrrery(["backup", "copy.db"], backup)).stderr, "");
      assert.match((await runOrrery(["demo", "campaign"], { program, env, cwd: empty.path })).stdout, /regist/i);
    },
  );

  await t.step("the bundle alone writes a game whose tests run, and says that it may not start bots", async () => {
    using empty = tempDir();
    cpSync(`${dist}/orrery.js`, `${empty.path}/orrery.js`);
    const options = {
      program: [Deno.execPath(), "run", ...permissionsOf({ whole: true }), "orrery.js"],
      cwd: empty.path,
    };
    await runOrrery(["new-game", "pile"], options);
    const [, flags] = /deno (test .*?)`/.exec(Deno.readTextFileSync(`${empty.path}/pile/README.md`));
    assert.match(await run(`${empty.path}/pile`, Deno.execPath(), ...flags.split(" ")), /2 passed/);
    const { stderr } = await runOrrery(["match", "tic-tac-toe", "--bot", "builtin", "--bot", "cat"], options);
    assert.match(stderr, /^orrery: .*compiled with --bots\n$/);
  });

  await t.step("with a lone service's permissions it runs on Redis, and sends real mail", async () => {
    const program = [Deno.execPath(), "run", ...permissionsOf({ whole: false }), "--no-config", `${dist}/orrery.js`];
    await using smtp = await TestSmtp.start({ tls: "starttls" });
    await using store = await newStore("redis");
    const env = {
      MAIL_SMTP_MODE: "smtp",
      MAIL_SMTP_ADDR: `127.0.0.1:${smtp.port}`,
      MAIL_SMTP_FROM_EMAIL: "games@example.test",
      MAIL_SMTP_INSECURE_SKIP_VERIFY: "true",
    };
    await using server = await ServerProcess.start(store, { program, env });
    await server.open("POST /api/v1/public/auth/send-email-code", { email: "player@example.test" });
    await eventually(() => assert.match(smtp.mails[0].text, /\d{6}/));
  });

  await t.step({
    name: "the client imports on its own in a browser",
    ignore: withoutBrowser,
    async fn() {
      const source = Deno.readTextFileSync(`${dist}/client.js`);
      assert.doesNotMatch(source, /\bimport\b[^.]|zod/i);
      await using browser = await launchBrowser();
      const page = await browser.newPage();
      const url = `data:text/javascript,${encodeURIComponent(source)}`;
      assert.equal(
        await page.evaluate(async (url) => new (await import(url)).Client({ url: "https://a.test/" }).url, url),
        "https://a.test",
      );
    },
  });
});
