import type { Channel, Preference } from "../../contracts/notification.ts";
import { invalidRequest, notFound } from "../kit/errors.ts";
import type { Deps } from "./deps.ts";
import { type Choice, NOTIFICATION, preferences } from "./records.ts";
import type { KnownType } from "./registry.ts";

function present({ name, channels: { user = [] } }: KnownType, choice: Choice = {}): Preference {
  return { notification_type: name, ...Object.fromEntries(user.map((channel) => [channel, choice[channel] ?? true])) };
}

/** A user's channels for each type that players can get. */
export async function listPreferences({ store, types }: Deps, user: string): Promise<Preference[]> {
  const [all, choices] = await Promise.all([types.all(), preferences.get(store.read(NOTIFICATION), user)]);
  return [...all.values()].filter(({ channels }) => channels.user).map((type) => present(type, choices?.[type.name]));
}

export async function setPreference(deps: Deps, user: string, name: string, change: Choice): Promise<Preference> {
  const type = await deps.types.find(name);
  const offered = type?.channels.user;
  if (!type || !offered) throw notFound("players get no notifications of this type");
  const lacking = Object.keys(change).find((channel) => !offered.includes(channel as Channel));
  if (lacking) throw invalidRequest(`${name} has no ${lacking} channel`);
  return await deps.store.transact(NOTIFICATION, async (tx) => {
    const choices = await preferences.get(tx, user);
    const choice = { ...choices?.[name], ...change };
    preferences.put(tx, user, { ...choices, [name]: choice });
    return present(type, choice);
  });
}
