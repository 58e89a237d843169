import type { JSX } from "preact";
import { GAME_STATUSES } from "../../../../contracts/lobby/statuses.ts";
import { letterFields } from "../campaigns/diplomail.tsx";
import { seatsOf } from "../campaigns/lists.tsx";
import { CreateCampaign } from "../campaigns/settings.tsx";
import { AS_ADMIN } from "../campaigns/viewpoint.ts";
import { nameOf } from "../people.tsx";
import { client } from "../session.ts";
import { Action } from "../ui/dialog.tsx";
import { narrowing } from "../ui/fields.ts";
import { Filtered } from "../ui/form.tsx";
import { Page, Status } from "../ui/page.tsx";
import { Table } from "../ui/table.tsx";
import { UserLink } from "./audit.tsx";

export function CampaignList(): JSX.Element {
  const actions = (
    <>
      <Action
        label="Announce"
        confirm="Goes to the members of every running campaign."
        fields={letterFields()}
        done="Sent."
        run={(letter) =>
          client.admin("POST /api/v1/internal/diplomail/broadcast", {
            body: { ...letter, scope: "all_running", sender_username: nameOf(client.userId ?? "") },
          })}
      />
      <CreateCampaign as={AS_ADMIN} />
    </>
  );
  return (
    <Page title="Campaigns" actions={actions}>
      <Filtered by={{ status: narrowing("Status", GAME_STATUSES) }}>
        {(filter) => (
          <Table
            from={(page) => client.admin("GET /api/v1/lobby/games", { query: { ...page, ...filter } })}
            given={filter}
            columns={{
              Campaign: ({ game_id, game_name }) => <a href={AS_ADMIN.link(game_id)}>{game_name}</a>,
              Owner: ({ owner_user_id }) => owner_user_id ? <UserLink id={owner_user_id} /> : "Public",
              Seats: seatsOf,
              Turn: ({ current_turn }) => current_turn,
              Status: ({ status }) => <Status of={status} />,
            }}
            empty="No campaign fits."
          />
        )}
      </Filtered>
    </Page>
  );
}
