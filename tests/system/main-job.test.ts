import assert from "node:assert/strict";
import { eventually } from "../support/eventually.ts";
import { playMainJob } from "../support/main-job.ts";
import { orreryCommand, runOrrery } from "../support/process.ts";
import { startTestServer } from "../support/server.ts";
import { testOn, testOnBothStores } from "../support/stores.ts";
import { tempDir } from "../support/tools.ts";

testOnBothStores("two players sign in, stake 100, play over the socket and end on 1100 and 900", async (store) => {
  await using server = await startTestServer(store);
  await playMainJob(server);
});

testOn("redis", "the two may be on different nodes", async (store) => {
  await using server = await startTestServer(store);
  await using other = await startTestServer(store);
  await playMainJob(server, { other });
});

Deno.test("the demo plays that match", async () => {
  const { code, stdout, stderr } = await runOrrery(["demo"]);
  assert.deepEqual([code, stderr], [0, ""]);
  assert.match(stdout, /X has 1100, and O has 900/);
});

Deno.test("a demo that is interrupted leaves no folder behind", async () => {
  using temp = tempDir();
  const folders = () => [...Deno.readDirSync(temp.path)].filter(({ name }) => name.startsWith("orrery-demo-"));
  const options = { env: { TMPDIR: temp.path }, stdout: "piped", stderr: "piped" } as const;
  await using demo = orreryCommand(["demo", "campaign"], options).spawn();
  await eventually(() => assert.equal(folders().length, 1), 60_000);
  demo.kill("SIGINT");
  const { code, stderr } = await demo.output();
  assert.deepEqual([code, new TextDecoder().decode(stderr), folders()], [1, "orrery: the demo was interrupted\n", []]);
});
