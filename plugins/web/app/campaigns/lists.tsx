import type { JSX } from "preact";
import type { Game, Invite } from "../../../../contracts/lobby.ts";
import { to } from "../navigation.ts";
import { nameOf } from "../people.tsx";
import { client } from "../session.ts";
import { Orbits } from "../ui/art.tsx";
import { Action } from "../ui/dialog.tsx";
import { text } from "../ui/fields.ts";
import { capitalised, moment, schedule } from "../ui/format.ts";
import { Load, useLoad } from "../ui/load.tsx";
import { Section, Status } from "../ui/page.tsx";
import { type ListSource, Paged, Rows, Table } from "../ui/table.tsx";
import { DEFAULT_ROUTER } from "./settings.tsx";

export const RACE_NAME = {
  race_name: text("Race name", { description: "What you are called in it: up to 30 letters and digits, no spaces." }),
};

export const seatsOf = ({ min_players: min, max_players: max }: Game): string =>
  min === max ? `${max}` : `${min}–${max}`;

export function Campaigns(source: ListSource<Game>): JSX.Element {
  const mail = useLoad({ from: () => client.call("GET /api/v1/lobby/mail/unread-counts") }).data?.items;
  const tile = (game: Game): JSX.Element => {
    const unread = mail?.find(({ game_id }) => game_id === game.game_id)?.unread;
    return (
      <article key={game.game_id} class="card tile">
        <Orbits seed={game.game_id} planets={5} />
        <div>
          <h2>
            <a href={to("campaigns", game.game_id)}>{game.game_name}</a>
          </h2>
          <p class="muted">
            {capitalised(game.router ?? DEFAULT_ROUTER)} for {seatsOf(game)} · {schedule(game.turn_schedule)}
          </p>
          <p class="row">
            <Status of={game.status} />
            {game.game_type === "private" && <Status of="private" />}
            {unread && <span class="badge" data-tone="warn">{unread} unread</span>}
          </p>
        </div>
      </article>
    );
  };
  return <Paged {...source} every={10_000}>{(games) => <div class="tiles">{games.map(tile)}</div>}</Paged>;
}

function AnswerInvite({ invite: { game_id, invite_id } }: { invite: Invite }): JSX.Element {
  const params = { game_id, invite_id };
  async function accept(body: { race_name: string }): Promise<void> {
    await client.call("POST /api/v1/lobby/games/{game_id}/invites/{invite_id}/redeem", { params, body });
    location.hash = to("campaigns", game_id);
  }
  return (
    <>
      <Action kind="primary" label="Accept" fields={RACE_NAME} run={accept} />
      <Action
        label="Decline"
        run={() => client.call("POST /api/v1/lobby/games/{game_id}/invites/{invite_id}/decline", { params })}
      />
    </>
  );
}

export function MyCampaigns(): JSX.Element {
  return (
    <>
      <Campaigns
        from={(query) => client.call("GET /api/v1/lobby/my/games", { query })}
        empty="You are in no campaign yet."
      />
      <Section title="Invitations">
        <Table
          from={(query) => client.call("GET /api/v1/lobby/my/invites", { query })}
          columns={{
            Campaign: ({ game_name }) => game_name,
            From: ({ inviter_name, inviter_user_id: id }) => inviter_name === id ? nameOf(id) : inviter_name,
            Until: ({ expires_at }) => moment(expires_at),
            Actions: (invite) => <AnswerInvite invite={invite} />,
          }}
          empty="No invitation awaits your answer."
        />
      </Section>
      <Section title="Applications">
        <Table
          from={(query) => client.call("GET /api/v1/lobby/my/applications", { query })}
          columns={{
            Campaign: ({ game_id, game_name }) => <a href={to("campaigns", game_id)}>{game_name}</a>,
            "Race name": ({ race_name }) => race_name,
            Sent: ({ created_at }) => moment(created_at),
            Status: ({ status }) => <Status of={status} />,
          }}
          empty="You have applied to no campaign."
        />
      </Section>
    </>
  );
}

export function RaceNames(): JSX.Element {
  const register = (race_name: string, source_game_id: string): Promise<unknown> =>
    client.call("POST /api/v1/lobby/race-names/register", { body: { race_name, source_game_id } });
  return (
    <Load from={() => client.call("GET /api/v1/lobby/my/race-names")}>
      {({ registered, pending, reservations }) => (
        <Rows
          items={[
            ...pending.map((name) => ({
              ...name,
              status: "earned",
              note: `Register by ${moment(name.eligible_until_ms)}`,
            })),
            ...registered.map((name) => ({
              ...name,
              status: "registered",
              note: `Since ${moment(name.registered_at_ms)}`,
            })),
            ...reservations.map((name) => ({
              ...name,
              source_game_id: name.game_id,
              status: "reserved",
              note: "While its campaign lasts",
            })),
          ]}
          columns={{
            Name: ({ race_name }) => <strong>{race_name}</strong>,
            Status: ({ status }) => <Status of={status} />,
            Held: ({ note }) => note,
            Actions: ({ status, race_name, source_game_id }) => (
              <>
                <a class="button" href={to("campaigns", source_game_id)}>Campaign</a>
                {status === "earned" && (
                  <Action
                    kind="primary"
                    label="Register"
                    confirm={`${race_name} becomes yours for good, and counts against the names that your plan allows.`}
                    run={() => register(race_name, source_game_id)}
                  />
                )}
              </>
            ),
          }}
          empty="A name is reserved for you when you join a campaign. Grow there, and you may register it for good."
        />
      )}
    </Load>
  );
}
