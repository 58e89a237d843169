import assert from "node:assert/strict";
import { eventually } from "./eventually.ts";
import { hasRedisServer, RedisServer } from "./redis-server.ts";
import { freePort, skipWithout } from "./tools.ts";

/** True where Sentinel and Cluster cannot be started. */
export const withoutRedisServer = skipWithout("redis-server on PATH", hasRedisServer);

/** Several Redis servers that act as one, with a replica for each master. */
interface Topology extends AsyncDisposable {
  url: string;
  /** Removes all data. */
  flush(): Promise<void>;
  /** Kills the master that has `key`, waits until its replica has taken over, and brings it back as a replica. */
  failOver(key: string): Promise<void>;
}

const REPLICATION = ["--repl-diskless-sync-delay", "0"];

const info = async (server: RedisServer) => String(await server.command("INFO", "replication"));
const isMaster = async (server: RedisServer) => /role:master/.test(await info(server));

/** Resolves once each master's replica acknowledges writes. */
async function replicated(servers: RedisServer[]): Promise<void> {
  await eventually(async () => {
    const infos = await Promise.all(servers.map(info));
    assert.equal(infos.filter((text) => /slave0:.*state=online/.test(text)).length, servers.length / 2);
    assert.equal(infos.filter((text) => /master_link_status:up/.test(text)).length, servers.length / 2);
  }, 60_000);
}

async function flush(servers: RedisServer[]): Promise<void> {
  for (const server of servers) if (await isMaster(server)) await server.command("FLUSHALL");
}

async function stop(servers: RedisServer[]): Promise<void> {
  await Promise.all(servers.map((server) => server[Symbol.asyncDispose]()));
}

async function startSentinel(): Promise<Topology> {
  const servers = [await RedisServer.start(...REPLICATION), await RedisServer.start(...REPLICATION)];
  const sentinel = await RedisServer.start("--sentinel");
  await servers[1].command("REPLICAOF", "127.0.0.1", servers[0].port);
  await replicated(servers);
  await sentinel.command("SENTINEL", "MONITOR", "games", "127.0.0.1", servers[0].port, 1);
  await sentinel.command("SENTINEL", "SET", "games", "down-after-milliseconds", 2000, "failover-timeout", 5000);
  await eventually(async () =>
    assert.match(String(await sentinel.command("SENTINEL", "REPLICAS", "games")), /master-link-status,ok/)
  );
  return {
    url: `redis+sentinel://127.0.0.1:${sentinel.port}/games`,
    flush: () => flush(servers),
    async failOver() {
      const [master, replica] = await isMaster(servers[0]) ? servers : servers.toReversed();
      await master.kill();
      await eventually(async () => {
        const address = await sentinel.command("SENTINEL", "GET-MASTER-ADDR-BY-NAME", "games");
        assert.deepEqual(address, ["127.0.0.1", `${replica.port}`]);
      }, 60_000);
      await master.restart();
      await master.command("REPLICAOF", "127.0.0.1", replica.port);
      await replicated(servers);
    },
    [Symbol.asyncDispose]: () => stop([sentinel, ...servers]),
  };
}

async function startCluster(): Promise<Topology> {
  const busPorts = Array.from({ length: 6 }, freePort);
  const servers = await Promise.all(
    busPorts.map((port) =>
      RedisServer.start(
        ...REPLICATION,
        "--cluster-enabled",
        "yes",
        "--cluster-port",
        `${port}`,
        "--cluster-node-timeout",
        "2000",
      )
    ),
  );
  const ids = await Promise.all(servers.map(async (server) => String(await server.command("CLUSTER", "MYID"))));
  const ranges = [[0, 5460], [5461, 10922], [10923, 16383]];
  for (const [at, range] of ranges.entries()) {
    await servers[at].command("CLUSTER", "SET-CONFIG-EPOCH", at + 1);
    await servers[at].command("CLUSTER", "ADDSLOTSRANGE", ...range);
  }
  for (const [at, server] of servers.entries()) {
    for (let other = 0; other < at; other++) {
      await server.command("CLUSTER", "MEET", "127.0.0.1", servers[other].port, busPorts[other]);
    }
  }
  for (const at of ranges.keys()) await eventually(() => servers[at + 3].command("CLUSTER", "REPLICATE", ids[at]));

  const settled = async () => {
    await replicated(servers);
    await eventually(async () => {
      for (const server of servers) {
        assert.match(String(await server.command("CLUSTER", "INFO")), /cluster_state:ok/);
        assert.equal(String(await server.command("CLUSTER", "NODES")).match(/slave /g)?.length, 3);
      }
    }, 60_000);
  };
  await settled();
  return {
    url: `redis+cluster://${servers.map(({ port }) => `127.0.0.1:${port}`).join(",")}`,
    flush: () => flush(servers),
    async failOver(key) {
      const slot = Number(await servers[0].command("CLUSTER", "KEYSLOT", key));
      const shard = ranges.findIndex(([, last]) => slot <= last);
      const pair = [servers[shard], servers[shard + 3]];
      const [master, replica] = await isMaster(pair[0]) ? pair : pair.toReversed();
      await master.kill();
      await eventually(async () => assert.ok(await isMaster(replica)), 60_000);
      await master.restart();
      await settled();
    },
    [Symbol.asyncDispose]: () => stop(servers),
  };
}

/** Registers a test once for Sentinel and once for Cluster. */
export function testOnTopologies(name: string, body: (topology: Topology, t: Deno.TestContext) => Promise<void>): void {
  for (const [kind, start] of Object.entries({ sentinel: startSentinel, cluster: startCluster })) {
    Deno.test(`${name} [${kind}]`, { ignore: withoutRedisServer }, async (t) => {
      await using topology = await start();
      await body(topology, t);
    });
  }
}
