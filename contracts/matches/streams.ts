import { z } from "zod";
import { defineStream, streamBool, streamInt } from "../stream.ts";

/** The topic on which every commit that changes a match is broadcast. Read a message with `parseMatchChange`. */
export const MATCH_CHANGES = "match:changes";

/** A message of `MATCH_CHANGES`. */
export function formatMatchChange(matchId: string, seq: number): string {
  return `${seq} ${matchId}`;
}

/** Which match has changed, and its `seq` since. */
export function parseMatchChange(message: string): { match_id: string; seq: number } {
  const space = message.indexOf(" ");
  return { match_id: message.slice(space + 1), seq: Number(message.slice(0, space)) };
}

/** One entry for each match that has ended, for whoever pays, rates or counts. */
export const matchResults = defineStream({
  name: "match:results",
  summary: "A match has ended. Appended once, by the commit that ends it.",
  schema: z.object({
    match_id: z.string().min(1),
    router: z.string(),
    room_id: z.string().optional(),
    rated: streamBool,
    status: z.enum(["complete", "void"]),
    result_json: z.string().describe("The match's `result`: `{balances, ranks?, reason}`"),
    players_json: z.string().optional().describe("The match's `players` with their stakes, for net winnings"),
  }),
});

export const matchEvents = defineStream({
  name: "match:events",
  summary: "The course of each match that was created as `reported`. Appended once, by the commit of the change.",
  schema: z.object({
    event_type: z.enum(["started", "turn_resolved", "turn_failed", "finished", "voided"])
      .describe("`started` comes when its clock first runs. The turn that ends a match gives only `finished`."),
    match_id: z.string().min(1),
    seq: streamInt.describe("The match's `seq` after the change"),
    resolved_turns: streamInt.describe("The match's `turn` less one"),
    stats_json: z.string().describe("The router's latest `stats`, or `[]`"),
    members_json: z.string().describe("The ids of the players who have not been removed"),
    reason: z.string().optional().describe("Why the turn failed, or why the match is void"),
    occurred_at_ms: streamInt,
  }),
});

export const listingUpdates = defineStream({
  name: "match:listing_updates",
  summary: "A match was created or has ended, and the lists of matches have to follow",
  schema: z.object({ match_id: z.string().min(1) }),
});
