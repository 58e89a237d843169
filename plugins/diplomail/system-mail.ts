import { activeIds, type GameEventReason, type LobbyGameEvent, lobbyGameEvents } from "../../contracts/lobby.ts";
import { consume, type Consumer } from "../../contracts/stream.ts";
import { unlessMissing } from "../kit/errors.ts";
import { keyOf } from "../kit/records.ts";
import { campaignOf } from "./campaigns.ts";
import { post } from "./delivery.ts";
import type { Deps } from "./deps.ts";

type Template = { to: "members" | "member"; subject: string; body(gameName: string): string };

const TEMPLATES: Partial<Record<LobbyGameEvent["event_type"], Template>> = {
  "game.paused": {
    to: "members",
    subject: "The game is paused",
    body: (name) => `The game "${name}" has been paused. No turns are played until it is resumed.`,
  },
  "game.cancelled": {
    to: "members",
    subject: "The game is cancelled",
    body: (name) => `The game "${name}" has been cancelled. No more turns will be played.`,
  },
  "membership.removed": {
    to: "member",
    subject: "You were removed from the game",
    body: (name) => `You have been removed from the game "${name}".`,
  },
  "membership.blocked": {
    to: "member",
    subject: "You were blocked from the game",
    body: (name) => `You have been blocked from the game "${name}", and cannot join it again.`,
  },
};

const REASONS = new Map<string, string>(Object.entries(
  {
    by_admin: "an admin decided so",
    by_owner: "the game's owner decided so",
    permanent_blocked: "your account has been blocked",
    deleted: "your account has been deleted",
    external_block: "its owner's account has been blocked or deleted",
    match_voided: "its match could not go on",
    registration_failed: "its turn clock could not be started",
  } satisfies Record<Exclude<GameEventReason, "self">, string>,
));

function reasonLine(reason: string | undefined): string {
  if (!reason) return "";
  return `\n\nReason: ${REASONS.has(reason) ? `${REASONS.get(reason)} (${reason}).` : reason}`;
}

async function mailAbout(deps: Deps, event: LobbyGameEvent): Promise<void> {
  const { event_type, game_id, user_id, reason, occurred_at_ms } = event;
  const template = TEMPLATES[event_type];
  if (!template || (template.to === "member" && reason === "self")) return;
  const campaign = await unlessMissing(campaignOf(deps.lobby, game_id));
  if (!campaign) return deps.log.warn("no system mail for an unknown game", { event_type, game_id });

  // A member who is removed before the start is no longer among the game's members at all.
  const recipient_ids = template.to === "members" ? activeIds(campaign.members) : user_id ? [user_id] : [];
  if (recipient_ids.length === 0) return;
  const body = template.body(campaign.game.game_name) + reasonLine(reason);
  await post(deps, {
    campaign,
    wording: { subject: template.subject, body, body_lang: "en" },
    from: { kind: "admin", sender_kind: "system" },
    broadcast_scope: template.to === "members" ? "game_broadcast" : "single",
    recipient_ids,
    event_key: keyOf(event_type, game_id, user_id ?? "", String(occurred_at_ms)),
  });
}

/** Tells members, once and in order, what the lobby has done to their game or to them. */
export function systemMail(deps: Deps): Consumer {
  return consume(lobbyGameEvents, { group: "diplomail", ordered: true, handle: (event) => mailAbout(deps, event) });
}
