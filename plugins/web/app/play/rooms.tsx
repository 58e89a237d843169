import type { JSX } from "preact";
import type { Room } from "../../../../contracts/rooms.ts";
import { go, to } from "../navigation.ts";
import { client, listRouters } from "../session.ts";
import { Orbits } from "../ui/art.tsx";
import { Action } from "../ui/dialog.tsx";
import { capitalised, count, pace } from "../ui/format.ts";
import { useLoad } from "../ui/load.tsx";
import { Page, Status } from "../ui/page.tsx";
import { Paged, Rows } from "../ui/table.tsx";
import { MATCH_COLUMNS } from "./matches.tsx";

/** A default room is named as its router is. */
export const titleOf = ({ name, router }: Room): string => name === router ? capitalised(name) : name;

/** Starts a match against the room's bot. */
export function Practise({ room: { room_id, stake } }: { room: Room }): JSX.Element {
  async function run(): Promise<void> {
    const call = { params: { room_id }, body: { amount: stake } };
    const { match_id = "" } = await client.call("POST /api/v1/rooms/{room_id}/practice", call).catch((error) => {
      throw error.code === "limit_exceeded" ? new Error(`${error.message}: finish one, or resign it`) : error;
    });
    go("matches", match_id);
  }
  return <Action label="Practise" run={run} />;
}

function RoomCard({ room, hasBot }: { room: Room; hasBot?: boolean }): JSX.Element {
  return (
    <article class="card tile" aria-label={titleOf(room)}>
      <Orbits seed={room.room_id} />
      <div>
        <h2>{titleOf(room)}</h2>
        <p class="muted">{pace(room.clock)} · {room.stake ? count(room.stake, "token") : "no stake"}</p>
        <p class="row">
          <Status of={room.visibility === "private" ? "private" : room.rated ? "rated" : "unrated"} />
          {room.name !== room.router && <span class="badge">{capitalised(room.router)}</span>}
          {room.waiting > 0 && <span class="badge" data-tone="good">{room.waiting} waiting</span>}
        </p>
      </div>
      <footer class="row">
        <a class="button primary" href={to("rooms", room.room_id)}>Play</a>
        {hasBot && <Practise room={room} />}
      </footer>
    </article>
  );
}

export function Rooms(): JSX.Element {
  const { Game, ...rest } = MATCH_COLUMNS;
  const routers = useLoad({ from: listRouters }).data;
  const query = { status: "active", page_size: 3 } as const;
  const going = useLoad({ from: () => client.call("GET /api/v1/my/matches", { query }), every: 5000 }).data?.items;
  return (
    <Page title="Choose a room" lead="Stake tokens against other players, or practise against a bot for nothing.">
      {!!going?.length && <Rows items={going} columns={{ "Under way": Game, ...rest }} />}
      <Paged from={(query) => client.call("GET /api/v1/rooms", { query })} every={5000} empty="No room is open yet.">
        {(rooms) => (
          <div class="tiles">
            {rooms.map((room) => (
              <RoomCard
                key={room.room_id}
                room={room}
                hasBot={routers?.find(({ name }) => name === room.router)?.has_bot}
              />
            ))}
          </div>
        )}
      </Paged>
    </Page>
  );
}
