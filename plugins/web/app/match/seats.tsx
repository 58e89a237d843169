import type { JSX } from "preact";
import { allPages } from "../../../../contracts/all-pages.ts";
import type { MatchResult, MatchSummary } from "../../../../contracts/matches.ts";
import { nameOf, Person } from "../people.tsx";
import { client } from "../session.ts";
import { figure, signed } from "../ui/format.ts";
import { useLoad } from "../ui/load.tsx";
import type { Seated } from "./board.tsx";
import { payoutOf, winnersOf } from "./standing.ts";

/** A seat with its stake, where that is known. */
export type Seat = Seated & { amount?: number };

/** A campaign's match has the campaign's id. */
export const isCampaign = ({ match_id, room_id }: MatchSummary): boolean => !room_id && match_id.startsWith("game-");

/** The seats of a match. In a campaign they go by race name, for those who may read its roster. */
export function useSeats(match: MatchSummary): Seat[] {
  const params = { game_id: match.match_id };
  const { data: members } = useLoad({
    from: async () =>
      isCampaign(match)
        ? await allPages((query) => client.call("GET /api/v1/lobby/games/{game_id}/memberships", { params, query }))
        : [],
  });
  const raceOf = (player: string): string | undefined => members?.find(({ user_id }) => user_id === player)?.race_name;
  return match.players.map((seat) => ({ ...seat, name: raceOf(seat.player) ?? nameOf(seat.player) }));
}

/** Who plays, who is awaited, and in the end who got what. */
export function Seats(
  { seats, waitingFor = [], result }: { seats: Seat[]; waitingFor?: string[]; result?: MatchResult },
): JSX.Element {
  const winners = result ? winnersOf(seats, result) : [];
  return (
    <ol class="seats" aria-label="Players">
      {seats.map(({ player, name, amount }, seat) => (
        <li key={player} data-awaited={waitingFor.includes(player) || undefined}>
          <Person id={player} name={name} seat={seat} />
          {player === client.userId && <span class="muted">you</span>}
          {waitingFor.includes(player) && <span class="unseen">to move</span>}
          {winners.includes(player) && <span class="badge" data-tone="good">Winner</span>}
          {!!amount && <span class="muted">{result ? signed(payoutOf(result, player) - amount) : figure(amount)}</span>}
        </li>
      ))}
    </ol>
  );
}
