import type { MatchResult, MatchSummary } from "../../../../contracts/matches.ts";

export const hasEnded = ({ status }: MatchSummary): boolean => status === "complete" || status === "void";

export const isSeated = ({ players }: MatchSummary, userId?: string): boolean =>
  players.some(({ player }) => player === userId);

/** The seats of a match, or of a log, which knows no stakes. */
type Stakes = Array<{ player: string; amount?: number }>;

export function payoutOf({ balances }: MatchResult, player?: string): number {
  return balances.find((seat) => seat.player === player)?.amount ?? 0;
}

/** Those in first place; nobody where all share it, or the match is void. Without ranks, net winnings decide. */
export function winnersOf(seats: Stakes, result: MatchResult): string[] {
  const scores = seats.map(({ player, amount = 0 }) =>
    result.ranks ? -(result.ranks[player] ?? Infinity) : payoutOf(result, player) - amount
  );
  const best = seats.filter((_, at) => scores[at] === Math.max(...scores)).map(({ player }) => player);
  return result.reason === "voided" || (best.length === seats.length && best.length > 1) ? [] : best;
}

/** How a match stands for this user, as a status. */
export function standingOf(match: MatchSummary, userId = ""): string {
  if (match.status === "active" && match.waiting_for.includes(userId)) return "your_turn";
  if (match.status !== "complete" || !match.result || !isSeated(match, userId)) return match.status;
  const winners = winnersOf(match.players, match.result);
  return winners.length === 0 ? "draw" : winners.includes(userId) ? "won" : "lost";
}
