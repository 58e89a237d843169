import type { PublicRoomDraft, Room, RoomDraft } from "../../contracts/rooms.ts";
import type { Transaction } from "../../contracts/store.ts";
import { ECONOMY, Tokens } from "../../contracts/wallet.ts";
import { conflict, invalidRequest, limitExceeded } from "../kit/errors.ts";
import { newId } from "../kit/ids.ts";
import type { Deps } from "./deps.ts";
import { roomOf } from "./directory.ts";
import { ownedRooms, roomList, rooms, type StoredRoom } from "./records.ts";
import { isSlow } from "./timing.ts";

const MAX_OWNED_ROOMS = 10;

/** 130 random bits: whoever has a private room's id may join it. */
const ROOM_ID_LENGTH = 26;

/** Checks a draft against its router and fills in the router's defaults, or throws a 400 that names the field. */
export async function planRoom({ routers }: Deps, draft: PublicRoomDraft): Promise<StoredRoom> {
  const router = routers.find(draft.router);
  if (!router) throw invalidRequest(`router must be one of ${routers.list().map(({ name }) => name).join(", ")}`);
  const clock = draft.clock ?? router.clock;
  router.checkClock(clock, "room");
  const config = await router.parseConfig(draft.config);
  // A room that sets its router's `stake` setting would otherwise suggest a stake that it refuses.
  const configured = Tokens.safeParse((draft.config as { stake?: unknown } | null | undefined)?.stake).data;
  return {
    room_id: draft.room_id ?? newId("room", ROOM_ID_LENGTH),
    name: draft.name,
    router: router.name,
    config,
    clock,
    stake: draft.stake ?? configured ?? router.stake ?? 0,
    rated: draft.rated ?? false,
    visibility: "public",
    given_config: draft.config,
    version: router.version,
    major: router.major,
    slow: isSlow(clock),
  };
}

/** Stores a new room and lists it. */
export function addRoom({ clock }: Deps, tx: Transaction, room: StoredRoom): void {
  rooms.put(tx, room.room_id, room);
  tx.index(roomList(room.owner_user_id), room.room_id, clock.now());
}

/** Opens an operator's room. */
export async function openPublicRoom(deps: Deps, draft: PublicRoomDraft): Promise<Room> {
  const room = await planRoom(deps, draft);
  await deps.store.transact(ECONOMY, async (tx) => {
    if (await rooms.get(tx, room.room_id)) throw conflict(`room_id ${room.room_id} is taken`);
    addRoom(deps, tx, room);
  });
  return roomOf(room);
}

/** Opens a player's room. */
export async function openPrivateRoom(deps: Deps, owner: string, draft: RoomDraft): Promise<Room> {
  const room: StoredRoom = { ...await planRoom(deps, draft), visibility: "private", owner_user_id: owner };
  await deps.store.transact(ECONOMY, async (tx) => {
    const owned = await ownedRooms.get(tx, owner) ?? [];
    if (owned.length >= MAX_OWNED_ROOMS) {
      throw limitExceeded(`a player has at most ${MAX_OWNED_ROOMS} rooms: close one first`);
    }
    ownedRooms.put(tx, owner, [...owned, room.room_id]);
    addRoom(deps, tx, room);
  });
  return roomOf(room);
}
