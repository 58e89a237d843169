import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { embeddedAssetsModule } from "../../plugins/web/build.ts";
import { noticesOf } from "./notices.ts";

/** CommonJS packages such as ioredis load Node's own modules with `require`, which a minified bundle lacks. */
const REQUIRE = `import { createRequire as $createRequire } from "node:module";
const require = $createRequire(import.meta.url);
`;

type Platform = "deno" | "browser";

/** Other source for some modules, by their paths in the checkout. */
type Swaps = Record<string, string>;

/** A path in the checkout. */
export const source = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** A path as the caller meant it: a task runs in the checkout's root. */
export const given = (path: string): string => resolve(Deno.env.get("INIT_CWD") ?? ".", path);

/** A file's URL, as a module names it. */
export const urlOf = (path: string): string => pathToFileURL(path).href;

/** Runs the `deno` that runs this script, and fails in its words. */
export async function deno(args: string[], cwd?: string): Promise<void> {
  const env = { NO_COLOR: "1", RUST_BACKTRACE: "0" };
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd, env }).output();
  if (!success) throw new Error(`deno ${args[0]} failed: ${new TextDecoder().decode(stderr)}`);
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

/** A module of the checkout as one text. */
function runBundler(entry: string, flags: string[], swaps: Swaps): Promise<string> {
  return inScratch(async (scratch) => {
    const imports: Record<string, string> = { ...config.imports, orrery: urlOf(source("mod.ts")) };
    for (const [at, [path, text]] of Object.entries(swaps).entries()) {
      await Deno.writeTextFile(join(scratch, `${at}.js`), text);
      imports[urlOf(source(path))] = urlOf(join(scratch, `${at}.js`));
    }
    const [swapped, made] = [join(scratch, "deno.json"), join(scratch, "bundle.js")];
    const { compilerOptions } = config;
    await Deno.writeTextFile(swapped, JSON.stringify({ nodeModulesDir: "none", compilerOptions, imports }));
    await Deno.copyFile(source("deno.lock"), join(scratch, "deno.lock"));
    await deno(["bundle", "--quiet", ...flags, "--config", swapped, "-o", made, source(entry)]);
    return await Deno.readTextFile(made);
  });
}

/** Bundles a module of the checkout into one file. */
export async function bundle(entry: string, output: string, platform: Platform, swaps: Swaps = {}): Promise<void> {
  const code = await runBundler(entry, ["--minify", "--keep-names", `--platform=${platform}`], swaps);
  await Deno.writeTextFile(output, platform === "deno" ? REQUIRE + code : code);
}

/**
 * The files that a bundle holds, by the comment that heads each one unless it is minified. The lock file would miss a
 * package that is required without being declared, and the source map some that come with maps of their own.
 */
async function filesIn(entry: string, platform: Platform, swaps: Swaps = {}): Promise<string[]> {
  const code = await runBundler(entry, [`--platform=${platform}`], swaps);
  return [...code.matchAll(/^\/\/ (.+\.\w+)$/gm)].map(([, file]) => resolve(file)).filter(existsSync);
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
  const [server, app] = await Promise.all([
    filesIn("services/release.ts", "deno", swaps),
    filesIn("plugins/web/app/main.tsx", "browser"),
    bundle("services/release.ts", output, "deno", swaps),
  ]);
  return await noticesOf([...server, ...app, fileURLToPath(import.meta.resolve("@fontsource/fraunces/package.json"))]);
}
