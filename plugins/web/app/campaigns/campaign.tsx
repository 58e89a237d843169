import type { ComponentChildren, JSX } from "preact";
import { allPages } from "../../../../contracts/all-pages.ts";
import type { Game, GameStatus, Membership } from "../../../../contracts/lobby.ts";
import { to } from "../navigation.ts";
import { client, me } from "../session.ts";
import { Action } from "../ui/dialog.tsx";
import { capitalised, moment, schedule } from "../ui/format.ts";
import { Load, unless } from "../ui/load.tsx";
import { Facts, Page, Status, Tabs } from "../ui/page.tsx";
import { RACE_NAME, seatsOf } from "./lists.tsx";
import { Applications, Invites, Members } from "./roster.tsx";
import { DEFAULT_ROUTER, EditCampaign } from "./settings.tsx";
import type { Viewpoint } from "./viewpoint.ts";

/** A campaign, as one viewer knows it. */
export interface Campaign {
  game: Game;
  /** Null for those who may not read the roster. */
  members: Membership[] | null;
  as: Viewpoint;
  manages: boolean;
}

const COMMANDS = [
  { command: "open-enrollment", label: "Open enrollment", from: ["draft"], kind: "primary" },
  { command: "ready-to-start", label: "Close enrollment", from: ["enrollment_open"] },
  { command: "start", label: "Start", from: ["ready_to_start"], kind: "primary" },
  { command: "retry-start", label: "Make ready again", from: ["start_failed"], kind: "primary" },
  { command: "pause", label: "Pause", from: ["running"] },
  { command: "resume", label: "Resume", from: ["paused"] },
  {
    command: "cancel",
    label: "Cancel campaign",
    from: ["draft", "enrollment_open", "ready_to_start", "starting", "start_failed"],
    kind: "danger",
    confirm: "Its names are released and its invitations withdrawn. This cannot be undone.",
  },
] as const;

function Commands({ game, as }: Campaign): JSX.Element {
  const { game_id, status } = game;
  const forceTurn = (): Promise<unknown> =>
    as.admin
      ? client.admin("POST /api/v1/internal/matches/{match_id}/force-next-turn", { params: { match_id: game_id } })
      : client.call("POST /api/v1/matches/{match_id}/force-next-turn", { params: { match_id: game_id } });
  return (
    <>
      {COMMANDS.filter(({ from }) => (from as readonly GameStatus[]).includes(status)).map(({ command, ...button }) => (
        <Action
          {...button}
          key={command}
          run={() => as.call(`POST /api/v1/lobby/games/{game_id}/${command}`, { params: { game_id } })}
        />
      ))}
      {status === "running" && (
        <Action label="Force the turn" confirm="The turn resolves now, with the orders that are in." run={forceTurn} />
      )}
      <EditCampaign game={game} as={as} />
    </>
  );
}

function Apply({ game: { game_id } }: { game: Game }): JSX.Element {
  const apply = (body: { race_name: string }): Promise<unknown> =>
    client.call("POST /api/v1/lobby/games/{game_id}/applications", { params: { game_id }, body });
  return (
    <Load from={() => client.call("GET /api/v1/lobby/my/applications")}>
      {({ items }) =>
        items.some((one) => one.game_id === game_id && one.status === "submitted")
          ? <p class="notice" role="status">Your application awaits an admin's answer.</p>
          : <Action kind="primary" label="Apply" fields={RACE_NAME} run={apply} />}
    </Load>
  );
}

export function Overview(campaign: Campaign): JSX.Element {
  const { game, members, as, manages } = campaign;
  return (
    <>
      {game.description && <p class="prose">{game.description}</p>}
      {game.engine_health_summary && /fail/.test(game.status + game.runtime_status) && (
        <p class="refusal">{game.engine_health_summary}</p>
      )}
      <Facts
        of={{
          Status: <Status of={game.status} />,
          Game: capitalised(game.router ?? DEFAULT_ROUTER),
          Seats: seatsOf(game),
          "Turns resolve": schedule(game.turn_schedule),
          "Turns played": game.started_at && game.current_turn,
          "Enrollment ends": !game.started_at && moment(game.enrollment_ends_at * 1000),
          Finished: moment(game.finished_at),
        }}
      />
      {as.admin && game.game_type === "public" && !game.started_at && <Applications {...campaign} />}
      {members && <Members {...campaign} />}
      {manages && game.game_type === "private" && <Invites {...campaign} />}
    </>
  );
}

async function loadCampaign(game_id: string, as: Viewpoint): Promise<Campaign> {
  const params = { game_id };
  const [game, members] = await Promise.all([
    as.call("GET /api/v1/lobby/games/{game_id}", { params }),
    unless(allPages((query) => as.call("GET /api/v1/lobby/games/{game_id}/memberships", { params, query })), 403),
  ]);
  return { game, members, as, manages: as.admin || game.owner_user_id === client.userId };
}

/** The frame of a campaign's screens. */
export function CampaignScreen(
  { id, as, children }: { id: string; as: Viewpoint; children(campaign: Campaign): ComponentChildren },
): JSX.Element {
  return (
    <Load from={() => loadCampaign(id, as)} every={3000}>
      {(campaign) => {
        const { game, members, manages } = campaign;
        const isMember = members?.some(({ user_id, status }) => user_id === client.userId && status === "active");
        const mayApply = !as.admin && !isMember && game.game_type === "public" && game.status === "enrollment_open";
        const hasMatch = game.started_at || game.status === "paused";
        const actions = (
          <>
            {hasMatch && as.admin && <a class="button" href={to("console", "matches", id)}>Match</a>}
            {hasMatch && !as.admin && (isMember || game.game_type === "public") && (
              <a class="button primary" href={to("matches", id)}>{isMember ? "Go to the match" : "Watch"}</a>
            )}
            {mayApply && <Apply game={game} />}
            {manages
              ? <Commands {...campaign} />
              : me.value?.is_admin && <a class="button" href={to("console", "campaigns", id)}>Manage</a>}
          </>
        );
        return (
          <Page title={game.game_name} lead={`A ${game.game_type} campaign.`} actions={actions}>
            <Tabs label="Campaign" links={{ Overview: as.link(id), Mail: as.link(id, "mail") }} />
            {children(campaign)}
          </Page>
        );
      }}
    </Load>
  );
}
