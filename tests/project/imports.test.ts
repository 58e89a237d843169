import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import ts from "typescript";
import { inCheckout } from "../support/process.ts";

function* sources(folder) {
  for (const { name, isDirectory } of Deno.readDirSync(inCheckout(folder))) {
    if (isDirectory) yield* sources(`${folder}/${name}`);
    else if (/\.(tsx?|js)$/.test(name) && !/\.test\.ts$/.test(name)) yield `${folder}/${name}`;
  }
}

/** What a file imports: paths in the checkout start with "/". */
function importsOf(file) {
  return ts.preProcessFile(Deno.readTextFileSync(inCheckout(file)), true, true).importedFiles
    .map(({ fileName }) => fileName)
    .map((target) => target.startsWith(".") ? join("/", dirname(file), target) : target);
}

function mayImport(file, target) {
  const [top, plugin, game] = file.split("/");
  const within = (...folders) => folders.some((folder) => target.startsWith(`/${folder}`));
  if (plugin === "games") {
    return target === "orrery" || within(game.includes(".") ? "plugins/games/" : `plugins/games/${game}/`);
  }
  if (target === "orrery") return top === "services";
  if (!target.startsWith("/")) return true;
  if (top === "contracts") return within("contracts/", "package.json");
  if (top === "plugins") return within("contracts/", "plugins/kit/", `plugins/${plugin}/`);
  return within("contracts/", "plugins/", "services/", "mod.ts");
}

Deno.test("imports run from services to plugins to contracts, and a game has only the public API", () => {
  const edges = ["contracts", "plugins", "services"].flatMap((top) => [...sources(top)])
    .flatMap((file) => importsOf(file).map((target) => [file, target]));
  const found = (from, to) => edges.some(([file, target]) => file === from && target === to);
  assert.ok(found("plugins/games/tic-tac-toe/router.ts", "orrery"));
  assert.ok(found("services/edition.ts", "/services/game.ts"));
  assert.ok(found("plugins/ratings/skill.ts", "openskill"), "a lazy import counts too");
  assert.deepEqual(edges.filter(([file, target]) => !mayImport(file, target)), []);
});
