import { allMemberships, type Game, type Lobby, type Membership } from "../../contracts/lobby.ts";
import { notFound, unlessMissing } from "../kit/errors.ts";

/** A game with its members, former ones too. */
export interface Campaign {
  game: Game;
  members: Membership[];
}

/** Puts our own 404 in place of the lobby's, whose code is another. */
async function ofKnownGame<T>(call: Promise<T>): Promise<T> {
  const found = await unlessMissing(call);
  if (found === undefined) throw notFound("game not found");
  return found;
}

export function membersOf(lobby: Lobby, game_id: string): Promise<Membership[]> {
  return ofKnownGame(allMemberships(lobby, game_id));
}

export async function campaignOf(lobby: Lobby, game_id: string): Promise<Campaign> {
  const [game, members] = await Promise.all([
    ofKnownGame(lobby.game({ params: { game_id } })),
    membersOf(lobby, game_id),
  ]);
  return { game, members };
}
