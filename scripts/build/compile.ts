import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { Argument, Option } from "commander";
import { readTextFile } from "../../plugins/kit/text-file.ts";
import { importRouter } from "../../plugins/matches/loading/router-file.ts";
import { newProgram, runProgram } from "../../services/cli/terminal.ts";
import { importPlugin } from "../../services/host/plugins.ts";
import { SERVICE_NAMES, type ServiceName } from "../../services/host/topology.ts";
import { bundleProgram, deno, given, inScratch, source, urlOf } from "./bundle.ts";
import { permissionsOf } from "./permissions.ts";

const TARGETS = [
  "x86_64-unknown-linux-gnu",
  "aarch64-unknown-linux-gnu",
  "x86_64-apple-darwin",
  "aarch64-apple-darwin",
  "x86_64-pc-windows-msvc",
];

interface Options {
  router?: string[];
  plugin?: string[];
  target?: string[];
  output: string;
  bots?: boolean;
}

/** The source of `services/edition.ts` for these services, routers and plugins. */
async function editionOf(services: ServiceName[], routers: string[], plugins: string[]): Promise<string> {
  const missing = [...routers, ...plugins].find((file) => !existsSync(file));
  if (missing) throw new Error(`there is no file ${missing}`);
  if (routers.length > 0 && !services.includes("game")) throw new Error("--router needs the game service");
  // What is wrong with one of them would otherwise show only when the binary starts.
  for (const router of routers) await importRouter(router);
  for (const plugin of plugins) await importPlugin(plugin);
  const boards = await Promise.all(routers.map(async (router, at) => {
    const board = join(dirname(router), "board.js");
    return existsSync(board) ? `[router${at}.name]: ${JSON.stringify(await readTextFile(board))},` : "";
  }));
  const imports = (kind: string, files: string[]): string =>
    files.map((file, at) => `import ${kind}${at} from "${urlOf(file)}";`).join("\n");
  const names = (kind: string, files: string[]): string => files.map((_, at) => `${kind}${at},`).join("");
  const loaders = services.map((name) => `${name}: () => import("${urlOf(source(`services/${name}.ts`))}")`);
  return `${imports("router", routers)}
    ${imports("plugin", plugins)}
    export const services = { ${loaders} };
    const games = { routers: [${names("router", routers)}], boards: { ${boards.join("")} } };
    export const builtIn = [{ name: "built-in-games", setup: () => games }, ${names("plugin", plugins)}];`;
}

async function compile(named: ServiceName[], options: Options): Promise<void> {
  const services = named.length > 0 ? [...new Set(named)] : SERVICE_NAMES;
  const whole = services.length === SERVICE_NAMES.length;
  const edition = await editionOf(services, (options.router ?? []).map(given), (options.plugin ?? []).map(given));
  const stem = join(given(options.output), ["orrery", ...whole ? [] : services].join("-"));
  const flags = ["--quiet", "--no-check", "--no-config", ...permissionsOf({ whole, bots: options.bots })];
  await inScratch(async (scratch) => {
    const notices = await bundleProgram(join(scratch, "orrery.js"), edition);
    await Deno.mkdir(dirname(stem), { recursive: true });
    await Deno.writeTextFile(`${stem}-notices.txt`, notices);
    for (const target of options.target?.includes("all") ? TARGETS : options.target ?? [undefined]) {
      const extension = (target ?? Deno.build.target).includes("windows") ? ".exe" : "";
      const output = `${stem}${target ? `-${target}` : ""}${extension}`;
      await deno(["compile", ...flags, ...target ? [`--target=${target}`] : [], "-o", output, "orrery.js"], scratch);
      console.log(output);
    }
  });
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const program = newProgram("deno task compile")
  .description("Makes a standalone binary that holds the named services, or all")
  .addArgument(new Argument("[service...]", "the services that it holds").choices(SERVICE_NAMES))
  .option("--router <file>", "build in a router, with the board.js beside it; may be repeated", collect)
  .option("--plugin <file>", "build in a plugin; may be repeated", collect)
  .addOption(
    new Option("--target <system...>", "the systems to compile for; this one unless given").choices([
      ...TARGETS,
      "all",
    ]),
  )
  .option("--bots", "allow it to run other programs, as `orrery match` and `orrery bot` do")
  .option("--output <folder>", "where the binaries and their licence notices go", source("dist/bin"))
  .action(compile);

Deno.exit(await runProgram(program, Deno.args));
