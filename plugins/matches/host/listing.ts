import type { MatchStatus } from "../../../contracts/matches.ts";
import type { Page, PageQuery } from "../../../contracts/paging.ts";
import { batchesOf } from "../../kit/batches.ts";
import { pageIndex } from "../../kit/paging.ts";
import { keyOf, records } from "../../kit/records.ts";
import type { Deps } from "./deps.ts";
import { findMatch } from "./reading.ts";
import { hasEnded, type Setup, type Stored } from "./records.ts";

// Lists span the partitions of matches, so they have one of their own. They hold only ids: what a page shows, and what
// it is filtered by, is read from each match itself and is never stale.

const LISTS = "match-lists";
const SCAN_BATCH = 200;

/** Whether a match is listed as unfinished or as ended, so that an update which comes late undoes nothing. */
const listed = records<"unfinished" | "ended">("listed");

/** Whose matches a list holds. */
export type Scope = ["all"] | [kind: "user" | "room" | "router", id: string];

const indexOf = (scope: Scope, which: "every" | "unfinished"): string => keyOf(which, ...scope);

function scopesOf({ players, bots, router, roomId }: Setup): Scope[] {
  const people = players.filter(({ player }) => !bots.includes(player)).map(({ player }): Scope => ["user", player]);
  return [["all"], ["router", router], ...people, ...roomId === undefined ? [] : [["room", roomId] as Scope]];
}

/** Brings the lists up to date with a match. */
export function updateListing({ store }: Deps, { setup, live }: Stored): Promise<void> {
  const { id, createdAt } = setup;
  const now = hasEnded(live) ? "ended" : "unfinished";
  return store.transact(LISTS, async (tx) => {
    const was = await listed.get(tx, id);
    if (was === now || was === "ended") return;
    listed.put(tx, id, now);
    for (const scope of scopesOf(setup)) {
      if (!was) tx.index(indexOf(scope, "every"), id, createdAt);
      if (now === "unfinished") tx.index(indexOf(scope, "unfinished"), id, createdAt);
      else if (was) tx.unindex(indexOf(scope, "unfinished"), id);
    }
  }, { queueOn: id });
}

/** A page of the matches in `scope`, newest first. `show` leaves a match out by giving undefined. */
export function listMatches<Item>(
  deps: Deps,
  scope: Scope,
  { status, ...page }: PageQuery & { status?: MatchStatus },
  show: (match: Stored) => Item | undefined,
): Promise<Page<Item>> {
  return pageIndex(deps.store.read(LISTS), page, {
    index: indexOf(scope, status === "active" || status === "paused" ? "unfinished" : "every"),
    filters: [scope, status],
    async load({ member }) {
      const match = await findMatch(deps, member);
      return match && (!status || match.live.status === status) ? show(match) : undefined;
    },
  });
}

/** The ids of a user's unfinished matches. */
export async function* unfinishedOf({ store }: Deps, user: string): AsyncGenerator<string> {
  const index = indexOf(["user", user], "unfinished");
  for await (const ids of batchesOf(store.read(LISTS), index, { limit: SCAN_BATCH })) yield* ids;
}

export function countUnfinished({ store }: Deps): Promise<number> {
  return store.read(LISTS).count(indexOf(["all"], "unfinished"));
}
