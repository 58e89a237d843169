import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Match, MatchResult } from "../../../../contracts/matches.ts";
import { client } from "../session.ts";
import { count, span } from "../ui/format.ts";
import type { Seat } from "./seats.tsx";
import { payoutOf, standingOf, winnersOf } from "./standing.ts";

const REASONS = { finished: "", resigned: "A player resigned.", timeout: "A player ran out of time.", voided: "" };

function listed(seats: Seat[], players: string[]): string {
  const names = seats.filter(({ player }) => players.includes(player)).map(({ name }) => name);
  return names.length > 3 ? count(names.length, "player") : names.join(", ");
}

function ending(seats: Seat[], result: MatchResult): [string, string] {
  if (result.reason === "voided") return ["The match is void", "Every stake has been returned."];
  const winners = winnersOf(seats, result);
  const stake = seats.find(({ player }) => player === client.userId)?.amount;
  const money = seats.some(({ player }) => !player.startsWith("user-")) ? "play token" : "token";
  const payout = stake ? `You staked ${stake} and get ${count(payoutOf(result, client.userId), money)}.` : "";
  const headline = winners.includes(client.userId ?? "") ? "You won" : `${listed(seats, winners)} won`;
  return [winners.length > 0 ? headline : "A draw", `${REASONS[result.reason]} ${payout}`];
}

function progress(match: Match, seats: Seat[], steady: boolean): [string, string] {
  const turn = `Turn ${match.turn}`;
  if (match.status === "paused") return ["Paused", `${turn}. The clock has stopped.`];
  if (steady) return ["Under way", "In real time"];
  if (match.orders !== undefined) return ["Your orders are in", `${turn}. You may change them until it ends.`];
  if (match.waiting_for.includes(client.userId ?? "")) return ["Your turn", turn];
  return [match.waiting_for.length > 0 ? `Waiting for ${listed(seats, match.waiting_for)}` : "All orders are in", turn];
}

function Countdown({ deadline }: { deadline: number }): JSX.Element {
  const secondsLeft = (): number => Math.max(0, Math.round((deadline - client.now()) / 1000));
  const [, redraw] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => redraw(secondsLeft()), 250);
    return () => clearInterval(timer);
  }, [deadline]);
  const left = secondsLeft();
  return (
    <div class="clock" role="timer" aria-label="Time left" data-urgent={left <= 10 || undefined}>
      {left >= 3600 ? span(left * 1000) : `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`}
    </div>
  );
}

/** Whose turn it is and how long they have, or how the match ended. Turns that come `steady` are not announced. */
export function Banner({ match, seats, steady }: { match: Match; seats: Seat[]; steady: boolean }): JSX.Element {
  const [headline, detail] = match.result ? ending(seats, match.result) : progress(match, seats, steady);
  return (
    <div class="banner" data-standing={steady && !match.result ? match.status : standingOf(match, client.userId)}>
      <div role="status">
        <h2>{headline}</h2>
        <p class="muted">{detail}</p>
      </div>
      {match.deadline_ms && !steady && <Countdown deadline={match.deadline_ms} />}
    </div>
  );
}
