import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import readme from "./template/README.md" with { type: "text" };
import board from "./template/board.js" with { type: "text" };
import test from "./template/router.test.ts" with { type: "text" };
import router from "./template/router.ts" with { type: "text" };

const FILES = { "router.ts": router, "router.test.ts": test, "board.js": board, "README.md": readme };

/** How a new folder finds this program, and the words that run it from there. */
interface Installation {
  orrery: string;
  /** How to run its tests, in Markdown. */
  tests: string;
  /** What its deno.json needs so that "orrery" can be imported. */
  config?: object;
}

async function findInstallation(): Promise<Installation> {
  const main = Deno.mainModule;
  if (Deno.build.standalone) {
    return { orrery: Deno.execPath(), tests: "`npx deno test -A`, once Orrery's package is installed" };
  }
  if (main.includes("/node_modules/")) return { orrery: "npx orrery", tests: "`npx deno test -A`" };
  const deno = Deno.execPath().includes("node_modules") ? "npx -y deno" : "deno";
  const orrery = `${deno} task orrery`;
  const tasks = { orrery: `deno run -A ${JSON.stringify(fileURLToPath(main))}` };
  if (!main.endsWith("/services/main.ts")) {
    // A lone bundle has no types to check against.
    return { orrery, tests: `\`${deno} test -A --no-check\``, config: { tasks, imports: { orrery: main } } };
  }
  const checkout = new URL("../", main);
  const { imports, compilerOptions } = JSON.parse(await Deno.readTextFile(new URL("deno.json", checkout)));
  const own = { orrery: `${checkout}mod.ts`, zod: imports.zod };
  const scopes = { [checkout.href]: { ...imports, ...own } };
  const config = { tasks, compilerOptions: { lib: compilerOptions.lib }, imports: own, scopes };
  return { orrery, tests: `\`${deno} test -A\``, config };
}

/** Writes a folder with a working game, and says how to play it. */
export async function newGame(folder: string): Promise<void> {
  const name = basename(resolve(folder));
  if (existsSync(folder) && (Deno.statSync(folder).isFile || !Deno.readDirSync(folder).next().done)) {
    throw new Error(`${folder} exists already, and is not an empty folder`);
  }
  const { orrery, tests, config } = await findInstallation();
  const words: Record<string, string> = { "new-game": name, ORRERY: orrery, TESTS: tests };
  await Deno.mkdir(folder, { recursive: true });
  for (const [file, text] of Object.entries(FILES)) {
    await Deno.writeTextFile(join(folder, file), text.replace(/new-game|ORRERY|TESTS/g, (word) => words[word]));
  }
  if (config) await Deno.writeTextFile(join(folder, "deno.json"), `${JSON.stringify(config, null, 2)}\n`);
  console.log(`Wrote ${folder}. Play it:\n\n  cd ${folder}\n  ${orrery} dev router.ts\n`);
}
