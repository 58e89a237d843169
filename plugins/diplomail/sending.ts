import type { AdminNotice, Announcement, Letter, Message, Notice } from "../../contracts/diplomail.ts";
import { activeIds, allGames, type Membership } from "../../contracts/lobby.ts";
import type { Account } from "../../contracts/user.ts";
import { conflict, forbidden, invalidRequest, notFound, unlessMissing } from "../kit/errors.ts";
import { type Campaign, campaignOf } from "./campaigns.ts";
import { address, deliver, type Draft, post } from "./delivery.ts";
import type { Deps } from "./deps.ts";
import { wordingOf } from "./text.ts";

/** Where a send comes from. */
export interface Sender {
  game_id: string;
  user_id: string;
  ip?: string;
}

type Audience = Pick<Draft, "broadcast_scope" | "recipient_ids">;

/** How many games of an announcement are worked on at once. */
const GAMES_AT_ONCE = 16;

async function inBatches<Item, Result>(items: Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  for (let at = 0; at < items.length; at += GAMES_AT_ONCE) {
    results.push(...await Promise.all(items.slice(at, at + GAMES_AT_ONCE).map(work)));
  }
  return results;
}

/** Who gets a notice. Its sender gets no copy. */
function audienceOf({ recipient_user_id, recipients }: Notice, members: Membership[], senderId?: string): Audience {
  if (recipient_user_id) {
    if (!members.some(({ user_id }) => user_id === recipient_user_id)) throw notFound("member not found");
    return { broadcast_scope: "single", recipient_ids: [recipient_user_id] };
  }
  const userIds = recipients === "all" ? members.map(({ user_id }) => user_id) : activeIds(members);
  return { broadcast_scope: "game_broadcast", recipient_ids: userIds.filter((userId) => userId !== senderId) };
}

/** Sends a player's mail, unless `authorize` refuses it. */
async function sendAsPlayer(
  deps: Deps,
  { game_id, user_id, ip }: Sender,
  kind: Message["kind"],
  notice: Notice,
  authorize: (campaign: Campaign, account: Account) => void,
): Promise<Message> {
  if (notice.recipient_user_id === user_id) throw invalidRequest("recipient_user_id must not be your own");
  const wording = await wordingOf(notice, deps.settings);
  const [campaign, found] = await Promise.all([
    campaignOf(deps.lobby, game_id),
    unlessMissing(deps.users.get({ params: { user_id } })),
  ]);
  if (!found) throw forbidden("you have no account");
  authorize(campaign, found.user);
  const from = { kind, sender_kind: "player", sender_user_id: user_id, sender_username: found.user.user_name } as const;
  return await post(deps, { campaign, wording, from, sender_ip: ip, ...audienceOf(notice, campaign.members, user_id) });
}

function requireActive({ members }: Campaign, userId: string, who: "sender" | "recipient"): void {
  if (!activeIds(members).includes(userId)) throw forbidden(`the ${who} is not an active member of this game`);
}

export function sendPersonal(
  deps: Deps,
  sender: Sender,
  letter: Letter & { recipient_user_id: string },
): Promise<Message> {
  return sendAsPlayer(deps, sender, "personal", letter, (campaign) => {
    requireActive(campaign, sender.user_id, "sender");
    requireActive(campaign, letter.recipient_user_id, "recipient");
  });
}

export function broadcast(deps: Deps, sender: Sender, letter: Letter): Promise<Message> {
  return sendAsPlayer(deps, sender, "personal", letter, (campaign, { entitlement }) => {
    requireActive(campaign, sender.user_id, "sender");
    if (!entitlement.is_paid) throw forbidden("a broadcast needs a paid plan");
  });
}

export function sendAsOwner(deps: Deps, sender: Sender, notice: Notice): Promise<Message> {
  return sendAsPlayer(deps, sender, "admin", notice, ({ game }) => {
    if (game.owner_user_id !== sender.user_id) throw forbidden("only the owner of a private game may send notices");
  });
}

async function signedByAdmin(
  { settings }: Deps,
  letter: Letter & { sender_username: string },
  sender_ip?: string,
): Promise<Pick<Draft, "wording" | "from" | "sender_ip">> {
  const from = { kind: "admin", sender_kind: "admin", sender_username: letter.sender_username } as const;
  return { wording: await wordingOf(letter, settings), from, sender_ip };
}

export async function sendAsAdmin(deps: Deps, gameId: string, notice: AdminNotice, ip?: string): Promise<Message> {
  const signed = await signedByAdmin(deps, notice, ip);
  const campaign = await campaignOf(deps.lobby, gameId);
  return await post(deps, { ...signed, campaign, ...audienceOf(notice, campaign.members) });
}

/** Sends one message to each game that has active members. Every look-up comes first, so a refusal sends nothing. */
export async function announce(deps: Deps, announcement: Announcement, ip?: string): Promise<Message[]> {
  const signed = await signedByAdmin(deps, announcement, ip);
  const { scope, game_ids } = announcement;
  const gameIds = scope === "selected"
    ? [...new Set(game_ids)]
    : (await allGames(deps.lobby, "running")).map(({ game_id }) => game_id);
  const drafts = (await inBatches(gameIds, (gameId) => campaignOf(deps.lobby, gameId)))
    .map((campaign): Draft => {
      const recipient_ids = activeIds(campaign.members);
      return { ...signed, campaign, broadcast_scope: "multi_game_broadcast", recipient_ids };
    })
    .filter(({ recipient_ids }) => recipient_ids.length > 0);
  if (drafts.length === 0) throw conflict("none of these games has an active member");
  const parcels = await inBatches(drafts, (draft) => address(deps, draft));
  return await inBatches(parcels, (parcel) => deliver(deps, parcel));
}
