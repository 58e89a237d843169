import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";

/** What `deno info --json` says of a module's imports. `npmPackages` is the whole lock file. */
export interface ModuleGraph {
  modules: Array<{ npmPackage?: string }>;
  npmPackages: Record<string, Package>;
}

interface Package {
  name: string;
  version: string;
  dependencies: string[];
  localPath: string;
}

const HEAD = `Orrery embeds the packages below, or packages that depend on them. Each is under its own licence.
A binary also holds the Deno runtime, whose licence and sources are at https://github.com/denoland/deno.`;

/** The packages that are imported, and all that those depend on. */
function packagesIn({ modules, npmPackages }: ModuleGraph): Package[] {
  const ids = new Set(modules.flatMap(({ npmPackage }) => npmPackage ?? []));
  for (const id of ids) npmPackages[id].dependencies.forEach((dependency) => ids.add(dependency));
  return [...ids].map((id) => npmPackages[id]).filter(({ name }) => !name.startsWith("@types/"));
}

async function noticeOf({ name, version, localPath }: Package): Promise<{ title: string; text: string }> {
  const read = async (file: string): Promise<string> =>
    (await readFile(join(localPath, file), "utf8")).replaceAll("\r\n", "\n").trim();
  const files = (await readdir(localPath, { withFileTypes: true }))
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name)).map(({ name }) => name);
  const { license = "no licence stated" } = JSON.parse(await read("package.json"));
  const text = (await Promise.all(files.sort().map(read))).join("\n\n");
  if (!text) console.error(`${name} comes without the text of its licence (${license})`);
  return { title: `${name} ${version} (${license})`, text };
}

/** The licence notices of every package in these graphs. Packages with the same text share it. */
export async function noticesOf(graphs: ModuleGraph[]): Promise<string> {
  const notices = await Promise.all(graphs.flatMap(packagesIn).map(noticeOf));
  const sections = [...Map.groupBy(notices, ({ text }) => text)].map(([text, sharing]) =>
    `${[...new Set(sharing.map(({ title }) => title))].sort().join("\n")}\n\n${text}`
  );
  return `${[HEAD, ...sections.sort()].join(`\n\n${"=".repeat(80)}\n\n`)}\n`;
}
