import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { eventually } from "../../../tests/support/eventually.ts";
import { inCheckout, orreryCommand, runOrrery } from "../../../tests/support/process.ts";
import { skipWithout, succeeds, tempDir } from "../../../tests/support/tools.ts";

const withoutPython = skipWithout("python3", succeeds("python3", "--version"));
const python = `python3 "${inCheckout("scripts/bots/planet_wars.py")}"`;
const javascript = `"${Deno.execPath()}" run --no-config "${inCheckout("scripts/bots/planet-wars.mjs")}"`;
const match = (...args) => runOrrery(["match", ...args, "--seed", "s", "--turn-ms", "20000"]);
const builtins = ["--bot", "builtin", "--bot", "builtin"];

Deno.test("the example bots play a match without a pass, and it is logged", { ignore: withoutPython }, async () => {
  using dir = tempDir();
  const { code, stdout, stderr } = await match(
    "planet-wars",
    "--bot",
    python,
    "--bot",
    javascript,
    "--log",
    `${dir.path}/log`,
  );
  assert.deepEqual([code, stderr], [0, ""]);
  const [head, ...frames] = Deno.readTextFileSync(`${dir.path}/log`).trim().split("\n").map((line) => JSON.parse(line));
  const { result } = frames.pop();
  assert.deepEqual(head.players, [{ player: "p1", name: python }, { player: "p2", name: javascript }]);
  assert.match(stdout, new RegExp(`after ${frames.length - 1} turns \\(${result.reason}\\)`));
  assert.match(frames[1].notes.p2, /^attacking /);
});

Deno.test("several games give a table, and a refused move shows its cause", async () => {
  const { stdout, stderr } = await match(
    "tic-tac-toe",
    "--bot",
    "builtin",
    "--bot",
    `while read v; do echo '{"x":7}'; done`,
    "--games",
    "4",
  );
  assert.match(stdout, /p1 +builtin +4 +0 +0 +0\n.* 0 +0 +4 +4\n/);
  assert.match(stderr, /p2 passes: its move was refused: .*x.*\n(.|\n)*4\/4/);
});

Deno.test("a map gives the same match however it was saved, and a wrong one names the field", async () => {
  using dir = tempDir();
  const planets = [{ name: "é", x: 0, y: 0, owner: 1, ship_count: 30 }, {
    name: "b",
    x: 3,
    y: 4,
    owner: 2,
    ship_count: 5,
  }];
  const text = JSON.stringify({ planets }, null, 2);
  const play = async (name, content) => {
    Deno.writeFileSync(`${dir.path}/${name}`, Buffer.from(content));
    return await match("planet-wars", ...builtins, "--config", `${dir.path}/${name}`);
  };
  const clean = await play("clean", JSON.stringify({ map: { planets } }));
  assert.equal(clean.code, 0);
  assert.deepEqual(await play("bom", `\ufeff${text.replaceAll("\n", "\r\n")}`), clean);
  assert.deepEqual(await play("utf16", Buffer.from(`\ufeff${text}`, "utf16le")), clean);
  const wrong = await play("wrong", text.replace('"x": 3', '"x": "3"'));
  assert.equal(wrong.code, 1);
  assert.match(wrong.stderr, /^orrery: .*planets\[1\]\.x.*\n$/);
});

Deno.test("Ctrl-C ends a long run of builtin bots", async () => {
  using dir = tempDir();
  const args = ["match", "planet-wars", ...builtins, "--games", "1000000", "--log", `${dir.path}/log`];
  const run = orreryCommand(args).spawn();
  let status;
  run.status.then((ended) => status = ended);
  try {
    await eventually(() => Deno.stat(`${dir.path}/log-1`), 60_000);
    run.kill("SIGINT");
    await eventually(() => assert.equal(status?.signal, "SIGINT"));
  } finally {
    if (!status) run.kill("SIGKILL");
    await run.status;
  }
});
