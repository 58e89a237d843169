import { z } from "zod";
import type { Plugin } from "../../contracts/plugin.ts";
import { streamConsumer } from "../../plugins/stream-consumer/mod.ts";
import { services } from "../../services/edition.ts";
import { CommonSettings, HOST_DEV_DEFAULTS } from "../../services/host/host-settings.ts";

/** One variable, as its schema has it. */
interface Setting {
  name: string;
  fallback?: string;
  inDev?: string;
  meaning: string;
}

function settingsOf({ settings, devDefaults }: Pick<Plugin, "settings" | "devDefaults">): Setting[] {
  return Object.entries<z.ZodType>(settings?.shape ?? {}).map(([name, schema]) => {
    if (!schema.description) throw new Error(`${name} has no description`);
    const given = schema instanceof z.ZodPrefault || schema instanceof z.ZodDefault
      ? String(schema.def.defaultValue)
      : undefined;
    return { name, fallback: given || undefined, inDev: devDefaults?.[name], meaning: schema.description };
  });
}

/** Every variable that a schema lists, under the heading of its service. */
export async function settingsByService(): Promise<Array<[heading: string, settings: Setting[]]>> {
  const common = [{ settings: CommonSettings, devDefaults: HOST_DEV_DEFAULTS }, streamConsumer].flatMap(settingsOf);
  const own = Object.entries(services).map(async (
    [name, load],
  ): Promise<[string, Setting[]]> => [`The ${name} service`, (await load()).default.flatMap(settingsOf)]);
  return [["Every process", common], ...await Promise.all(own)];
}

const START = "<!-- The tables below come from the schemas: `deno task generate` writes them. -->";
const END = "<!-- End of the generated tables. -->";

/** The settings page, with its tables made anew. */
export async function withSettingsTables(page: string): Promise<string> {
  const row = ({ name, fallback, inDev, meaning }: Setting): string => {
    const fallbacks = [fallback && `\`${fallback}\``, inDev && `in \`dev\`, \`${inDev}\``].filter(Boolean).join("; ");
    return `| \`${name}\` | ${fallbacks} | ${meaning.replaceAll("|", "\\|")} |`;
  };
  const tables = (await settingsByService()).map(([heading, settings]) =>
    [`## ${heading}`, "", "| Variable | Default | Meaning |", "| - | - | - |", ...settings.map(row)].join("\n")
  );
  return [
    page.split(START)[0] + START,
    "<!-- deno-fmt-ignore-start -->",
    ...tables,
    "<!-- deno-fmt-ignore-end -->",
    END + page.split(END)[1],
  ].join("\n\n");
}
