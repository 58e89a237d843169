import { chmod, copyFile, mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { newProgram, runProgram } from "../../services/cli/terminal.ts";
import { bundle, bundleProgram, given, source } from "./bundle.ts";
import { emitDeclarations } from "./declarations.ts";

async function build(folder?: string): Promise<void> {
  const dist = folder ? given(folder) : source("dist");
  // Only in our own folder: another may have a `types` of its owner's.
  if (!folder) await rm(join(dist, "types"), { recursive: true, force: true });
  await mkdir(dist, { recursive: true });
  const launcher = join(dist, "launcher.cjs");
  await Promise.all([
    bundleProgram(join(dist, "orrery.js")).then((notices) => writeFile(join(dist, "orrery-notices.txt"), notices)),
    // Node cannot load the server, so it gets the public API alone: enough for a router's tests.
    bundle("mod.ts", join(dist, "api.js"), "deno"),
    bundle("contracts/client/mod.ts", join(dist, "client.js"), "browser"),
    emitDeclarations(join(dist, "types")),
    copyFile(source("scripts/build/launcher.cjs"), launcher).then(() => chmod(launcher, 0o755)),
  ]);
  console.error(`Built ${dist}`);
}

const program = newProgram("deno task build")
  .description("Makes all that the package ships: the bundles, their types and their licence notices")
  .argument("[folder]", "where they go; dist unless given")
  .action(build);

Deno.exit(await runProgram(program, Deno.args));
