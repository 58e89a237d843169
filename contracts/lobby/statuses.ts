/** A campaign begins in `draft`, and ends `finished` or `cancelled`. Apart from the schemas, so a browser can load it. */
export const GAME_STATUSES = [
  "draft",
  "enrollment_open",
  "ready_to_start",
  "starting",
  "start_failed",
  "running",
  "paused",
  "finished",
  "cancelled",
] as const;
