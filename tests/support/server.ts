import assert from "node:assert/strict";
import type { Plugin } from "../../contracts/plugin.ts";
import type { Router } from "../../contracts/router.ts";
import type { Mode } from "../../contracts/runtime.ts";
import type { Store } from "../../contracts/store.ts";
import type { StreamFields } from "../../contracts/stream.ts";
import type { RunningHost } from "../../services/host/server.ts";
import { SERVICE_NAMES, type ServiceName } from "../../services/host/topology.ts";
import { startServices } from "../../services/start.ts";
import { anyInternal, apartSettings } from "./apart.ts";
import { TestClock } from "./clock.ts";
import { eventually } from "./eventually.ts";
import { httpTo, type Send } from "./http.ts";
import { replyCheck } from "./reply-check.ts";
import { testSettings } from "./settings.ts";

export interface TestServerOptions {
  /** All unless given. Without `gateway`, the public listener trusts `X-User-ID`. */
  services?: ServiceName[];
  env?: Record<string, string>;
  plugins?: Plugin[];
  routers?: Router[];
  /** `serve` unless given. */
  mode?: Mode;
  /** For a second node, or a restart, that shares the first one's time. */
  clock?: TestClock;
}

export interface TestServer extends AsyncDisposable {
  publicUrl: string;
  internalUrl: string;
  store: Store;
  clock: TestClock;
  /** Every log line so far. `TEST_LOGS=1` also prints them. */
  logs: string[];
  /** Calls the public listener. */
  open: Send;
  /** Calls the internal listener. */
  internal: Send;
  /** Calls the public listener of a server without the gateway, as this user. */
  as(userId: string): Send;
  /** The fields of a stream's entries, oldest first. */
  entries(stream: string): Promise<StreamFields[]>;
  /** Appends to a stream, as an outside producer would. */
  append(stream: string, fields: StreamFields): Promise<void>;
  /** Waits until a group has acknowledged every entry of these streams. */
  handled(group: string, ...streams: string[]): Promise<void>;
  stop(): Promise<void>;
}

/** `TEST_APART=1` runs a whole server on Redis as seven hosts that reach one another over HTTP. */
const apartWanted = Boolean(Deno.env.get("TEST_APART"));

/** Starts real services in the test's process, on free ports. Only the clock is the test's own. */
export async function startTestServer({ url }: { url: string }, options: TestServerOptions = {}): Promise<TestServer> {
  const { services, routers, mode = "serve", clock = new TestClock() } = options;
  const apart = apartWanted && !services && url.startsWith("redis") ? apartSettings() : undefined;
  const env = { ...testSettings(url), ...apart?.env, ...options.env };
  const logs: string[] = [];
  const plugins = [...options.plugins ?? [], ...routers ? [{ name: "test-routers", setup: () => ({ routers }) }] : []];
  const writeLog = (line: string) => {
    logs.push(line);
    if (Deno.env.get("TEST_LOGS")) console.log(line);
  };

  const hosts: RunningHost[] = [];
  const stop = async () => {
    for (const host of hosts.toReversed()) await host.stop();
  };
  try {
    for (const some of apart ? SERVICE_NAMES.toReversed().map((name) => [name]) : [services]) {
      const own = !apart || some?.[0] === "game" ? plugins : [];
      hosts.push(await startServices({ mode, env, services: some, plugins: [...own, replyCheck], clock, writeLog }));
    }
  } catch (error) {
    await stop();
    throw error;
  }

  const { publicUrl = "", internalUrl, store } = hosts[hosts.length - 1];
  const token: Record<string, string> = env.ORRERY_INTERNAL_TOKEN
    ? { authorization: `Bearer ${env.ORRERY_INTERNAL_TOKEN}` }
    : {};
  return {
    publicUrl,
    internalUrl,
    store,
    clock,
    logs,
    open: httpTo(publicUrl),
    internal: apart ? anyInternal(apart.internalUrls) : httpTo(internalUrl, token),
    as: (userId) => httpTo(publicUrl, { ...token, "x-user-id": userId }),
    entries: async (stream) => (await store.streams.range(stream, 100_000)).map(({ fields }) => fields),
    append: (stream, fields) => store.transact("tests", (tx) => tx.emit(stream, fields)),
    handled: (group, ...streams) =>
      eventually(async () => {
        for (const stream of streams) {
          assert.equal((await store.streams.progress(stream, group)).oldestId, undefined, stream);
        }
      }),
    stop,
    [Symbol.asyncDispose]: stop,
  };
}
