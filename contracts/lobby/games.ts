import { Cron } from "croner";
import validSemver from "semver/functions/valid.js";
import { z } from "zod";
import { ClockSetting } from "../matches.ts";
import { Text } from "../values.ts";
import { GAME_STATUSES } from "./statuses.ts";

/** How far a campaign has come. */
export const GameStatus = z.enum(GAME_STATUSES);
export type GameStatus = z.infer<typeof GameStatus>;

/** An admin runs a public game and players apply to it. A user owns a private game and invites players. */
export const GameType = z.enum(["public", "private"]);
export type GameType = z.infer<typeof GameType>;

function isSchedule(text: string): boolean {
  if (text.split(/\s+/).length !== 5 || text.includes(":")) return false;
  try {
    return new Cron(text, { utcOffset: 0 }).nextRun() !== null;
  } catch {
    return false;
  }
}

/** A schedule cannot change once enrollment is open, so one that a match would refuse at its start is refused here. */
const Schedule = Text
  .refine((cron) => ClockSetting.safeParse({ cron }).success, { error: "is too long for a match's clock", abort: true })
  .refine(isSchedule, "must be a five-field cron expression that fires, such as 0 18 * * *");

const atLeast = (min: number): z.ZodInt => z.int().min(min, `must be at least ${min}`);

/** What the manager of a campaign chooses. */
export const GameSettings = z.strictObject({
  // It goes into every notification about the game, and into the subjects of mail.
  game_name: Text.max(1000, "must be at most 1000 characters"),
  description: z.string().optional().describe("An empty string clears it"),
  min_players: atLeast(1),
  max_players: atLeast(1),
  start_gap_hours: atLeast(0).describe("How long enrollment stays open once the roster has reached max_players"),
  start_gap_players: atLeast(0).describe("How many may join beyond max_players"),
  enrollment_ends_at: atLeast(1).max(8_640_000_000_000, "must be a time in Unix seconds").describe("Unix seconds"),
  turn_schedule: Schedule,
  target_engine_version: Text.refine((text) => validSemver(text) !== null, "must be a version such as 1.0.0")
    .describe("Its major picks the router's version"),
  router: Text.optional().describe("A simultaneous router's name; frontier if unset"),
  router_config: z.record(z.string(), z.unknown()).optional(),
});
export type GameSettings = z.infer<typeof GameSettings>;

/** A campaign, as players see it. Times are Unix milliseconds, except `enrollment_ends_at`. */
export const Game = z.object({
  game_id: z.string(),
  ...GameSettings.shape,
  // A stored game is read as it is, whatever the bounds on a new one.
  game_name: z.string(),
  turn_schedule: z.string(),
  game_type: GameType,
  owner_user_id: z.string().describe("Empty for a public game"),
  status: GameStatus,
  created_at: z.int(),
  updated_at: z.int().describe("For a cancelled game, when it was cancelled"),
  started_at: z.int().optional(),
  finished_at: z.int().optional(),
  current_turn: z.int().describe("How many turns have been resolved"),
  runtime_status: z.string(),
  engine_health_summary: z.string(),
});
export type Game = z.infer<typeof Game>;

/** The match that runs a campaign. */
const RuntimeBinding = z.object({
  container_id: z.string(),
  engine_endpoint: z.string(),
  runtime_job_id: z.string().describe("The id of the job result's stream entry"),
  bound_at: z.int(),
});

/** A campaign, as admins and other services see it. */
export const InternalGame = Game.extend({ runtime_binding: RuntimeBinding.optional() });
export type InternalGame = z.infer<typeof InternalGame>;
