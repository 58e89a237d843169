import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { SERVICE_NAMES } from "../../services/host/topology.ts";
import { inCheckout } from "../support/process.ts";

const read = (path) => Deno.readTextFileSync(inCheckout(path));
const namesIn = (folder) => readdirSync(inCheckout(folder)).filter((name) => !name.startsWith(".")).sort();
const missing = (paths) => paths.filter((path) => !existsSync(inCheckout(path)));

Deno.test("the root holds the project's folders and files, and else only dotfiles", () => {
  // A reader's own files may lie there too, as the README suggests.
  const { stdout } = new Deno.Command("git", { args: ["ls-files"], cwd: inCheckout(".") }).outputSync();
  const tracked = new TextDecoder().decode(stdout).match(/^[^./][^/\n]*/gm);
  const present = () => namesIn(".").filter((name) => !/^(dist|node_modules|.*\.tgz)$/.test(name));
  assert.deepEqual([...new Set(tracked ?? present())].sort(), [
    "LICENSE",
    "README.md",
    "contracts",
    "deno.json",
    "deno.lock",
    "docs",
    "mod.ts",
    "package.json",
    "plugins",
    "scripts",
    "services",
    "tests",
  ]);
});

Deno.test("the public API is nothing but re-exports", () => {
  const rest = read("mod.ts").replace(/^\/\*\*.*?\*\//s, "").replace(
    /^export (type )?(\*|\{[^}]*\}) from ".*";$/gm,
    "",
  );
  assert.equal(rest.trim(), "");
});

Deno.test("every plugin is a folder with a mod.ts, and every game one with a router.ts", () => {
  const plugins = namesIn("plugins").filter((name) => name !== "kit");
  const games = namesIn("plugins/games").filter((name) => !/^(mod|.*\.test)\.ts$/.test(name));
  assert.deepEqual(missing(plugins.map((name) => `plugins/${name}/mod.ts`)), []);
  assert.deepEqual(missing(games.map((name) => `plugins/games/${name}/router.ts`)), []);
});

Deno.test("every plugin is listed in one service's file, except those that each process has", () => {
  const listed = SERVICE_NAMES.flatMap((service) =>
    [...read(`services/${service}.ts`).matchAll(/"\.\.\/plugins\/([^/]+)\/mod\.ts"/g)].map(([, plugin]) => plugin)
  );
  assert.deepEqual([...listed, "kit", "store", "stream-consumer"].sort(), namesIn("plugins"));
});
