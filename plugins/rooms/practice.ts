import type { Ticket } from "../../contracts/rooms.ts";
import type { QueueEntry } from "../../contracts/router.ts";
import { ECONOMY } from "../../contracts/wallet.ts";
import { conflict } from "../kit/errors.ts";
import { newTimedId } from "../kit/ids.ts";
import type { Deps } from "./deps.ts";
import { findRoom } from "./directory.ts";
import { checkEligibility, engage, withinLimits } from "./engagements.ts";
import { queueRejected } from "./join.ts";
import { entriesOf, type Rules, rulesOf } from "./rules.ts";
import { seal, startAtOnce } from "./start.ts";

const MAX_BOTS = 63;

/** The player, and behind them the fewest bots with the same stake that make a game. */
async function fillWithBots({ router, config }: Rules, first: QueueEntry): Promise<QueueEntry[]> {
  for (const seats = [first]; seats.length <= MAX_BOTS + 1; seats.push({ ...first, player: `bot-${seats.length}` })) {
    if (first.amount * seats.length > Number.MAX_SAFE_INTEGER) throw queueRejected("the stakes add up to too much");
    const verdict = await router.validateQueue(entriesOf(seats), config);
    if (verdict.status === "error") throw queueRejected(verdict.reason);
    if (verdict.status === "ready") return seats;
  }
  throw queueRejected(`the game is not ready with ${MAX_BOTS} bots`);
}

/** Starts a match against bots, for play money. It leaves the player's ticket and wallet alone. */
export async function practice(deps: Deps, room_id: string, player: string, amount: number): Promise<Ticket> {
  const room = await findRoom(deps.store.read(ECONOMY), room_id);
  const eligibleAtMs = await checkEligibility(deps, player);
  const rules = await rulesOf(deps, room);
  if (!rules.router.hasBot) throw conflict(`${room.router} has no bot to practise with`);
  const seats = await fillWithBots(rules, { player, amount });
  const match_id = newTimedId("match");
  const start = await withinLimits(deps, player, () =>
    deps.store.transact(ECONOMY, async (tx) => {
      await engage(deps, tx, player, { match_id, room_id, practice: true }, eligibleAtMs);
      return seal(deps, tx, room, rules, { match_id, seats, bots: seats.slice(1).map((bot) => bot.player) });
    }));
  return { status: await startAtOnce(deps, start) ? "matched" : "waiting", match_id };
}
