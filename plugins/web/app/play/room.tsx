import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { RouterListing } from "../../../../contracts/matches.ts";
import type { Room, Ticket } from "../../../../contracts/rooms.ts";
import { HowToPlay } from "../match/board.tsx";
import { go, to } from "../navigation.ts";
import { client, listRouters } from "../session.ts";
import { Orbits } from "../ui/art.tsx";
import { Action } from "../ui/dialog.tsx";
import { choice, optional, text, whole } from "../ui/fields.ts";
import { Form } from "../ui/form.tsx";
import { capitalised, count, pace, span } from "../ui/format.ts";
import { Load } from "../ui/load.tsx";
import { Copyable, Facts, Page, Section } from "../ui/page.tsx";
import { Table } from "../ui/table.tsx";
import { toast } from "../ui/toasts.tsx";
import { MATCH_COLUMNS } from "./matches.tsx";
import { roomConfigField, withStake } from "./room-fields.ts";
import { Practise, titleOf } from "./rooms.tsx";

const TURN_LIMITS = [30_000, 120_000, 600_000, 3_600_000, 86_400_000];

function InviteFriend({ room, router }: { room: Room; router: RouterListing }): JSX.Element {
  const limits = TURN_LIMITS.map((ms): [number, string] => [ms, span(ms)]);
  return (
    <Action
      label="Invite a friend"
      confirm="You get a private, unrated room, and a link that lets anyone into it."
      fields={{
        name: text("Name of the room", { default: "Friendly match" }),
        stake: whole("Stake", { default: room.stake }),
        turn_ms: optional(choice("Time for a turn", limits), `As here: ${pace(room.clock)}`),
        config: roomConfigField(router),
      }}
      submit="Make the room"
      run={async ({ turn_ms, config = room.config, ...rest }) => {
        const clock = turn_ms ? { turn_ms } : room.clock;
        const body = { ...rest, router: room.router, clock, config: withStake(router, config, rest.stake) };
        go("rooms", (await client.call("POST /api/v1/rooms", { body })).room_id);
      }}
    />
  );
}

function Queue({ room, ticket, hasBot }: { room: Room; ticket: Ticket; hasBot?: boolean }): JSX.Element {
  const params = { room_id: room.room_id };
  // The latest ticket stays `matched` long after its match, so only one that was seen waiting leads there.
  const waited = useRef(false);
  useEffect(() => {
    if (waited.current && ticket.status === "matched") go("matches", ticket.match_id ?? "");
    if (waited.current && ticket.status === "none") toast("You are out of the queue, and have your stake back.");
    waited.current = ticket.status === "waiting";
  }, [ticket]);

  async function join({ amount }: { amount: number }): Promise<void> {
    const { status, match_id = "" } = await client.join(room.room_id, amount);
    if (status === "matched") go("matches", match_id);
  }

  if (ticket.status === "waiting") {
    return (
      <div class="card state" role="status">
        <Orbits seed={room.room_id} turning />
        <h2>Waiting for players…</h2>
        <p>Your stake is held. You may look around: you are told when the match starts.</p>
        <Action label="Leave the queue" run={() => client.call("DELETE /api/v1/rooms/{room_id}/queue", { params })} />
      </div>
    );
  }
  const description = "Held until the match ends. Practice costs nothing.";
  return (
    <div class="card stack">
      <h2>Take a seat</h2>
      <Form fields={{ amount: whole("Stake", { default: room.stake, description }) }} submit="Find a match" run={join}>
        {hasBot && <Practise room={room} />}
      </Form>
    </div>
  );
}

function RoomPage({ room, ticket, router }: { room: Room; ticket: Ticket; router?: RouterListing }): JSX.Element {
  const params = { room_id: room.room_id };
  const actions = (
    <>
      <HowToPlay router={router} />
      {router && room.visibility === "public" && <InviteFriend room={room} router={router} />}
      {room.rated && <a class="button" href={to("leaderboards", room.router)}>Leaderboard</a>}
      {room.owner_user_id === client.userId && (
        <Action
          kind="danger"
          label="Close the room"
          confirm="Those who wait get their stakes back. Matches under way go on."
          run={() => client.call("DELETE /api/v1/rooms/{room_id}", { params }).then(() => go())}
        />
      )}
    </>
  );
  const lead = `A ${room.visibility}, ${room.rated ? "rated" : "unrated"} room.`;
  return (
    <Page title={titleOf(room)} lead={lead} actions={actions}>
      {room.visibility === "private" && <Copyable label="Whoever has this link may join" text={location.href} />}
      <div class="halves">
        <Queue room={room} ticket={ticket} hasBot={router?.has_bot} />
        <Facts
          of={{
            Game: capitalised(room.router),
            Turns: router && (router.turns === "sequential" ? "One after another" : "All at once, in secret"),
            Clock: pace(room.clock),
            "In the queue": count(room.waiting, "player"),
          }}
        />
      </div>
      <Section title="Matches" lead="Watch one that is under way, or replay one that has ended.">
        <Table
          from={(query) => client.call("GET /api/v1/rooms/{room_id}/matches", { params, query })}
          every={5000}
          columns={MATCH_COLUMNS}
          empty="Nobody has played here yet."
        />
      </Section>
    </Page>
  );
}

export function RoomScreen({ id }: { id: string }): JSX.Element {
  const params = { room_id: id };
  const from = (): Promise<[Room, Ticket]> =>
    Promise.all([
      client.call("GET /api/v1/rooms/{room_id}", { params }),
      client.call("GET /api/v1/rooms/{room_id}/queue", { params }),
    ]);
  return (
    <Load from={listRouters}>
      {(routers) => (
        <Load from={from} every={2000}>
          {([room, ticket]) => (
            <RoomPage
              room={room}
              ticket={ticket}
              router={routers.find(({ name }) => name === room.router)}
            />
          )}
        </Load>
      )}
    </Load>
  );
}
