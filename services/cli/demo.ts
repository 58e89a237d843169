import { Argument, type Command } from "commander";
import { interrupted } from "./terminal.ts";

async function playDemo(kind: string): Promise<void> {
  const play = kind === "match"
    ? (await import("./demo-match.ts")).playMatchDemo
    : (await import("./demo-campaign.ts")).playCampaignDemo;
  const { startThrowaway } = await import("./throwaway.ts");
  // Heard from before the server has a folder, so that Ctrl-C never leaves one behind.
  const stopped = interrupted();
  await using server = await startThrowaway();
  await Promise.race([stopped.then(() => Promise.reject(new Error("the demo was interrupted"))), play(server)]);
}

/** `demo`. */
export function addDemoCommand(program: Command): void {
  program.command("demo")
    .description("play on a throwaway server, and print what happens")
    .addArgument(
      new Argument("[kind]", "a staked match, or a campaign of bots").choices(["match", "campaign"]).default("match"),
    )
    .action(playDemo);
}
