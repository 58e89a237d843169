import type { MatchDetail, Snapshot } from "../../contracts/matches.ts";
import type { Audit, LedgerEntry } from "../../contracts/wallet.ts";
import { INTERNAL } from "../../tests/support/accounts.ts";
import { listAll, ok, type Send } from "../../tests/support/http.ts";
import { inParallel } from "../bench/measure.ts";
import type { Journal } from "./player.ts";

/** How many tokens were minted, and where they are. */
export const auditTokens = (internal: Send): Promise<Audit> => ok(internal(`GET ${INTERNAL}/wallets/audit`));

function checkMoves(journal: Journal, snapshots: Snapshot[]): string[] {
  const logged = snapshots.flatMap(({ match_id, steps }) =>
    steps.flatMap((step) => step.kind === "move" ? [{ match_id, mark: (step.move as { mark: string }).mark }] : [])
  );
  const byMark = Map.groupBy(logged, ({ mark }) => mark);
  return [
    ...[...journal.moves].filter(([mark, match]) => byMark.get(mark)?.[0].match_id !== match)
      .map(([mark, match]) => `acknowledged move ${mark} is not in the log of ${match}`),
    ...[...byMark].filter(([, steps]) => steps.length > 1).map(([mark]) => `move ${mark} was applied more than once`),
  ];
}

function checkPayouts(player: string, ledger: LedgerEntry[], matches: MatchDetail[]): string[] {
  const settled = Map.groupBy(ledger.filter(({ kind }) => kind === "payout"), ({ match_id }) => match_id);
  const problems: string[] = [];
  for (
    const { match_id, status, result } of matches.filter(({ players }) =>
      players.some((seat) => seat.player === player)
    )
  ) {
    const due = result?.balances.find((seat) => seat.player === player)?.amount;
    const paid = (settled.get(match_id) ?? []).map(({ amount }) => amount);
    if (status !== "complete") problems.push(`${match_id} is ${status}`);
    else if (paid.length !== 1 || paid[0] !== due) {
      problems.push(`${match_id} owed ${player} ${due}, and paid [${paid}]`);
    }
    settled.delete(match_id);
  }
  return [
    ...problems,
    ...[...settled.keys()].map((match) => `${player} was paid for ${match}, and did not play in it`),
  ];
}

/** Checks what the players were told against the match logs, the ledgers and the token audit. */
export async function audit(
  internal: Send,
  players: string[],
  journal: Journal,
): Promise<{ matches: number; problems: string[] }> {
  const matches = await listAll<MatchDetail>(internal, `${INTERNAL}/matches`);
  const snapshots = await inParallel(
    matches.length,
    8,
    (at): Promise<Snapshot> => ok(internal(`GET ${INTERNAL}/matches/${matches[at].match_id}/snapshot`)),
  );
  const problems = [...new Set(journal.surprises), ...checkMoves(journal, snapshots)];
  for (const player of players) {
    problems.push(...checkPayouts(player, await listAll(internal, `${INTERNAL}/wallets/${player}/ledger`), matches));
  }
  const { minted, balances, held } = await auditTokens(internal);
  if (minted !== balances || held !== 0) {
    problems.push(`${minted} tokens were minted, ${balances} are in balances and ${held} held`);
  }
  return { matches: matches.length, problems };
}
