import { z } from "zod";
import type { MatchResult } from "../../../contracts/matches.ts";
import type { PlayerStats, QueueEntry, QueueVerdict } from "../../../contracts/router.ts";
import { describeIssue } from "../../kit/validation.ts";
import { HookFailure } from "./hooks.ts";

// What each hook must give. A router in another language says `null` for what it leaves out.

/** `gameResult` ended the game with balances that cannot be paid. */
export class BadPayout extends HookFailure {
  override readonly name = "BadPayout";

  constructor(problem: string) {
    super("gameResult", problem);
  }
}

function parse<Schema extends z.ZodType>(schema: Schema, given: unknown, what: string): z.output<Schema> {
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  throw new Error(describeIssue(parsed.error.issues[0], what));
}

const Verdict = z.discriminatedUnion("status", [
  z.object({ status: z.literal("ready"), wait_ms: z.number().min(0).nullish() }),
  z.object({ status: z.literal("not_ready") }),
  z.object({ status: z.literal("error"), reason: z.string() }),
]);

export function acceptVerdict(given: unknown): QueueVerdict {
  const verdict = parse(Verdict, given, "its answer");
  if (verdict.status !== "ready") return verdict;
  return verdict.wait_ms ? { status: "ready", wait_ms: Math.ceil(verdict.wait_ms) } : { status: "ready" };
}

/** The players that `toMove` named, in seat order. */
export function acceptMovers(given: unknown, players: QueueEntry[]): string[] {
  if (!Array.isArray(given)) throw new Error("it must give an array of players");
  const movers: string[] = [];
  for (const { player } of players) if (given.includes(player)) movers.push(player);
  if (given.some((player) => !movers.includes(player))) {
    throw new Error(`it named someone who is not seated: ${given.join(", ")}`);
  }
  return movers;
}

const Balances = z.object({ balances: z.array(z.object({ player: z.string(), amount: z.int().min(0) })) });
const Ranks = z.record(z.string(), z.int().min(1));

/** Sums are exact, however large the amounts. */
const total = (entries: QueueEntry[]): bigint => entries.reduce((sum, { amount }) => sum + BigInt(amount), 0n);

function acceptBalances(given: unknown, players: QueueEntry[]): QueueEntry[] {
  const parsed = Balances.safeParse(given);
  if (!parsed.success) throw new BadPayout(describeIssue(parsed.error.issues[0], "balances"));
  const { balances } = parsed.data;
  const stranger = balances.find(({ player }) => !players.some((seat) => seat.player === player));
  if (stranger) throw new BadPayout(`it pays ${JSON.stringify(stranger.player)}, who is not seated`);
  if (total(balances) !== total(players)) {
    throw new BadPayout(`its balances add up to ${total(balances)}, and the stakes to ${total(players)}`);
  }
  return players.map(({ player }) => ({
    player,
    amount: Number(total(balances.filter((entry) => entry.player === player))),
  }));
}

/** A place for every seat: those left out share the last. */
function acceptRanks(given: unknown, players: QueueEntry[]): Record<string, number> {
  const ranks = new Map(Object.entries(parse(Ranks, given, "ranks")));
  acceptMovers([...ranks.keys()], players);
  const last = Math.max(0, ...ranks.values()) + 1;
  return Object.fromEntries(players.map(({ player }) => [player, ranks.get(player) ?? last]));
}

/** The result, or undefined while the game goes on. */
export function acceptResult(
  given: unknown,
  players: QueueEntry[],
  reason: MatchResult["reason"],
): MatchResult | undefined {
  const { status, ranks } = (given ?? {}) as { status?: unknown; ranks?: unknown };
  if (status === "active") return undefined;
  if (status !== "complete") throw new Error('it must give {status: "active"} or {status: "complete", balances}');
  const balances = acceptBalances(given, players);
  return ranks ? { balances, ranks: acceptRanks(ranks, players), reason } : { balances, reason };
}

const Stats = z.array(z.object({ user_id: z.string() }).catchall(z.int().min(0)));

export function acceptStats(given: unknown): PlayerStats[] {
  return parse(Stats, given, "its answer") as PlayerStats[];
}
