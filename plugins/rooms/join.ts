import { ApiError } from "../../contracts/api-error.ts";
import type { Ticket } from "../../contracts/rooms.ts";
import type { Transaction } from "../../contracts/store.ts";
import { ECONOMY } from "../../contracts/wallet.ts";
import { conflict } from "../kit/errors.ts";
import { meter } from "../kit/metrics.ts";
import type { Deps } from "./deps.ts";
import { findRoom } from "./directory.ts";
import { checkEligibility, engage, withinLimits } from "./engagements.ts";
import { preloadLane } from "./lanes.ts";
import { Queue } from "./queue.ts";
import { engagements, pastTickets, rooms, type Seat, type Start, type StoredRoom, tickets } from "./records.ts";
import { type Judge, laneFor, newJudge } from "./rules.ts";
import { startAtOnce } from "./start.ts";
import { addRequest, archive, ticketOf } from "./tickets.ts";
import { SLOW_QUEUE_TTL_MS } from "./timing.ts";

const joins = meter.createCounter("rooms.joins");

/** A request to queue. */
interface Join {
  roomId: string;
  player: string;
  amount: number;
  requestId?: string;
}

/** A join with what was found out before its turn at the desk. */
interface Admission extends Join {
  eligibleAtMs: number;
  skill?: number;
  judge: Judge;
}

/** The refusal of a player whom not even an empty table takes. */
export const queueRejected = (reason: string): ApiError => new ApiError(422, "queue_rejected", reason);

/** The answer to a join that repeats an earlier one, or that finds its player waiting. */
async function answerRepeat(deps: Deps, tx: Transaction, join: Join): Promise<Ticket | undefined> {
  const { roomId, player, amount, requestId } = join;
  const latest = await tickets.get(tx, [roomId, player]);
  if (requestId !== undefined) {
    const known = latest?.request_ids.includes(requestId)
      ? latest
      : await pastTickets.get(tx, [roomId, player, requestId]);
    if (known) return ticketOf(known);
  }
  if (latest?.status !== "waiting") return undefined;
  if (latest.amount !== amount) throw conflict(`you are already waiting in this room with a stake of ${latest.amount}`);
  if (requestId !== undefined) addRequest(deps, tx, [roomId, player], latest, requestId);
  return ticketOf(latest);
}

async function takeSeat(deps: Deps, tx: Transaction, join: Admission): Promise<{ ticket: Ticket; start?: Start }> {
  const { roomId, player, amount, requestId, skill } = join;
  const room = await findRoom(tx, roomId);
  const repeat = await answerRepeat(deps, tx, join);
  if (repeat) return { ticket: repeat };

  const lane = laneFor(deps, room, amount);
  const queue = await Queue.load(deps, tx, room, lane, join.judge);
  const lapses_at_ms = queue.now + (room.slow ? SLOW_QUEUE_TTL_MS : deps.queueTtlMs);
  const seat: Seat = { player, amount, skill, joined_at_ms: queue.now, lapses_at_ms };
  const place = await queue.offer(seat, [...queue.lane.tables, queue.emptyTable(seat)]);
  if ("refusal" in place) throw queueRejected(place.refusal);

  const { match_id } = place.table;
  await engage(deps, tx, player, { match_id, room_id: roomId, staked: amount > 0 }, join.eligibleAtMs);
  await deps.wallet.hold(tx, player, match_id, amount);
  await queue.arrange(place);
  await queue.save();

  const previous = await tickets.get(tx, [roomId, player]);
  if (previous) archive(deps, tx, [roomId, player], previous, previous.request_ids);
  const ticket: Ticket = { status: "waiting", match_id };
  tickets.put(tx, [roomId, player], {
    ...ticket,
    lane,
    amount,
    request_ids: requestId === undefined ? [] : [requestId],
  });
  tx.afterCommit(() => joins.add(1, { router: room.router }));
  return { ticket, start: queue.sealed[0] };
}

function preload(deps: Deps, tx: Transaction, room: StoredRoom, join: Join): Promise<unknown> {
  const { roomId, player, amount, requestId } = join;
  return Promise.all([
    preloadLane(tx, [roomId, laneFor(deps, room, amount)]),
    tickets.get(tx, [roomId, player]),
    requestId !== undefined && pastTickets.get(tx, [roomId, player, requestId]),
    engagements.get(tx, player),
    deps.wallet.preload(tx, player),
  ]);
}

/** Seats a player and holds their stake, in one commit. A table that they complete starts before the answer. */
export async function joinQueue(deps: Deps, join: Join): Promise<Ticket> {
  const { store, ratings, desk } = deps;
  const { roomId, player } = join;
  // This copy only says what to look up. The errand reads the room again.
  const room = store.peek<StoredRoom>(ECONOMY, rooms.key(roomId)) ?? await findRoom(store.read(ECONOMY), roomId);
  const [eligibleAtMs, skill] = await Promise.all([
    checkEligibility(deps, player),
    room.rated ? ratings.skillOf(room.router, player) : undefined,
  ]);
  const admission: Admission = { ...join, eligibleAtMs, skill, judge: newJudge() };
  const { ticket, start } = await withinLimits(deps, player, () =>
    desk.submit(roomId, {
      preload: (tx) => preload(deps, tx, room, join),
      run: (tx) => takeSeat(deps, tx, admission),
    }));
  return start && await startAtOnce(deps, start) ? { ...ticket, status: "matched" } : ticket;
}
