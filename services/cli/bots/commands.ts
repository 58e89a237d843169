import type { Command } from "commander";
import { z } from "zod";
import { Email } from "../../../contracts/values.ts";
import { httpUrl, integer } from "../../../plugins/kit/settings.ts";
import { interrupted, parsedBy } from "../terminal.ts";
import type { BotOptions } from "./bot-command.ts";
import type { MatchOptions } from "./match-command.ts";

const commandLine = parsedBy(z.string().trim().min(1, "must not be empty"));

/** `match` and `bot`. */
export function addBotCommands(program: Command): void {
  program.command("match")
    .description("play bots against each other, with no server")
    .argument("<router>", "a bundled game's name, a router's file, or a remote router's URL")
    .requiredOption(
      "--bot <command>",
      "a bot's command line, or builtin; once for each seat",
      (bot, bots: string[] = []) => [...bots, commandLine(bot)],
    )
    .option("--config <file>", "the room's settings as JSON, or a bare planet-wars map")
    .option("--seed <text>", "the same seed gives the same match; random unless given")
    .option("--games <count>", "how many games to play", parsedBy(integer(1)), 1)
    .option("--log <file>", "write a log that the web app opens as a replay; several games get numbered files")
    .option("--turn-ms <ms>", "a bot's time for each turn", parsedBy(integer(1)), 1000)
    .action(async (router: string, options: MatchOptions) =>
      await (await import("./match-command.ts")).runMatch(router, options)
    );

  program.command("bot")
    .description("play on a server, as a user, with a bot's program")
    .usage("[options] -- <command...>")
    .argument("<command...>", "the bot's program and its arguments, or one line for the shell")
    .requiredOption("--server <url>", "the gateway, such as http://127.0.0.1:8080", parsedBy(httpUrl))
    .requiredOption("--email <address>", "the user; their login code is asked for once", parsedBy(Email))
    .requiredOption("--room <id>", "the room to queue in")
    .option("--games <count>", "how many games to play", parsedBy(integer(1)), 1)
    .option("--stake <tokens>", "the stake; the room's own unless given", parsedBy(integer(0)))
    .option("--practice", "play the router's own bot, for play money")
    .action(async (command: string[], options: BotOptions) => {
      await (await import("./bot-command.ts")).runBot(
        command.length === 1 ? command[0] : command,
        options,
        interrupted(),
      );
    });
}
