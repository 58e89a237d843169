import { Command, CommanderError, InvalidArgumentError } from "commander";
import type { z } from "zod";
import { messageOf } from "../../plugins/kit/errors.ts";

const complaint = (name: string, text: string): string => `${name}: ${text.trim().replace(/\s*\n\s*/g, " ")}`;

/** A command line for `runProgram`. */
export function newProgram(name: string): Command {
  return new Command(name)
    .configureOutput({ outputError: (text, write) => write(`${complaint(name, text.replace(/^error: /, ""))}\n`) })
    .exitOverride();
}

/** Runs a command, and gives the exit code: 2 for wrong use and 1 for a failure, each with one line. */
export async function runProgram(program: Command, args: string[]): Promise<number> {
  try {
    await program.parseAsync(args, { from: "user" });
    return Deno.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    console.error(complaint(program.name(), messageOf(error)));
    return 1;
  }
}

/** Resolves on the first SIGINT or SIGTERM. A second one ends the process without waiting. */
export function interrupted(): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  let asked: number | undefined;
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    Deno.addSignalListener(signal, () => {
      // A task runner passes on the signal that the terminal has already sent to all of us.
      if (performance.now() - (asked ??= performance.now()) > 500) Deno.exit(1);
      resolve();
    });
  }
  return promise;
}

/** Parses an option's value, so that a bad one is wrong use. */
export function parsedBy<T>(schema: z.ZodType<T, string>): (text: string) => T {
  return (text) => {
    const { success, data, error } = schema.safeParse(text);
    if (success) return data;
    throw new InvalidArgumentError(`It ${error.issues[0].message}.`);
  };
}
