import { parseEnv } from "node:util";
import { readTextFile } from "../../plugins/kit/text-file.ts";

/** Variables by name. */
export type Environment = Record<string, string | undefined>;

/** Merges sources, of which the first to set a variable wins. An empty value counts as unset. */
export function mergeEnvironments(...sources: Environment[]): Record<string, string> {
  const entries = sources.toReversed().flatMap((source) => Object.entries(source));
  return Object.fromEntries(entries.map(([name, value]) => [name, value?.trim() ?? ""]).filter(([, value]) => value));
}

/** The process's environment, then the `.env` file in the working folder. */
export async function readEnvironment(file = ".env"): Promise<Record<string, string>> {
  const text = await readTextFile(file).catch((error) => {
    if (error.cause instanceof Deno.errors.NotFound) return "";
    throw error;
  });
  // After "NAME=" and a blank, the parser would take the next line for the value.
  const variables = parseEnv(text.replace(/^([^=\n]*=)[ \t]+$/gm, "$1")) as Environment;
  const odd = Object.keys(variables).find((name) => /[\s$:]/.test(name));
  if (odd) throw new Error(`${file}: write each line as NAME=value, got the name ${JSON.stringify(odd)}`);
  return mergeEnvironments(Deno.env.toObject(), variables);
}
