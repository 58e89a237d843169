import type { JSX } from "preact";
import type { RouterListing } from "../../../../contracts/matches.ts";
import { to } from "../navigation.ts";
import { clockField, roomConfigField, withStake } from "../play/room-fields.ts";
import { titleOf } from "../play/rooms.tsx";
import { client, listRouters } from "../session.ts";
import { Action } from "../ui/dialog.tsx";
import { either, type Field, optional, text, whole } from "../ui/fields.ts";
import { capitalised, pace } from "../ui/format.ts";
import { useLoad } from "../ui/load.tsx";
import { Page, Status } from "../ui/page.tsx";
import { Table } from "../ui/table.tsx";

function NewRoom(): JSX.Element | null {
  const routers = useLoad({ from: listRouters }).data;
  if (!routers) return null;
  const games = routers.map((one) => [capitalised(one.name), { router: { const: one }, config: roomConfigField(one) }]);
  return (
    <Action
      kind="primary"
      label="New room"
      fields={{
        name: text("Name"),
        room_id: optional(text("Id", { description: "For its link, and for bots." })),
        game: either<{ router: RouterListing; config?: unknown }>("Game", Object.fromEntries(games)),
        clock: optional(clockField, "The game's own"),
        stake: optional(whole("Stake")),
        rated: { type: "boolean", title: "Rated" } as Field<boolean>,
      }}
      submit="Create"
      run={({ game: { router, config }, ...rest }) =>
        client.admin("POST /api/v1/internal/rooms", {
          body: { ...rest, router: router.name, config: withStake(router, config, rest.stake) },
        })}
    />
  );
}

export function RoomList(): JSX.Element {
  return (
    <Page title="Rooms" actions={<NewRoom />}>
      <Table
        from={(query) => client.call("GET /api/v1/rooms", { query })}
        every={5000}
        columns={{
          Room: (room) => (
            <>
              <a href={to("rooms", room.room_id)}>{titleOf(room)}</a>
              {room.rated && <Status of="rated" />}
            </>
          ),
          Game: ({ router }) => router,
          Clock: ({ clock }) => pace(clock),
          Stake: ({ stake }) => stake,
          Waiting: ({ waiting }) => waiting,
          Actions: (room) => (
            <Action
              kind="danger"
              label="Close"
              confirm={`${titleOf(room)} closes, and its queue is refunded. Matches under way go on.`}
              submit="Close the room"
              run={() => client.admin("DELETE /api/v1/internal/rooms/{room_id}", { params: { room_id: room.room_id } })}
            />
          ),
        }}
        empty="No room is open."
      />
    </Page>
  );
}
