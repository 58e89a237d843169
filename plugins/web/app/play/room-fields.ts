import type { RouterListing } from "../../../../contracts/matches.ts";
import type { MatchClock } from "../../../../contracts/router.ts";
import { either, type Field, optional, text, whole } from "../ui/fields.ts";

export const cronField = (title: string, cron = "0 18 * * *"): Field<string> =>
  text(title, { default: cron, description: "Five cron fields, in UTC: 0 18 * * * is daily at 18:00." });

/** Any clock that a match can have. */
export const clockField: Field<MatchClock> = either("Clock", {
  "Time limit": { turn_ms: whole("Milliseconds a turn", { minimum: 100, default: 60_000 }) },
  "Schedule": { cron: cronField("Schedule") },
  "Steady ticks": { tick_ms: whole("Milliseconds a tick", { minimum: 100, default: 100 }) },
});

/** A router's own settings, for those who want other than these, or than its defaults. */
export function configField({ config }: Pick<RouterListing, "config">, given?: unknown): Field<unknown> {
  const { properties } = config ?? { properties: {} };
  if (properties && Object.keys(properties).length === 0) return { const: given };
  return optional({ ...config, title: "Change the game's settings", ...given !== undefined && { default: given } });
}

const hasStakeSetting = ({ config }: RouterListing): boolean => "stake" in Object(config?.properties);

/** The settings for a form that asks for the stake itself. `withStake` completes them. */
export function roomConfigField(router: RouterListing): Field<unknown> {
  if (!hasStakeSetting(router)) return configField(router);
  const { stake: _, ...properties } = Object(router.config?.properties);
  return configField({ config: { ...router.config, properties } });
}

/** A router with a `stake` setting takes no other amount, so a room's stake must go there too. */
export function withStake(router: RouterListing, config: unknown, stake?: number): unknown {
  return stake !== undefined && hasStakeSetting(router) ? { ...Object(config), stake } : config;
}
