import { routePort } from "./port.ts";
import { accountRoutes } from "./user/account-routes.ts";
import { policyRoutes } from "./user/policy-routes.ts";
import { signInRoutes } from "./user/sign-in-routes.ts";

export { UserQuery, UserSettings } from "./user/account-routes.ts";
export * from "./user/events.ts";
export { Grant, PlanCommand } from "./user/policy-routes.ts";
export * from "./user/shapes.ts";
export { BlockOutcome } from "./user/sign-in-routes.ts";
export { Actor, Audit, AUTH_ACTOR } from "./user/values.ts";

/** Accounts, plans, sanctions and limits. */
export const userRoutes = { ...signInRoutes, ...accountRoutes, ...policyRoutes };

/** Every user route, for other plugins. */
export const usersPort = routePort("users", "user", userRoutes);
