import type { Lobby } from "../../contracts/lobby.ts";
import type { ApiOf } from "../../contracts/port.ts";
import type { Clock, Logger } from "../../contracts/runtime.ts";
import type { Store } from "../../contracts/store.ts";
import type { usersPort } from "../../contracts/user.ts";
import type { DueWorker } from "../kit/workers.ts";
import type { Settings } from "./settings.ts";

/** What diplomail's use cases share. */
export interface Deps {
  store: Store;
  clock: Clock;
  log: Logger;
  settings: Settings;
  lobby: Lobby;
  users: ApiOf<typeof usersPort>;
  /** The translation worker, if there is a translator. */
  translator?: DueWorker;
}
