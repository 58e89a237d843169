import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { freePort } from "../../../tests/support/tools.ts";
import type { Contender, Workload } from "../throughput.ts";

const PACKAGES = [
  "boardgame.io@0.50",
  "@colyseus/core@0.17",
  "@colyseus/ws-transport@0.17",
  "@colyseus/sdk@0.17",
  "@colyseus/schema@4",
  "express",
];

/** The peers are installed here on first use, apart from the project's own dependencies. */
const FOLDER = join(tmpdir(), `orrery-bench-peers-${Deno.uid()}`);

const STEP_LIMIT_MS = 120_000;

async function install(): Promise<void> {
  await Deno.mkdir(FOLDER, { recursive: true, mode: 0o700 });
  for (const file of ["drive.mjs", "colyseus.mjs", "boardgame.mjs"]) {
    await Deno.copyFile(new URL(file, import.meta.url), join(FOLDER, file));
  }
  if (existsSync(join(FOLDER, "package-lock.json"))) return;
  const args = ["install", "--silent", "--legacy-peer-deps", "--prefix", FOLDER, ...PACKAGES];
  if (!(await new Deno.Command("npm", { args }).spawn().status).success) {
    throw new Error("npm could not install the peers");
  }
}

function startDriver(args: unknown[]): { pid?: number; tell(command: string): Promise<void> } & Disposable {
  const child = spawn("node", ["drive.mjs", ...args.map(String)], {
    cwd: FOLDER,
    env: { ...Deno.env.toObject(), NODE_ENV: "production" },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    pid: child.pid,
    async tell(command) {
      const timer = setTimeout(() => child.kill("SIGKILL"), STEP_LIMIT_MS);
      child.stdin.write(`${command}\n`);
      for (let line = await lines.next(); line.value !== "done"; line = await lines.next()) {
        if (line.done) throw new Error(`${args[0]} did not finish "${command}"`);
      }
      clearTimeout(timer);
    },
    [Symbol.dispose]: () => void child.kill("SIGKILL"),
  };
}

/** A peer, played through its own client, with its server and its players each in a Node process. */
export async function startPeer(peer: "colyseus" | "boardgame", load: Workload): Promise<Contender> {
  await install();
  const args = [peer, freePort(), load.matches, load.moves];
  await using starting = new AsyncDisposableStack();
  const [server, players] = [starting.use(startDriver(args)), starting.use(startDriver(args))];
  await server.tell("serve");
  const running = starting.move();
  return {
    pid: server.pid,
    async seat() {
      await players.tell("seat");
      return () => players.tell("play");
    },
    leave: () => players.tell("leave"),
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}
