import { listingUpdates } from "../../contracts/matches.ts";
import { consume, type Consumer } from "../../contracts/stream.ts";
import { LIFECYCLE_TYPES, userLifecycleEvents } from "../../contracts/user.ts";
import type { Deps } from "./host/deps.ts";
import { unfinishedOf, updateListing } from "./host/listing.ts";
import { operate, removing } from "./host/operations.ts";
import { findMatch } from "./host/reading.ts";

export function consumers(deps: Deps): Consumer[] {
  return [
    consume(listingUpdates, {
      group: "matches",
      async handle({ match_id }) {
        const match = await findMatch(deps, match_id);
        if (match) await updateListing(deps, match);
      },
    }),
    consume(userLifecycleEvents, {
      group: "matches",
      async handle({ event_type, user_id }) {
        if (!LIFECYCLE_TYPES.some((type) => type === event_type)) return;
        for await (const id of unfinishedOf(deps, user_id)) {
          // Whoever follows a reported match decides what a member's going means: an owner's cancels a campaign.
          if (!(await findMatch(deps, id))?.setup.reported) await operate(deps, id, removing(user_id));
        }
      },
    }),
  ];
}
