import { statSync } from "node:fs";
import type { Command } from "commander";
import { systemClock } from "../../plugins/kit/clock.ts";
import { messageOf } from "../../plugins/kit/errors.ts";
import type { Engine } from "../../plugins/store/engine.ts";
import { exportStore, importStore } from "../../plugins/store/export-file.ts";
import { openStore, sqlitePathOf } from "../../plugins/store/mod.ts";
import { backUp } from "../../plugins/store/sqlite/backup.ts";
import { readEnvironment } from "../host/environment.ts";
import { type HostSettings, readHostSettings } from "../host/host-settings.ts";
import { createLogger } from "../host/logger.ts";
import { SettingsReader } from "../host/settings-reader.ts";
import { SERVICE_NAMES } from "../host/topology.ts";

async function storeSettings(): Promise<HostSettings["store"]> {
  const reader = new SettingsReader(await readEnvironment());
  const { store } = readHostSettings(reader, SERVICE_NAMES, "serve");
  reader.check();
  return store;
}

/** Opening a SQLite store would make it, and an empty copy would pass for a backup. */
async function existingStore(): Promise<HostSettings["store"]> {
  const store = await storeSettings();
  const path = sqlitePathOf(store.url);
  await (path && Deno.stat(path).catch((cause) => {
    throw new Error(`there is no store at ${path}: set ORRERY_DATA_DIR or ORRERY_STORE_URL`, { cause });
  }));
  return store;
}

async function withEngine<T>(store: HostSettings["store"], work: (engine: Engine) => Promise<T>): Promise<T> {
  const log = createLogger({ level: "warn", format: "text", write: console.error });
  const { engine } = await openStore({ ...store, clock: systemClock, log });
  try {
    return await work(engine);
  } finally {
    await engine.close();
  }
}

/** Has `fill` write a new file that only its owner can read. A file that is there stays; one that failed does not. */
async function intoNewFile<T>(path: string, fill: (file: Deno.FsFile) => T | Promise<T>): Promise<T> {
  using file = await Deno.open(path, { write: true, createNew: true, mode: 0o600 }).catch((cause) => {
    const why = cause instanceof Deno.errors.AlreadyExists ? "it exists already" : messageOf(cause);
    throw new Error(`cannot write ${path}: ${why}`, { cause });
  });
  try {
    const result = await fill(file);
    await file.sync();
    return result;
  } catch (error) {
    await Deno.remove(path);
    throw error;
  }
}

/** `backup`, `export` and `import`. */
export function addDataCommands(program: Command): void {
  program.command("backup")
    .description("make a consistent copy of a SQLite store, also while it serves")
    .argument("<file>", "the new file")
    .action(async (file: string) => {
      const path = sqlitePathOf((await existingStore()).url);
      if (!path) throw new Error("backup copies a SQLite store; for Redis, copy its own files or use export");
      await intoNewFile(file, () => backUp(path, file));
      console.log(`Copied ${path} to ${file}`);
    });

  program.command("export")
    .description("write a stopped deployment's data to a file that either engine can import")
    .argument("<file>", "the new file")
    .action(async (path: string) => {
      const store = await existingStore();
      const items = await withEngine(store, (engine) => intoNewFile(path, (file) => exportStore(engine, file)));
      console.log(`Exported ${items} items to ${path}`);
    });

  program.command("import")
    .description("fill an empty store from an export")
    .argument("<file>", "the export")
    .action(async (path: string) => {
      // Before the store is opened, which would leave an empty one behind.
      if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new Error(`cannot read ${path}: no such file`);
      const items = await withEngine(await storeSettings(), (engine) => importStore(engine, path));
      console.log(`Imported ${items} items from ${path}`);
    });
}
