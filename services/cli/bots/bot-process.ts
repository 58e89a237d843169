import { Buffer } from "node:buffer";
import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import process from "node:process";

/** A move may be as large as a frame of the socket. */
const MAX_OUTPUT_BYTES = 64 * 1024;
const MAX_ERROR_BYTES = 2 ** 20;
const MAX_NOTE_BYTES = 2048;

/** A line for the shell, or a program with its arguments. */
export type BotCommand = string | string[];

/** Throws where no bot could start, before it would pass every turn and lose its stake. */
export function requireRunPermission(): void {
  if (Deno.permissions.querySync({ name: "run" }).state === "granted") return;
  throw new Error("this orrery may not run other programs: use the package, or a binary compiled with --bots");
}

const running = new Set<BotProcess>();
addEventListener("unload", () => running.forEach((bot) => bot.end("orrery ended")));

/** One run of a bot's program, in a process group of its own so that whatever it starts ends with it. */
export class BotProcess {
  /** Why it no longer runs. */
  ended?: string;
  /** Resolves once it is gone. */
  readonly gone: Promise<void>;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #hear: (line?: string) => void;
  #line: Buffer[] = [];
  #note: Buffer[] = [];
  #written = { stdout: 0, stderr: 0 };
  #killed = false;

  /** `hear` gets each line that is not blank, and is called without one at the end. */
  constructor(command: BotCommand, hear: (line?: string) => void) {
    const options = { detached: process.platform !== "win32" };
    this.#hear = hear;
    this.#child = typeof command === "string"
      ? spawn(command, { ...options, shell: true })
      : spawn(command[0], command.slice(1), options);
    running.add(this);
    this.#child.stdout?.on("data", (chunk) => this.#admit("stdout", chunk, MAX_OUTPUT_BYTES) && this.#read(chunk));
    this.#child.stderr?.on("data", (chunk) => {
      if (this.#written.stderr < MAX_NOTE_BYTES) this.#note.push(chunk);
      this.#admit("stderr", chunk, MAX_ERROR_BYTES);
    });
    // A bot that has closed its input is noticed by its exit, or by its silence.
    this.#child.stdin?.on("error", () => {});
    this.#child.on("exit", () => this.#killGroup());
    this.gone = new Promise((resolve) => {
      this.#child.on("error", (error) => resolve(this.end(`it could not be started: ${error.message}`)));
      this.#child.on("close", (code, signal) => {
        this.#read(Buffer.from("\n"));
        resolve(this.end(`it exited with ${signal ?? `code ${code}`}`));
      });
    });
  }

  #admit(stream: "stdout" | "stderr", chunk: Buffer, limit: number): boolean {
    this.#written[stream] += chunk.length;
    if (this.#written[stream] > limit) this.end(`it flooded its ${stream}, with over ${limit} bytes in one turn`);
    return !this.ended;
  }

  #read(chunk: Buffer): void {
    for (let end = chunk.indexOf("\n"); end >= 0; chunk = chunk.subarray(end + 1), end = chunk.indexOf("\n")) {
      const line = Buffer.concat([...this.#line.splice(0), chunk.subarray(0, end)]).toString().trim();
      if (line && !this.ended) this.#hear(line);
    }
    this.#line.push(chunk);
  }

  /** Begins a turn. */
  tell(line: string): void {
    this.#written.stdout = 0;
    this.#line = [];
    this.#child.stdin?.write(`${line}\n`);
  }

  /** The beginning of what it wrote to its standard error since the last call. */
  takeNote(): string | undefined {
    this.#written.stderr = 0;
    const note = new Uint8Array(MAX_NOTE_BYTES);
    const { written } = new TextEncoder().encodeInto(Buffer.concat(this.#note.splice(0)).toString(), note);
    return new TextDecoder().decode(note.subarray(0, written)).trim() || undefined;
  }

  end(cause: string): void {
    if (this.ended) return;
    this.ended = cause;
    running.delete(this);
    this.#killGroup();
    for (const stream of [this.#child.stdin, this.#child.stdout, this.#child.stderr]) stream?.destroy();
    this.#hear();
  }

  #killGroup(): void {
    const { pid } = this.#child;
    if (!pid || this.#killed) return;
    this.#killed = true;
    if (process.platform === "win32") return void spawnSync("taskkill", ["/pid", `${pid}`, "/t", "/f"]);
    try {
      process.kill(-pid, "SIGKILL");
    } catch (error) {
      if (!/ESRCH|EPERM/.test(String((error as { code?: string }).code))) throw error;
    }
  }
}
