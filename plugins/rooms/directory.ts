import type { Page, PageQuery } from "../../contracts/paging.ts";
import type { Room, Ticket } from "../../contracts/rooms.ts";
import type { Reader } from "../../contracts/store.ts";
import { ECONOMY } from "../../contracts/wallet.ts";
import { notFound } from "../kit/errors.ts";
import { mergedWith, pageIndex } from "../kit/paging.ts";
import type { Deps } from "./deps.ts";
import { headcounts, roomList, rooms, type StoredRoom, tickets } from "./records.ts";
import { confirmStart } from "./start.ts";
import { ticketOf } from "./tickets.ts";

/** A room that is open, or a 404. */
export async function findRoom(reader: Reader, roomId: string): Promise<StoredRoom> {
  const room = await rooms.get(reader, roomId);
  if (!room || room.closed) throw notFound("there is no such room");
  return room;
}

/** A room as players see it. */
export function roomOf(room: StoredRoom, waiting = 0): Room {
  const { room_id, name, router, config, clock, stake, rated, visibility, owner_user_id } = room;
  return { room_id, name, router, config, clock, stake, rated, visibility, owner_user_id, waiting };
}

/** Any room, for whoever has its id. */
export async function readRoom({ store }: Deps, roomId: string): Promise<Room> {
  const reader = store.read(ECONOMY);
  return roomOf(...await Promise.all([findRoom(reader, roomId), headcounts.get(reader, roomId)]));
}

/** The player's latest ticket in a room. */
export async function readTicket(deps: Deps, roomId: string, player: string): Promise<Ticket> {
  const reader = deps.store.read(ECONOMY);
  const ticket = await tickets.get(reader, [roomId, player]);
  // A ticket outlasts its room, so that its holder learns whether they were matched or refunded.
  if (!ticket) await findRoom(reader, roomId);
  // A player may hear that the match has started a moment before its tickets say so.
  const match = ticket?.status === "waiting" && ticket.match_id ? await deps.matches.find(ticket.match_id) : undefined;
  if (!match?.players.some((seat) => seat.player === player)) return ticketOf(ticket);
  await confirmStart(deps, match.match_id);
  return { status: "matched", match_id: match.match_id };
}

/** The public rooms and the user's own, as one list. A default room shows only while its router is loaded. */
export function listRooms({ store, routers }: Deps, user: string, query: PageQuery): Promise<Page<Room>> {
  const reader = store.read(ECONOMY);
  return pageIndex(mergedWith(reader, roomList(user)), query, {
    index: roomList(),
    async load({ member }) {
      const [room, waiting] = await Promise.all([rooms.get(reader, member), headcounts.get(reader, member)]);
      if (!room || room.closed || (room.is_default && !routers.find(room.router))) return undefined;
      return roomOf(room, waiting);
    },
  });
}
