import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { startMatch } from "../../mod.ts";
import ticTacToe from "../../plugins/games/tic-tac-toe/router.ts";
import { createProgram } from "../../services/cli/program.ts";
import { readEnvironment } from "../../services/host/environment.ts";
import { eventually } from "../support/eventually.ts";
import { playMainJob } from "../support/main-job.ts";
import { mailedCode } from "../support/players.ts";
import { orreryCommand, runOrrery } from "../support/process.ts";
import { startTestServer } from "../support/server.ts";
import { testOn } from "../support/stores.ts";
import { tempDir } from "../support/tools.ts";

Deno.test("wrong use exits 2 and a failure 1, each with one line", async () => {
  using dir = tempDir();
  const cases = [
    [["serv"], 2, /unknown command 'serv'.*serve/],
    [["serve", "games"], 2, /Allowed choices are gateway/],
    [["new-game", "Sea Battle"], 2, /lower-case words and hyphens/],
    [["match", "chess", "--bot", "builtin"], 1, /neither a file nor one of tic-tac-toe/],
    [["serve"], 1, /MAIL_SMTP_ADDR.*console/],
  ];
  for (const [args, exit, message] of cases) {
    const { code, stderr } = await runOrrery(args, { cwd: dir.path });
    assert.deepEqual([code, stderr.split("\n").length], [exit, 2], stderr);
    assert.match(stderr, message);
  }
  assert.deepEqual([...Deno.readDirSync(dir.path)], []);
  for (const command of createProgram().commands) assert.match(command.helpInformation(), /Usage: orrery .*\n\n\w/);
});

Deno.test("a .env file is read however it was saved, behind the environment", async () => {
  using dir = tempDir();
  const text = `# comment\nA_1=one # why\nexport B_1 = "two # three"\nPATH=ignored\nC_1= \nD_1='C:\\new'\n`;
  const windows = `\ufeff${text.replaceAll("\n", "\r\n")}`;
  for (
    const bytes of [
      Buffer.from(text),
      Buffer.from(windows),
      Buffer.from(windows, "utf16le"),
      Buffer.from(windows, "utf16le").swap16(),
    ]
  ) {
    Deno.writeFileSync(`${dir.path}/.env`, bytes);
    const { A_1, B_1, C_1, D_1, PATH } = await readEnvironment(`${dir.path}/.env`);
    assert.deepEqual([A_1, B_1, C_1, D_1, PATH], ["one", "two # three", undefined, "C:\\new", Deno.env.get("PATH")]);
  }
  Deno.writeTextFileSync(`${dir.path}/.env`, "set A_1=one\n");
  await assert.rejects(readEnvironment(`${dir.path}/.env`), /NAME=value, got the name "set A_1"/);
});

Deno.test("replay accepts a true snapshot, and names the first step that differs", async () => {
  using dir = tempDir();
  const match = await startMatch(ticTacToe);
  for (const [player, x] of [["p1", 0], ["p2", 1], ["p1", 2]]) await match.input(player, { x, y: 0 });
  const replay = (snapshot) => {
    Deno.writeTextFileSync(`${dir.path}/snapshot.json`, JSON.stringify(snapshot));
    return runOrrery(["replay", `${dir.path}/snapshot.json`]);
  };
  const snapshot = match.snapshot();
  assert.match((await replay(snapshot)).stdout, /All 4 steps/);
  snapshot.steps[2].move.y = 1;
  assert.match((await replay(snapshot)).stderr, /^orrery: step 2 differs \(move by p2/);
});

testOn("sqlite", "router serve offers rules that a server plays by", async (store) => {
  await using rules = orreryCommand(["router", "serve", "tic-tac-toe", "--listen", "127.0.0.1:0"], { stdout: "piped" })
    .spawn();
  const output = rules.stdout.pipeThrough(new TextDecoderStream()).getReader();
  const [url] = /http:\S+/.exec((await output.read()).value);
  await using server = await startTestServer(store, { env: { ORRERY_ROUTERS: url } });
  assert.match(server.logs.join(), /loaded a router.*tic-tac-toe/);
  await playMainJob(server);
});

testOn("sqlite", "bot signs in once, and plays on a server", async (store) => {
  using dir = tempDir();
  await using server = await startTestServer(store);
  const program = `
    import { createInterface } from "node:readline";
    for await (const line of createInterface({ input: process.stdin })) {
      const at = JSON.parse(line).board.indexOf("-");
      console.log(JSON.stringify({ x: at % 3, y: Math.floor(at / 3) }));
    }`;
  const start = (email, ...more) =>
    orreryCommand([
      "bot",
      "--server",
      server.publicUrl,
      "--email",
      email,
      "--room",
      "tic-tac-toe",
      ...more,
      "--",
      Deno.execPath(),
      "eval",
      "--no-config",
      program,
    ], {
      env: { XDG_CONFIG_HOME: dir.path },
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  const said = async (bot) => new TextDecoder().decode((await bot.output()).stdout);

  const outputs = await Promise.all(["one@example.test", "two@example.test"].map(async (email) => {
    const bot = start(email);
    const challenge = await eventually(async () =>
      (await server.internal(`GET /api/v1/internal/deliveries?recipient=${email}`)).body.items[0].idempotency_key
    );
    await ReadableStream.from([Buffer.from(`${await mailedCode(server, challenge)}\r\n`)]).pipeTo(bot.stdin);
    return await said(bot);
  }));
  assert.deepEqual(outputs.map((text) => /: (\w+) after 7 turns.*paid (\d+)/.exec(text)?.slice(1)).sort(), [[
    "loss",
    "0",
  ], ["win", "200"]]);

  const again = start("one@example.test", "--practice");
  await again.stdin.close();
  assert.match(await said(again), /game 1 of 1/);
  for (const { name } of Deno.readDirSync(`${dir.path}/orrery`)) {
    assert.equal(Deno.statSync(`${dir.path}/orrery/${name}`).mode & 0o077, 0);
  }
});
