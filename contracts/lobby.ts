export * from "./lobby/games.ts";
export * from "./lobby/enrollment.ts";
export * from "./lobby/port.ts";
export * from "./lobby/race-names.ts";
export * from "./lobby/routes.ts";
export * from "./lobby/streams.ts";
