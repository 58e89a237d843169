import type { ApiError } from "../../../contracts/api-error.ts";
import { notFound } from "../../kit/errors.ts";
import type { Game, Position } from "../rules/position.ts";
import type { Deps } from "./deps.ts";
import {
  type LargeState,
  largeStates,
  type Live,
  lives,
  partitionOf,
  type Setup,
  setups,
  type Stored,
} from "./records.ts";

/** The same for a match that does not exist and for one that the caller may not see. */
export const noSuchMatch = (): ApiError => notFound("no such match");

/** It never changes, so this node's copy is always good. */
export const peekSetup = ({ store }: Deps, partition: string, id: string): Setup | undefined =>
  store.peek<Setup>(partition, setups.key(id));

/** A match from the store itself. */
export async function findMatch(deps: Deps, id: string): Promise<Stored | undefined> {
  const partition = partitionOf(id);
  const reader = deps.store.read(partition);
  const [setup, live] = await Promise.all([
    peekSetup(deps, partition, id) ?? setups.get(reader, id),
    lives.get(reader, id),
  ]);
  return setup && live && { setup, live };
}

export async function requireMatch(deps: Deps, id: string): Promise<Stored> {
  const match = await findMatch(deps, id);
  if (!match) throw noSuchMatch();
  return match;
}

/** The match's position with its state, if this node has that at hand. */
export function peekPosition({ store }: Deps, { setup: { id }, live: { position } }: Stored): Position | undefined {
  if (position.state !== "" || position.step < 0) return position;
  return withState(position, store.peek<LargeState>(partitionOf(id), largeStates.key(id)));
}

function withState(position: Position, state?: LargeState): Position | undefined {
  return state?.step === position.step ? { ...position, state: state.json } : undefined;
}

/** The match's position with its state, or undefined if the match has moved on and that state is gone. */
export async function positionOf(deps: Deps, match: Stored): Promise<Position | undefined> {
  const { setup: { id }, live: { position } } = match;
  return peekPosition(deps, match) ?? withState(position, await largeStates.get(deps.store.read(partitionOf(id)), id));
}

/** A match together with its state. */
export interface Whole extends Stored {
  position: Position;
}

/** This node's copy of a match, if it has one that has reached `minSeq`. */
export function peekWhole(deps: Deps, id: string, minSeq: number): Whole | undefined {
  const partition = partitionOf(id);
  const live = deps.store.peek<Live>(partition, lives.key(id));
  const setup = live && live.seq >= minSeq ? peekSetup(deps, partition, id) : undefined;
  if (!live || !setup) return undefined;
  const position = peekPosition(deps, { setup, live });
  return position && { setup, live, position };
}

/** As `requireMatch`, with the state. */
export async function requireWhole(deps: Deps, id: string): Promise<Whole> {
  for (let tries = 0; tries < 100; tries++) {
    const { setup, live } = await requireMatch(deps, id);
    const position = await positionOf(deps, { setup, live });
    if (position) return { setup, live, position };
  }
  throw new Error(`the state of ${id} is missing from the store`);
}

/** The match's table with its rules, or a 503 while its major is not loaded. */
export function gameOf({ routers }: Deps, setup: Setup): Game {
  const { router, timer } = routers.require(setup.router, setup.major);
  return { router, timer, table: setup };
}
