import type { GmLobbyEvent } from "../../contracts/lobby.ts";
import type { Store, Transaction } from "../../contracts/store.ts";
import { records } from "../kit/records.ts";

/** The partition of the game master, and its group on every stream. */
export const GAME_MASTER = "game-master";

/** What is known of a lobby game. The lobby's streams keep no order among each other, so any part may come first. */
export interface Campaign {
  /** Set before its match is created, so that reporting never has to ask the lobby. */
  game?: { game_name: string; owner_user_id: string };
  /** The entry ids of the latest start jobs that were answered. */
  answered?: string[];
  /** When the lobby last asked for it to be stopped. */
  stop_requested_at_ms?: number;
  /** The lobby's last word on its clock, and the entry that brought it. */
  clock?: { paused: boolean; entry_id: string };
  /** The match's last `seq` that was reported, and which of its events. */
  reported?: { seq: number; event_types: string[] };
  /** The `seq` at which its match was found halted, with no report of that. */
  missed_seq?: number;
  /** The last report, if it was of an end or a failed turn: no later one would make up for its loss. */
  halt?: GmLobbyEvent;
}

/** By game id, which is also its match's id. */
const campaigns = records<Campaign>("campaign");

/** The ids of campaigns whose end the lobby may not know of, by when to check them next. */
export const CAMPAIGNS_DUE = "campaigns-due";

/** Seldom, since it only matters once a stream was deleted, and thousands of campaigns may be idle. */
export const CHECK_EVERY_MS = 900_000;

/** An entry reaches its stream a moment after its commit, so it counts as lost only this much later. */
export const SECOND_LOOK_MS = 5000;

export async function readCampaign(store: Store, gameId: string): Promise<Campaign> {
  return await campaigns.get(store.read(GAME_MASTER), gameId) ?? {};
}

/** Changes a campaign, unless `change` gives nothing. Gives the campaign as it then is. */
export async function amend(
  tx: Transaction,
  gameId: string,
  change: (campaign: Campaign) => Partial<Campaign> | undefined,
): Promise<Campaign> {
  const campaign = await campaigns.get(tx, gameId) ?? {};
  const changed = change(campaign);
  if (changed) campaigns.put(tx, gameId, { ...campaign, ...changed });
  return { ...campaign, ...changed };
}
