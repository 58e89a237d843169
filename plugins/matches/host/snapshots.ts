import type { MatchDetail, Snapshot, Step } from "../../../contracts/matches.ts";
import { conflict, invalidRequest } from "../../kit/errors.ts";
import { newTimedId } from "../../kit/ids.ts";
import { fingerprint } from "../rules/json.ts";
import type { Position } from "../rules/position.ts";
import { assess } from "../rules/steps.ts";
import { found, open } from "./create.ts";
import type { Deps } from "./deps.ts";
import { requireMatch, requireWhole } from "./reading.ts";
import type { Setup, Stored } from "./records.ts";
import { logLength, readEntries, statesOf, storedState } from "./step-log.ts";

const READ_BATCH = 200;

/** All of a match, secrets included. No hook runs, so it can be had of a match whose router is broken. */
export async function readSnapshot(deps: Deps, id: string): Promise<Snapshot> {
  const match = await requireWhole(deps, id);
  const { setup, position } = match;
  const length = logLength(match);
  const steps: Step[] = [];
  let firstState: string | undefined;
  for (let from = 0; from < length; from += READ_BATCH) {
    const entries = await readEntries(deps, setup, from, Math.min(READ_BATCH, length - from));
    firstState ??= storedState(entries[0]);
    steps.push(...entries.map(({ step }) => step));
  }
  return {
    match_id: id,
    router: setup.router,
    version: setup.version,
    seed: setup.seed,
    config: JSON.parse(setup.config),
    players: setup.players,
    bots: setup.bots,
    origin: setup.origin && firstState ? { ...setup.origin, state: JSON.parse(firstState) } : undefined,
    steps,
    state: position.state ? JSON.parse(position.state) : undefined,
    result: position.result,
  };
}

/** Only forfeits are steps without being turns, so the step that began a turn is within a few of its number. */
async function startOfTurn(deps: Deps, match: Stored, turn: number): Promise<Omit<Position, "toMove">> {
  const { setup, live: { position } } = match;
  const origin = setup.origin ?? { step: 0, turn: 1, forfeited: [] };
  if (position.step < 0) throw conflict("the match never started");
  if (turn < origin.turn || turn > position.turn) {
    throw invalidRequest(`turn must be from ${origin.turn} to ${position.turn}`);
  }
  const earliest = turn - origin.turn;
  for await (const { at, entry, state } of statesOf(deps, setup, earliest, position.forfeited.length + 1)) {
    if (entry.step.turn !== turn) continue;
    if (state === undefined) break;
    if (at === logLength(match) - 1 && match.live.status === "complete") {
      throw invalidRequest(`the match was over at turn ${turn}`);
    }
    const forfeited = position.forfeited.slice(0, origin.forfeited.length + at - earliest);
    return { step: origin.step + at, turn, state, forfeited };
  }
  throw conflict("the router's rules have changed, and no longer lead to that turn");
}

/** Copies a match as it stood at the start of `turn` into a new one: paused, private, and for play money. */
export async function restoreMatch(deps: Deps, id: string, turn: number): Promise<MatchDetail> {
  const original = await requireMatch(deps, id);
  const reached = await startOfTurn(deps, original, turn);
  const { step, forfeited, state } = reached;
  const setup: Setup = {
    ...original.setup,
    ...{ id: newTimedId("match"), roomId: undefined, visibility: "private", createdAt: deps.clock.now() },
    ...{ rated: false, staked: false, announced: false, reported: false, origin: { step, turn, forfeited } },
  };
  return await found(deps, setup, original.live.clock, (match) => {
    match.live.removed = original.live.removed?.filter((player) => forfeited.includes(player));
    return open(match, async () => ({
      step: { kind: "start", turn, hash: fingerprint(state) },
      position: await assess(match.game, reached),
    }));
  });
}
