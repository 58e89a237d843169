/**
 * Orrery's public API: what a game's author, a plugin's author and a client import.
 *
 * @module
 */

export { z } from "zod";

export { defineRouter } from "./contracts/router.ts";
export type {
  Context,
  ForfeitContext,
  GameResult,
  MatchClock,
  MoveOf,
  PlayerContext,
  PlayerStats,
  QueueEntry,
  QueueVerdict,
  Random,
  Router,
  ViewOf,
} from "./contracts/router.ts";
export { standings } from "./contracts/standings.ts";

export type { Board, BoardFrame, BoardModule, BoardPlayer, BoardTable, SendOutcome } from "./contracts/board.ts";
export { checkRouter, HookFailure, replaySnapshot, startMatch } from "./plugins/matches/kit/mod.ts";
export type {
  CheckOptions,
  LocalMatch,
  MatchOptions,
  ReplayOutcome,
  RouterProblem,
} from "./plugins/matches/kit/mod.ts";

export * from "./contracts/client/mod.ts";

export { definePlugin } from "./contracts/plugin.ts";
export type { Contribution, Plugin, PluginContext, Worker } from "./contracts/plugin.ts";
export type { Clock, Logger } from "./contracts/runtime.ts";
export { duration as durationSetting } from "./plugins/kit/settings.ts";
export { periodic } from "./plugins/kit/workers.ts";

export { defineRoute, handle } from "./contracts/route.ts";
export { pageOf, PageQuery } from "./contracts/paging.ts";
export { pageIndex } from "./plugins/kit/paging.ts";

export { localPort, provide, routePort } from "./contracts/port.ts";
export { usersPort } from "./contracts/user.ts";

export type { Reader, Store, Transaction } from "./contracts/store.ts";
export { consume, defineStream, tail } from "./contracts/stream.ts";
export { emit } from "./plugins/kit/streams.ts";
export { matchResults } from "./contracts/matches.ts";

export type { NotificationType } from "./contracts/notification.ts";
export { defineNotificationTypes } from "./plugins/kit/notification-types.ts";
