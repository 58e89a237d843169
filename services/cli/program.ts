import type { Command } from "commander";
import { VERSION } from "../../contracts/version.ts";
import { addAuthorCommands } from "./authors/commands.ts";
import { addBotCommands } from "./bots/commands.ts";
import { addDataCommands } from "./data.ts";
import { addDemoCommand } from "./demo.ts";
import { addDescriptionCommands } from "./descriptions.ts";
import { addMailTemplatesCommand } from "./mail-templates.ts";
import { addServeCommands } from "./serve.ts";
import { newProgram, runProgram } from "./terminal.ts";

/** Each adds its commands to the program. An action imports what it needs as it runs, which keeps `--help` quick. */
const COMMANDS: Array<(program: Command) => void> = [
  addServeCommands,
  addDemoCommand,
  addAuthorCommands,
  addBotCommands,
  addDataCommands,
  addMailTemplatesCommand,
  addDescriptionCommands,
];

/** The `orrery` program with all its commands. */
export function createProgram(): Command {
  const program = newProgram("orrery").description("A backend for turn-based multiplayer games").version(VERSION);
  for (const add of COMMANDS) add(program);
  return program;
}

/** Runs an `orrery` command, and gives its exit code. */
export function runCommandLine(args: string[]): Promise<number> {
  return runProgram(createProgram(), args);
}
