import { roomRoutes as routes } from "../../contracts/rooms.ts";
import { type Endpoint, handle } from "../../contracts/route.ts";
import { closeRoom } from "./closing.ts";
import type { Deps } from "./deps.ts";
import { listRooms, readRoom, readTicket } from "./directory.ts";
import { joinQueue } from "./join.ts";
import { leaveQueue } from "./leave.ts";
import { openPrivateRoom, openPublicRoom } from "./opening.ts";
import { practice } from "./practice.ts";

/** The routes of rooms and their queues. */
export function roomEndpoints(deps: Deps): Endpoint[] {
  async function close(room_id: string, caller?: string): Promise<{ room_id: string; status: "closed" }> {
    await closeRoom(deps, room_id, caller);
    return { room_id, status: "closed" };
  }
  return [
    handle(routes.list, ({ user, query }) => listRooms(deps, user, query)),
    handle(routes.get, ({ params }) => readRoom(deps, params.room_id)),
    handle(routes.create, ({ user, body }) => openPrivateRoom(deps, user, body)),
    handle(routes.close, ({ user, params }) => close(params.room_id, user)),
    handle(routes.createPublic, ({ body }) => openPublicRoom(deps, body)),
    handle(routes.closeAny, ({ params }) => close(params.room_id)),
    handle(
      routes.join,
      ({ user, params, body }) =>
        joinQueue(deps, { roomId: params.room_id, player: user, amount: body.amount, requestId: body.request_id }),
    ),
    handle(routes.ticket, ({ user, params }) => readTicket(deps, params.room_id, user)),
    handle(routes.leave, ({ user, params }) => leaveQueue(deps, params.room_id, user)),
    handle(routes.practice, ({ user, params, body }) => practice(deps, params.room_id, user, body.amount)),
  ];
}
