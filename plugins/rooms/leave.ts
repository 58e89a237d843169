import type { Ticket } from "../../contracts/rooms.ts";
import { consume, type Consumer } from "../../contracts/stream.ts";
import { LIFECYCLE_TYPES, userLifecycleEvents } from "../../contracts/user.ts";
import { ECONOMY } from "../../contracts/wallet.ts";
import { conflict } from "../kit/errors.ts";
import { closeRoomsOf } from "./closing.ts";
import type { Deps } from "./deps.ts";
import { findRoom } from "./directory.ts";
import { type Dismissal, Queue } from "./queue.ts";
import { engagements, rooms, tickets } from "./records.ts";
import { validateVacated } from "./review.ts";
import { newJudge } from "./rules.ts";
import { startAtOnce } from "./start.ts";
import { ticketOf } from "./tickets.ts";

/** Takes a player out of a room's queue and refunds them. False if their latest table was sealed. */
async function withdraw(deps: Deps, roomId: string, player: string, reason: Dismissal): Promise<boolean> {
  const judge = newJudge();
  const sealed = await deps.desk.submit(roomId, {
    preload: (tx) =>
      Promise.all([tickets.get(tx, [roomId, player]), engagements.get(tx, player), deps.wallet.preload(tx, player)]),
    async run(tx) {
      const [room, ticket] = await Promise.all([rooms.get(tx, roomId), tickets.get(tx, [roomId, player])]);
      if (!room || !ticket || ticket.status === "none") return [];
      const queue = await Queue.load(deps, tx, room, ticket.lane, judge);
      const table = queue.lane.tables.find(({ match_id }) => match_id === ticket.match_id);
      if (!table) return undefined;
      await queue.dismiss(table, table.seats.filter((seat) => seat.player === player), reason);
      if (!room.closed) await validateVacated(queue, [table]);
      await queue.save();
      return queue.sealed;
    },
  });
  await Promise.all(sealed?.map((start) => startAtOnce(deps, start)) ?? []);
  return sealed !== undefined;
}

/** A player leaves a queue, if they are in it. */
export async function leaveQueue(deps: Deps, roomId: string, player: string): Promise<Ticket> {
  await findRoom(deps.store.read(ECONOMY), roomId);
  if (!await withdraw(deps, roomId, player, "left the queue")) {
    throw conflict("your table is sealed, and cannot be left");
  }
  return ticketOf();
}

/** Takes a deleted or blocked user out of every queue, and turns back any join of theirs that is under way. */
async function evict(deps: Deps, player: string): Promise<void> {
  const engaged = await deps.store.transact(ECONOMY, async (tx) => {
    const { matches = [] } = await engagements.get(tx, player) ?? {};
    engagements.put(tx, player, { matches, evicted_at_ms: deps.clock.now() });
    return new Set(matches.map(({ room_id }) => room_id));
  });
  await Promise.all([...engaged].map((roomId) => withdraw(deps, roomId, player, "user removed")));
}

/** Evicts users who were blocked for good or deleted, and closes the rooms of the deleted. */
export function evictDeparted(deps: Deps): Consumer {
  return consume(userLifecycleEvents, {
    group: "rooms",
    async handle({ event_type, user_id }) {
      if (!LIFECYCLE_TYPES.some((type) => type === event_type)) return;
      await evict(deps, user_id);
      if (event_type === "user.lifecycle.deleted") await closeRoomsOf(deps, user_id);
    },
  });
}
