import assert from "node:assert/strict";
import { playMainJob } from "../support/main-job.ts";
import { inCheckout, ORRERY, ServerProcess } from "../support/process.ts";
import { newStore } from "../support/stores.ts";
import { tempDir } from "../support/tools.ts";
import { run } from "./shell.ts";

/** `deno compile` downloads the runtime that it embeds, so only someone who has a network can say yes. */
const withRuntime = Deno.env.get("TEST_BINARY") === "1";

Deno.test("a binary compiles, with an author's game built in", async (t) => {
  using dir = tempDir();
  await run(dir.path, ...ORRERY, "new-game", "built-in-pile");
  // With Deno itself standing in for the runtime, the compile completes and embeds everything, but the result cannot run.
  const standIn = withRuntime ? [] : [`DENORT_BIN=${Deno.execPath()}`];
  const options = ["--router", `${dir.path}/built-in-pile/router.ts`, "--output", dir.path];
  await run(inCheckout("."), "env", ...standIn, Deno.execPath(), "task", "compile", ...options);
  for (const text of ["built-in-pile", "Stones left", "tic-tac-toe", "index.html"]) {
    await run(dir.path, "grep", "-q", "-a", text, "orrery");
  }
  assert.match(Deno.readTextFileSync(`${dir.path}/orrery-notices.txt`), /^ioredis /m);

  if (!withRuntime) {
    console.warn("\n!!! NOT RUNNING THE BINARY: set TEST_BINARY=1 where Deno can download its runtime\n");
  }
  await t.step({
    name: "it plays the main job, and serves that game",
    ignore: !withRuntime,
    async fn() {
      await using store = await newStore("sqlite");
      await using server = await ServerProcess.start(store, { program: [`${dir.path}/orrery`] });
      await playMainJob(server);
      assert.match((await server.open("GET /api/v1/public/routers/built-in-pile/board.js")).body, /Stones left/);
    },
  });
});

Deno.test("a file that is no router is refused, in place of a binary that cannot start", async () => {
  using dir = tempDir();
  Deno.writeTextFileSync(`${dir.path}/half.ts`, 'export default { name: "half" };');
  await assert.rejects(
    run(inCheckout("."), Deno.execPath(), "task", "compile", "--router", `${dir.path}/half.ts`, "--output", dir.path),
    /compile: .*half\.ts: .*the hook startGame is missing/,
  );
});
