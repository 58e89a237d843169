import { closeSync, openSync, writeFileSync } from "node:fs";
import type { MatchResult } from "../../../contracts/matches.ts";
import type { Router } from "../../../contracts/router.ts";
import { messageOf } from "../../../plugins/kit/errors.ts";
import { randomText } from "../../../plugins/kit/ids.ts";
import { readJsonFile } from "../../../plugins/kit/text-file.ts";
import { findRouter } from "../authors/find-router.ts";
import { interrupted } from "../terminal.ts";
import { requireRunPermission } from "./bot-process.ts";
import { BUILTIN, type Entrant, type LocalGame, playLocalGame } from "./local-game.ts";
import { describePass, formatTable, outcomeOf, placeOf, showProgress } from "./report.ts";

/** Passes beyond this many of one bot are counted, and not printed. */
const SHOWN_PASSES = 20;

/** The options of `orrery match`. */
export interface MatchOptions {
  bot: string[];
  config?: string;
  seed?: string;
  games: number;
  log?: string;
  turnMs: number;
}

async function readConfig(router: Router, file: string): Promise<unknown> {
  const config = await readJsonFile(file);
  const isBareMap = router.name === "planet-wars" && typeof config === "object" && config !== null &&
    "planets" in config;
  return isBareMap ? { map: config } : config;
}

function openLog(file: string): number {
  try {
    return openSync(file, "w");
  } catch (cause) {
    throw new Error(`cannot write the log ${file}: ${messageOf(cause)}`, { cause });
  }
}

async function playLogged(game: LocalGame, file?: string): ReturnType<typeof playLocalGame> {
  // Opened by the first line, so that a match which cannot start leaves an earlier log alone.
  let log: number | undefined;
  try {
    return await playLocalGame({
      ...game,
      log: file ? (line) => writeFileSync(log ??= openLog(file), `${JSON.stringify(line)}\n`) : undefined,
    });
  } finally {
    if (log !== undefined) closeSync(log);
  }
}

function summary(entrants: Entrant[], results: MatchResult[], passes: Map<Entrant, number>): string {
  const [first] = results;
  const rows = entrants.map((entrant) => {
    const { player, command } = entrant;
    const count = (outcome: string): number => results.filter((result) => outcomeOf(result, player) === outcome).length;
    const figures = results.length > 1
      ? [count("win"), count("draw"), count("loss")]
      : [placeOf(first, player), first.balances.find((seat) => seat.player === player)?.amount ?? 0];
    return [player, command, ...figures, passes.get(entrant) ?? 0];
  });
  return formatTable([
    "player",
    "bot",
    ...results.length > 1 ? ["wins", "draws", "losses"] : ["place", "payout"],
    "passes",
  ], rows);
}

/** Plays bots against each other with no server. Over several games they take turns in the first seat. */
export async function runMatch(name: string, options: MatchOptions): Promise<void> {
  const { games, turnMs, seed = randomText(8) } = options;
  const router = await findRouter(name);
  if (options.bot.includes(BUILTIN) && !router.bot) throw new Error(`${router.name} has no bot of its own`);
  if (options.bot.some((bot) => bot !== BUILTIN)) {
    requireRunPermission();
    // Programs run in process groups of their own, which an exit ends and a bare signal would not. Builtin bots never
    // wait, so among themselves a listener would never be called, and would only swallow the signal.
    interrupted().then(() => Deno.exit(130));
  }
  const config = options.config === undefined ? undefined : await readConfig(router, options.config);
  const entrants = options.bot.map((command, at) => ({ player: `p${at + 1}`, command }));
  const passes = new Map<Entrant, number>();
  const passed: LocalGame["passed"] = (entrant, turn, answer) => {
    const count = (passes.get(entrant) ?? 0) + 1;
    passes.set(entrant, count);
    if (count <= SHOWN_PASSES) console.error(describePass(entrant.player, turn, answer));
    if (count === SHOWN_PASSES) console.error(`further passes of ${entrant.player} are only counted`);
  };

  const results: MatchResult[] = [];
  for (let number = 1; number <= games; number++) {
    const seated = entrants.map((_, seat) => entrants[(seat + number - 1) % entrants.length]);
    const game = { router, entrants: seated, config, turnMs, passed, seed: games > 1 ? `${seed}-${number}` : seed };
    const { result, turns } = await playLogged(
      game,
      games > 1 ? options.log?.replace(/(\.\w+)?$/, `-${number}$1`) : options.log,
    );
    results.push(result);
    if (games > 1) showProgress(number, games);
    else {
      const winner = entrants.find(({ player }) => outcomeOf(result, player) === "win");
      const verdict = winner ? `${winner.player} wins` : "a draw";
      console.log(`${router.name}, seed ${seed}: ${verdict} after ${turns} turns (${result.reason})`);
    }
  }
  if (games > 1) console.log(`${router.name}, seed ${seed}: ${games} games`);
  console.log(summary(entrants, results, passes));
}
