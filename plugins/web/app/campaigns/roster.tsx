import type { JSX } from "preact";
import { allPages } from "../../../../contracts/all-pages.ts";
import type { Application, Invite, Membership } from "../../../../contracts/lobby.ts";
import { Person } from "../people.tsx";
import { client } from "../session.ts";
import { Action } from "../ui/dialog.tsx";
import { text } from "../ui/fields.ts";
import { moment } from "../ui/format.ts";
import { unless } from "../ui/load.tsx";
import { Section, Status } from "../ui/page.tsx";
import { Rows, Table } from "../ui/table.tsx";
import type { Campaign } from "./campaign.tsx";
import { RACE_NAME } from "./lists.tsx";

export function Members({ game, members, as, manages }: Campaign): JSX.Element {
  const mayChange = manages && game.status !== "finished" && game.status !== "cancelled";
  const dismiss = ({ game_id, membership_id }: Membership, how: "remove" | "block"): Promise<unknown> =>
    as.call(`POST /api/v1/lobby/games/{game_id}/memberships/{membership_id}/${how}`, {
      params: { game_id, membership_id },
    });
  return (
    <Section title="Members">
      <Rows
        items={members ?? []}
        columns={{
          Race: ({ race_name }) => <strong>{race_name}</strong>,
          Player: ({ user_id }) => <Person id={user_id} />,
          Joined: ({ joined_at }) => moment(joined_at),
          Status: ({ status }) => <Status of={status} />,
          Actions: (one) =>
            mayChange && one.status === "active" && (
              <>
                <Action
                  label="Remove"
                  confirm={`${one.race_name} leaves the campaign.`}
                  run={() => dismiss(one, "remove")}
                />
                <Action
                  kind="danger"
                  label="Block"
                  confirm={`${one.race_name} leaves, and cannot come back.`}
                  run={() => dismiss(one, "block")}
                />
              </>
            ),
        }}
        empty="Nobody has joined yet."
      />
    </Section>
  );
}

export function Applications({ game: { game_id } }: Campaign): JSX.Element {
  const decide = ({ application_id }: Application, how: "approve" | "reject"): Promise<unknown> =>
    client.admin(`POST /api/v1/lobby/games/{game_id}/applications/{application_id}/${how}`, {
      params: { game_id, application_id },
    });
  return (
    <Section title="Applications">
      <Table
        from={(page) =>
          client.admin("GET /api/v1/lobby/games/{game_id}/applications", {
            params: { game_id },
            query: { ...page, status: "submitted" },
          })}
        every={3000}
        columns={{
          Race: ({ race_name }) => <strong>{race_name}</strong>,
          Player: ({ applicant_user_id }) => <Person id={applicant_user_id} />,
          Sent: ({ created_at }) => moment(created_at),
          Actions: (one) => (
            <>
              <Action kind="primary" label="Approve" run={() => decide(one, "approve")} />
              <Action label="Reject" run={() => decide(one, "reject")} />
            </>
          ),
        }}
        empty="No application awaits an answer."
      />
    </Section>
  );
}

export function Invites({ game: { game_id, status }, members, as }: Campaign): JSX.Element {
  const invite = (invitee_user_id = ""): Promise<Invite> =>
    client.call("POST /api/v1/lobby/games/{game_id}/invites", { params: { game_id }, body: { invitee_user_id } });
  async function inviteByName(query: { user_name: string }): Promise<void> {
    const user = await unless(client.call("GET /api/v1/users", { query }), 404);
    if (!user) throw new Error("nobody has this user name; a display name will not do");
    await invite(user.user_id);
  }
  // An owner joins as anyone does. If their race name is refused, the invitation stands for the next try.
  async function join(body: { race_name: string }): Promise<void> {
    const open = await allPages((query) => client.call("GET /api/v1/lobby/my/invites", { query }));
    const { invite_id } = open.find((one) => one.game_id === game_id) ?? await invite(client.userId);
    await client.call("POST /api/v1/lobby/games/{game_id}/invites/{invite_id}/redeem", {
      params: { game_id, invite_id },
      body,
    });
  }
  const revoke = ({ invite_id }: Invite): Promise<unknown> =>
    client.call("POST /api/v1/lobby/games/{game_id}/invites/{invite_id}/revoke", { params: { game_id, invite_id } });
  const description = "Their account page shows it. It looks like player-a1b2c3d4.";
  const actions = !as.admin && status === "enrollment_open" && (
    <>
      {!members?.some(({ user_id }) => user_id === client.userId) && (
        <Action label="Join it yourself" fields={RACE_NAME} submit="Join" run={join} />
      )}
      <Action
        kind="primary"
        label="Invite"
        fields={{ user_name: text("User name", { description }) }}
        run={inviteByName}
      />
    </>
  );
  return (
    <Section title="Invitations" actions={actions}>
      <Table
        from={(query) => as.call("GET /api/v1/lobby/games/{game_id}/invites", { params: { game_id }, query })}
        every={3000}
        columns={{
          Player: ({ invitee_user_id }) => <Person id={invitee_user_id} />,
          Sent: ({ created_at }) => moment(created_at),
          Status: ({ status }) => <Status of={status} />,
          Actions: (one) =>
            !as.admin && one.status === "created" && <Action label="Withdraw" run={() => revoke(one)} />,
        }}
        empty={status === "draft" ? "Open enrollment, and then invite players." : "Nobody is invited."}
      />
    </Section>
  );
}
