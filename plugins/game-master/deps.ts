import type { Lobby } from "../../contracts/lobby.ts";
import type { MatchHost, Routers } from "../../contracts/matches.ts";
import type { Clock, Logger } from "../../contracts/runtime.ts";
import type { Store } from "../../contracts/store.ts";

/** What the game master works with. */
export interface Deps {
  store: Store;
  clock: Clock;
  log: Logger;
  lobby: Lobby;
  routers: Routers;
  matches: MatchHost;
}
