import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { embeddedAssetsModule } from "../../plugins/web/build.ts";
import { type ModuleGraph, noticesOf } from "./notices.ts";

/** CommonJS packages such as ioredis load Node's own modules with `require`, which a minified bundle lacks. */
const REQUIRE = `import { createRequire as $createRequire } from "node:module";
const require = $createRequire(import.meta.url);
`;

/** A path in the checkout. */
export const source = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** A path as the caller meant it: a task runs in the checkout's root. */
export const given = (path: string): string => resolve(Deno.env.get("INIT_CWD") ?? ".", path);

/** A file's URL, as a module names it. */
export const urlOf = (path: string): string => pathToFileURL(path).href;

/** Runs the `deno` that runs this script, and gives its output. A failure has Deno's own words. */
export async function deno(args: string[], cwd?: string): Promise<string> {
  const env = { NO_COLOR: "1", RUST_BACKTRACE: "0" };
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd, env }).output();
  if (!success) throw new Error(`deno ${args[0]} failed: ${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout);
}

async function graphOf(entry: string, config = source("deno.json")): Promise<ModuleGraph> {
  return JSON.parse(await deno(["info", "--json", "--config", config, source(entry)]));
}

/** Runs `work` with a folder that is removed afterwards. */
export async function inScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await Deno.makeTempDir({ prefix: "orrery-build-" });
  try {
    return await work(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/**
 * Bundles a module of the checkout into one file, and gives what it imports. `swaps` has other source for some modules,
 * by their paths.
 */
export function bundle(
  entry: string,
  output: string,
  platform: "deno" | "browser",
  swaps: Record<string, string> = {},
): Promise<ModuleGraph> {
  return inScratch(async (scratch) => {
    const imports: Record<string, string> = { ...config.imports, orrery: urlOf(source("mod.ts")) };
    for (const [at, [path, text]] of Object.entries(swaps).entries()) {
      await Deno.writeTextFile(join(scratch, `${at}.js`), text);
      imports[urlOf(source(path))] = urlOf(join(scratch, `${at}.js`));
    }
    const swapped = join(scratch, "deno.json");
    await Deno.writeTextFile(swapped, JSON.stringify({ nodeModulesDir: "none", imports }));
    await Deno.copyFile(source("deno.lock"), join(scratch, "deno.lock"));
    const flags = ["--quiet", "--minify", "--keep-names", `--platform=${platform}`];
    await deno(["bundle", ...flags, "--config", swapped, "-o", output, source(entry)]);
    if (platform === "deno") await Deno.writeTextFile(output, REQUIRE + await Deno.readTextFile(output));
    return await graphOf(entry, swapped);
  });
}

/**
 * Bundles the `orrery` program with the web app inside it, and with another `services/edition.ts` if one is given.
 * Gives the licence notices of what it embeds.
 */
export async function bundleProgram(output: string, edition?: string): Promise<string> {
  const swaps = {
    "plugins/web/assets.ts": await embeddedAssetsModule(),
    ...edition && { "services/edition.ts": edition },
  };
  return await noticesOf(
    await Promise.all([
      bundle("services/release.ts", output, "deno", swaps),
      // The web app comes finished, with the font that its build adds.
      graphOf("plugins/web/app/main.tsx"),
      graphOf("plugins/web/build.ts"),
    ]),
  );
}
