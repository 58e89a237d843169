import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { setTimeout } from "node:timers/promises";
import { eventually } from "../support/eventually.ts";
import { outcome } from "../support/http.ts";
import { playMainJob } from "../support/main-job.ts";
import { signIn } from "../support/players.ts";
import { ORRERY, ServerProcess } from "../support/process.ts";
import { RedisServer } from "../support/redis-server.ts";
import { withoutRedisServer } from "../support/redis-topologies.ts";
import { newStore, testOn } from "../support/stores.ts";
import { TcpProxy } from "../support/tcp-proxy.ts";
import { succeeds } from "../support/tools.ts";

const env = { ORRERY_STORE_TIMEOUT: "2s" };

Deno.test(
  "while Redis is away for a minute requests get 503, and then sockets and consumers resume",
  { ignore: withoutRedisServer },
  async () => {
    await using redis = await RedisServer.start("--appendfsync", "always");
    await using server = await ServerProcess.start(redis, { env });
    using player = await signIn(server);
    await playMainJob(server, {
      async midMatch() {
        await redis.kill();
        // Real time, since the clients' own timeouts and backoffs are what has to outlast it.
        for (let seconds = 0; seconds < 60; seconds += 5) {
          assert.equal(outcome(await player.http("GET /api/v1/wallet")), "503 service_unavailable");
          await setTimeout(5000);
        }
        assert.equal(
          outcome(await server.open("POST /api/v1/public/auth/send-email-code", { email: "a@example.test" })),
          "503 service_unavailable",
        );
        assert.deepEqual([outcome(await server.open("GET /readyz")), outcome(await server.open("GET /healthz"))], [
          "503 service_unavailable",
          "200",
        ]);
        await redis.restart();
      },
    });
    assert.deepEqual(server.logs.filter((line) => line.includes('"level":"error"')), []);
  },
);

testOn(
  "redis",
  "a Redis that falls silent gives 503, and a move whose reply it drops applies once",
  async ({ url }) => {
    await using proxy = await TcpProxy.before(url);
    await using server = await ServerProcess.start({ url: proxy.through(url) }, { env });
    using player = await signIn(server);
    await playMainJob(server, {
      async midMatch() {
        proxy.silence();
        assert.equal(outcome(await player.http("GET /api/v1/wallet")), "503 service_unavailable");
        proxy.cut();
        await eventually(() => player.wallet());
        proxy.dropReplyTo(/XO-X-----/);
      },
    });
  },
);

// A limit on the size of files fails a write as a full disk does, and needs no privilege to set or lift.
const canLimitFiles = succeeds("prlimit", "--version");

Deno.test("on a full disk writes get 503, reads go on and nothing is corrupt", { ignore: !canLimitFiles }, async () => {
  await using store = await newStore("sqlite");
  await using server = await ServerProcess.start(store, {
    program: ["sh", "-c", `trap '' XFSZ; exec "$@"`, "sh", ...ORRERY],
  });
  const limitFiles = (size) => assert.ok(succeeds("prlimit", `--pid=${server.pid}`, `--fsize=${size}:`));
  using player = await signIn(server);
  const rename = (display_name) => player.http("POST /api/v1/account/profile", { display_name });
  await playMainJob(server, {
    async midMatch() {
      assert.equal(outcome(await rename("before")), "200");
      limitFiles(1024);
      assert.equal(outcome(await rename("lost")), "503 service_unavailable");
      assert.equal((await player.call("GET /api/v1/account")).account.display_name, "before");
      limitFiles("unlimited");
      assert.equal(outcome(await rename("after")), "200");
    },
  });
  await server.kill();
  const db = new DatabaseSync(store.url.replace("sqlite:", ""));
  assert.equal(db.prepare("PRAGMA integrity_check").get().integrity_check, "ok");
  db.close();
});
