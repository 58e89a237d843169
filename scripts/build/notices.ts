import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";

const HEAD = `Orrery embeds code or data of the packages below, each under its own licence.
A binary also holds the Deno runtime, whose licence and sources are at https://github.com/denoland/deno.`;

/** The folder of the package in Deno's cache that a file belongs to, if it is of one. */
export function packageFolderOf(file: string): string | undefined {
  return /^.*[\\/]npm[\\/].*[\\/]\d+\.\d+\.\d+[^\\/]*(?=[\\/])/.exec(file)?.[0];
}

async function noticeOf(folder: string): Promise<{ title: string; text: string }> {
  const read = async (file: string): Promise<string> =>
    (await readFile(join(folder, file), "utf8")).replaceAll("\r\n", "\n").trim();
  const files = (await readdir(folder, { withFileTypes: true }))
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name)).map(({ name }) => name);
  const { name, version, license = "no licence stated" } = JSON.parse(await read("package.json"));
  const text = (await Promise.all(files.sort().map(read))).join("\n\n");
  if (!text) console.error(`${name} comes without the text of its licence (${license})`);
  return { title: `${name} ${version} (${license})`, text };
}

/** The licence notices of the packages that these files belong to. Packages with the same text share it. */
export async function noticesOf(files: string[]): Promise<string> {
  const folders = new Set(files.flatMap((file) => packageFolderOf(file) ?? []));
  const notices = await Promise.all([...folders].map(noticeOf));
  const sections = [...Map.groupBy(notices, ({ text }) => text)].map(([text, sharing]) =>
    `${[...new Set(sharing.map(({ title }) => title))].sort().join("\n")}\n\n${text}`
  );
  return `${[HEAD, ...sections.sort()].join(`\n\n${"=".repeat(80)}\n\n`)}\n`;
}
