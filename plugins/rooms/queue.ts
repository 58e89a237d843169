import type { QueueVerdict } from "../../contracts/router.ts";
import type { Transaction } from "../../contracts/store.ts";
import { newTimedId } from "../kit/ids.ts";
import { meter } from "../kit/metrics.ts";
import type { Deps } from "./deps.ts";
import { reviseEngagements } from "./engagements.ts";
import { saveLane } from "./lanes.ts";
import { type Lane, lanes, type Seat, type Start, type StoredRoom, type Table } from "./records.ts";
import { type Judge, type Rules, rulesOf } from "./rules.ts";
import { seal } from "./start.ts";
import { updateTicket } from "./tickets.ts";
import { fitsFrom } from "./timing.ts";

const RETRY_MS = 5000;

const dismissals = meter.createCounter("rooms.tickets_refunded");

/** Why a waiting player gets their stake back. The ledger shows it. */
export type Dismissal = "left the queue" | "ticket lapsed" | "room closed" | "user removed" | "table broke up";

/** A table that takes a player, as it would be with them. */
interface Place {
  table: Table;
  seats: Seat[];
  verdict: Exclude<QueueVerdict, { status: "error" }>;
}

/** One lane of a room during one errand. It moves seats, stakes and tickets together; `save` stores its tables. */
export class Queue {
  readonly lane: Lane;
  readonly now: number;
  /** The tables that this errand sealed. */
  readonly sealed: Start[] = [];
  readonly #deps: Deps;
  readonly #tx: Transaction;
  readonly #room: StoredRoom;
  readonly #name: string;
  readonly #judge: Judge;
  readonly #before?: Lane;
  #rules?: Rules;
  #routerFailure?: unknown;

  private constructor(deps: Deps, tx: Transaction, room: StoredRoom, name: string, judge: Judge, before?: Lane) {
    this.#deps = deps;
    this.#tx = tx;
    this.#room = room;
    this.#name = name;
    this.#judge = judge;
    this.#before = before;
    this.now = deps.clock.now();
    this.lane = { offered_at_ms: this.now, ...before, tables: before?.tables.map((table) => ({ ...table })) ?? [] };
  }

  static async load(deps: Deps, tx: Transaction, room: StoredRoom, name: string, judge: Judge): Promise<Queue> {
    return new Queue(deps, tx, room, name, judge, await lanes.get(tx, [room.room_id, name]));
  }

  /** A table with nobody at it yet. It joins the lane when `seat` sits down. */
  emptyTable({ skill }: Seat): Table {
    return { match_id: newTimedId("match"), opened_at_ms: this.now, skill, seats: [] };
  }

  validate(seats: readonly Seat[]): Promise<QueueVerdict> {
    return this.#consult((rules) => this.#judge(rules, seats));
  }

  /**
   * Runs `step`. If it stops because the router fails or is away, gives false and has the lane looked at again later.
   * The router is asked only between whole changes, so what was done until then stands.
   */
  async unlessRouterFails(step: () => Promise<void>): Promise<boolean> {
    try {
      await step();
      return true;
    } catch (error) {
      if (error !== this.#routerFailure) throw error;
      this.lane.retry_at_ms = this.now + RETRY_MS;
      return false;
    }
  }

  /** The first of `tables` that takes `seat`, or else why the last refused. */
  async offer(seat: Seat, tables: Table[]): Promise<Place | { refusal: string }> {
    let refusal = "";
    for (const table of tables) {
      if (fitsFrom(table, seat.skill) > this.now) continue;
      const seats = [...table.seats, seat];
      const verdict = await this.validate(seats);
      if (verdict.status !== "error") return { table, seats, verdict };
      refusal = verdict.reason;
    }
    return { refusal };
  }

  /** Gives a table its new seats, and seals it or not as the router said of them. */
  async arrange({ table, seats, verdict }: Place): Promise<void> {
    if (table.seats.length === 0) this.lane.tables.push(table);
    table.seats = seats;
    table.unchecked = undefined;
    const sealAt = verdict.status === "ready" ? this.now + (verdict.wait_ms ?? 0) : undefined;
    table.seal_at_ms = sealAt === undefined || sealAt <= this.now ? sealAt : table.seal_at_ms ?? sealAt;
    await this.sealIfDue(table);
  }

  async sealIfDue(table: Table): Promise<void> {
    if (table.seal_at_ms === undefined || table.seal_at_ms > this.now) return;
    this.sealed.push(seal(this.#deps, this.#tx, this.#room, await this.#consult((rules) => rules), table));
    this.#remove(table);
  }

  /** Takes a waiting player and their stake to another table. */
  async move(seat: Seat, from: Table, to: Place): Promise<void> {
    const { player, amount } = seat;
    const { match_id } = to.table;
    await this.#deps.wallet.release(this.#tx, player, from.match_id, "moved to another table");
    await this.#deps.wallet.hold(this.#tx, player, match_id, amount);
    await updateTicket(this.#deps, this.#tx, [this.#room.room_id, player], { status: "waiting", match_id });
    await reviseEngagements(
      this.#tx,
      player,
      (matches) => matches.map((match) => match.match_id === from.match_id ? { ...match, match_id } : match),
    );
    this.#vacate(from, [seat]);
    await this.arrange(to);
  }

  /** Takes players from their table and refunds them. */
  async dismiss(table: Table, seats: readonly Seat[], reason: Dismissal): Promise<void> {
    if (seats.length === 0) return;
    const tx = this.#tx;
    await Promise.all(seats.flatMap(({ player }) => [
      this.#deps.wallet.release(tx, player, table.match_id, reason),
      updateTicket(this.#deps, tx, [this.#room.room_id, player], { status: "none" }),
      reviseEngagements(tx, player, (matches) => matches.filter(({ match_id }) => match_id !== table.match_id)),
    ]));
    this.#vacate(table, seats);
    tx.afterCommit(() => dismissals.add(seats.length, { reason }));
  }

  save(): Promise<void> {
    return saveLane(this.#deps, this.#tx, [this.#room.room_id, this.#name], this.#before, this.lane);
  }

  async #consult<T>(ask: (rules: Rules) => T | Promise<T>): Promise<T> {
    try {
      return await ask(this.#rules ??= await rulesOf(this.#deps, this.#room));
    } catch (error) {
      throw this.#routerFailure = error;
    }
  }

  #vacate(table: Table, seats: readonly Seat[]): void {
    const gone = new Set(seats);
    table.seats = table.seats.filter((seat) => !gone.has(seat));
    table.unchecked = true;
    if (table.seats.length === 0) this.#remove(table);
  }

  #remove(table: Table): void {
    this.lane.tables = this.lane.tables.filter((other) => other !== table);
  }
}
