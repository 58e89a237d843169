import { enrollmentRoutes } from "./enrollment-routes.ts";
import { gameRoutes } from "./game-routes.ts";
import { raceNameRoutes } from "./race-name-routes.ts";

/** Every route of the lobby. One whose name starts with `admin` or `internal` is on the internal listener. */
export const lobbyRoutes = { ...gameRoutes, ...enrollmentRoutes, ...raceNameRoutes };
