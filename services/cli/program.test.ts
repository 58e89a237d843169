import assert from "node:assert/strict";
import { runOrrery } from "../../tests/support/process.ts";
import { tempDir } from "../../tests/support/tools.ts";

Deno.test("a wrong file or value is named, and nothing is left behind", async () => {
  using dir = tempDir();
  Deno.writeTextFileSync(`${dir.path}/empty`, "{}");
  const match = ["match", "tic-tac-toe", "--bot", "builtin", "--bot"];
  const cases = [
    [["import", "missing"], 1, /^orrery: cannot read missing: no such file\n$/],
    [["replay", "empty"], 1, /^orrery: empty is not a match's snapshot: router is required\n$/],
    [["new-game", "empty"], 1, /^orrery: empty exists already, and is not an empty folder\n$/],
    [[...match, "builtin", "--log", "missing/log"], 1, /^orrery: cannot write the log missing\/log: .*\n$/],
    [[...match, ""], 2, /^orrery: .*--bot.*must not be empty\.\n$/],
  ];
  await Promise.all(cases.map(async ([args, exit, message]) => {
    const { code, stderr } = await runOrrery(args, { cwd: dir.path });
    assert.match(stderr, message);
    assert.equal(code, exit);
  }));
  assert.deepEqual([...Deno.readDirSync(dir.path)].map(({ name }) => name), ["empty"]);
});
