import type { Ticket } from "../../contracts/rooms.ts";
import type { Transaction } from "../../contracts/store.ts";
import type { Deps } from "./deps.ts";
import { pastTickets, type StoredTicket, tickets } from "./records.ts";

const DAY_MS = 86_400_000;
const LATEST_KEPT_MS = 30 * DAY_MS;
const PAST_KEPT_MS = 7 * DAY_MS;
const MAX_REQUEST_IDS = 16;

/** A room id and a user id. */
type TicketId = readonly [roomId: string, player: string];

/** A ticket as its player sees it. */
export function ticketOf({ status, match_id }: Ticket = { status: "none" }): Ticket {
  return status === "none" ? { status } : { status, match_id };
}

/** Changes a waiting ticket. Once it waits no more, it expires in time. */
export async function updateTicket({ clock }: Deps, tx: Transaction, id: TicketId, change: Ticket): Promise<void> {
  const ticket = await tickets.get(tx, id);
  if (ticket?.status !== "waiting") return;
  tickets.put(tx, id, { ...ticket, ...change }, change.status === "waiting" ? undefined : clock.now() + LATEST_KEPT_MS);
}

/** Keeps `ticket` as the answer to requests that the latest ticket no longer lists. */
export function archive({ clock }: Deps, tx: Transaction, id: TicketId, ticket: Ticket, requestIds: string[]): void {
  for (const requestId of requestIds) {
    pastTickets.put(tx, [...id, requestId], ticketOf(ticket), clock.now() + PAST_KEPT_MS);
  }
}

/** Notes that one more request was answered with a waiting ticket, so that its repeat stakes nothing later either. */
export function addRequest(deps: Deps, tx: Transaction, id: TicketId, ticket: StoredTicket, requestId: string): void {
  const request_ids = [...ticket.request_ids, requestId];
  archive(deps, tx, id, ticket, request_ids.splice(1, request_ids.length - MAX_REQUEST_IDS));
  tickets.put(tx, id, { ...ticket, request_ids });
}
