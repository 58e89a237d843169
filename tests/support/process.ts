import { fileURLToPath } from "node:url";
import type { ServiceName } from "../../services/host/topology.ts";
import { httpTo, type Send } from "./http.ts";
import { testSettings } from "./settings.ts";
import { freePort, tempDir } from "./tools.ts";

/** A path in the checkout. */
export const inCheckout = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** How to run the `orrery` command. */
interface CommandOptions extends Deno.CommandOptions {
  /** The words that run it; the checkout's own unless given. */
  program?: string[];
}

/** The words that run the checkout's `orrery`. */
export const ORRERY = [
  Deno.execPath(),
  "run",
  "-A",
  "--config",
  inCheckout("deno.json"),
  inCheckout("services/main.ts"),
];

/** The `orrery` command, blind to the settings of whoever runs the tests. */
export function orreryCommand(args: string[], { program = ORRERY, ...options }: CommandOptions = {}): Deno.Command {
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) =>
    /^(PATH|HOME|TMPDIR|XDG_.*|DENO_.*|NPM_.*)$/i.test(name)
  );
  return new Deno.Command(program[0], {
    ...options,
    args: [...program.slice(1), ...args],
    clearEnv: true,
    env: { ...Object.fromEntries(inherited), NO_COLOR: "1", ...options.env },
  });
}

/** Runs an `orrery` command to its end. */
export async function runOrrery(
  args: string[],
  options?: CommandOptions,
): Promise<{ code: number; stdout: string; stderr: string }> {
  const { code, stdout, stderr } = await orreryCommand(args, options).output();
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

/** `orrery serve` as a real process, which a test may kill and start again on the same ports. */
export class ServerProcess implements AsyncDisposable {
  readonly publicUrl: string;
  readonly internalUrl: string;
  readonly open: Send;
  readonly internal: Send;
  /** Read at each start, so a test may change it in between. */
  readonly env: Record<string, string>;
  /** Every line of output so far, across restarts. */
  readonly logs: string[] = [];
  readonly #args: string[];
  readonly #program?: string[];
  readonly #dir = tempDir();
  #process?: Deno.ChildProcess;
  #ended?: Promise<number>;

  private constructor(url: string, { env = {}, services = [], args, program }: ProcessOptions) {
    const settings = { ...testSettings(url), ORRERY_STREAM_CLAIM_AFTER: "1s" } as Record<string, string>;
    const [publicAddr, internalAddr] = [freePort(), freePort()].map((port) => `127.0.0.1:${port}`);
    for (const name of Object.keys(settings)) {
      if (name.endsWith("_HTTP_ADDR")) settings[name] = name.includes("PUBLIC") ? publicAddr : internalAddr;
    }
    this.env = { ...settings, ...env };
    this.#args = args ?? ["serve", ...services];
    this.#program = program;
    this.publicUrl = `http://${publicAddr}`;
    this.internalUrl = `http://${internalAddr}`;
    this.open = httpTo(this.publicUrl);
    this.internal = httpTo(
      this.internalUrl,
      env.ORRERY_INTERNAL_TOKEN ? { authorization: `Bearer ${env.ORRERY_INTERNAL_TOKEN}` } : {},
    );
  }

  /** Chooses its ports without starting it. */
  static prepare({ url }: { url: string }, options: ProcessOptions = {}): ServerProcess {
    return new ServerProcess(url, options);
  }

  static async start(store: { url: string }, options?: ProcessOptions): Promise<ServerProcess> {
    const server = ServerProcess.prepare(store, options);
    await server.restart();
    return server;
  }

  get pid(): number | undefined {
    return this.#process?.pid;
  }

  /** Kills it if it runs, starts it, and waits until it is ready. */
  async restart(): Promise<void> {
    await this.kill();
    const options = { env: this.env, cwd: this.#dir.path, stdin: "null", stdout: "piped", stderr: "piped" } as const;
    const process = this.#process = orreryCommand(this.#args, { ...options, program: this.#program }).spawn();
    const ready = Promise.withResolvers<void>();
    const collect = async (output: ReadableStream<BufferSource>) => {
      let rest = "";
      for await (const chunk of output.pipeThrough(new TextDecoderStream())) {
        const lines = (rest + chunk).split("\n");
        rest = lines.pop() ?? "";
        for (const line of lines) {
          this.logs.push(line);
          if (Deno.env.get("TEST_LOGS")) console.log(line);
          if (/"message":"ready"|^Orrery is ready/.test(line)) ready.resolve();
        }
      }
    };
    this.#ended = Promise.all([process.status, collect(process.stdout), collect(process.stderr)]).then(([{ code }]) => {
      if (this.#process === process) this.#process = undefined;
      ready.reject(new Error(`the server ended with ${code}:\n${this.logs.slice(-20).join("\n")}`));
      return code;
    });
    await ready.promise;
  }

  /** Resolves with the exit code once it has ended, by itself or not. */
  async ended(): Promise<number | undefined> {
    return await this.#ended;
  }

  /** Sends a signal, `kill -9` unless given, and gives the exit code. */
  async kill(signal: Deno.Signal = "SIGKILL"): Promise<number | undefined> {
    try {
      this.#process?.kill(signal);
    } catch (error) {
      if (!/already terminated/.test(String(error))) throw error;
    }
    return await this.#ended;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.kill();
    this.#dir[Symbol.dispose]();
  }
}

interface ProcessOptions {
  env?: Record<string, string>;
  /** All unless given. */
  services?: ServiceName[];
  /** In place of `serve` and its services, such as `["dev"]`. */
  args?: string[];
  /** As in `CommandOptions`. */
  program?: string[];
}
