import { z } from "zod";
import { messageOf } from "../kit/errors.ts";
import { randomText } from "../kit/ids.ts";
import { describeIssue } from "../kit/validation.ts";
import { checkFormat, type Engine, FORMAT_VERSION, VERSION_LENGTH, type Write } from "./engine.ts";
import { StoreItem } from "./transfer.ts";

// An export is JSON lines: a header, the items, and a last line that counts them, so that a cut-off file is noticed.

const Header = z.object({ kind: z.literal("orrery-export"), format: z.int() });
const Line = z.discriminatedUnion("kind", [StoreItem, z.object({ kind: z.literal("end"), items: z.int() })]);
const BATCH = 500;

async function requireStopped({ transfer }: Engine): Promise<void> {
  if (await transfer.otherNodes() > 0) throw new Error("Orrery is running on this store: stop every node first");
}

/** Writes a stopped deployment's data to `file`, and gives the number of items. */
export async function exportStore(engine: Engine, file: Deno.FsFile): Promise<number> {
  await requireStopped(engine);
  const lines = [JSON.stringify({ kind: "orrery-export", format: FORMAT_VERSION })];
  const flush = async (): Promise<void> => {
    const bytes = new TextEncoder().encode(`${lines.splice(0).join("\n")}\n`);
    for (let at = 0; at < bytes.length;) at += await file.write(bytes.subarray(at));
  };
  let items = 0;
  for await (const item of engine.transfer.dump()) {
    items++;
    if (lines.push(JSON.stringify(item)) >= BATCH) await flush();
  }
  lines.push(JSON.stringify({ kind: "end", items }));
  await flush();
  return items;
}

function parseLine<T>(schema: z.ZodType<T>, text: string): T {
  const parsed = schema.safeParse(JSON.parse(text));
  if (!parsed.success) throw new Error(describeIssue(parsed.error.issues[0], "the line"));
  return parsed.data;
}

/** Not `node:readline`, which also breaks at U+2028: JSON may hold that unescaped. */
async function* linesOf(path: string): AsyncIterable<string> {
  let rest = "";
  const decoder = new TextDecoder("utf-8", { fatal: true });
  for await (const bytes of (await Deno.open(path)).readable) {
    let lines: string[];
    try {
      lines = decoder.decode(bytes, { stream: true }).split("\n");
    } catch (cause) {
      throw new Error(`${path} is not an Orrery export in UTF-8`, { cause });
    }
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    yield* lines;
  }
  yield rest;
}

async function* readItems(path: string): AsyncIterable<StoreItem> {
  let [number, items, headed, ended] = [0, 0, false, false];
  for await (const raw of linesOf(path)) {
    number++;
    const text = raw.trim();
    if (text === "") continue;
    let line: z.infer<typeof Line> | z.infer<typeof Header>;
    try {
      line = headed ? parseLine(Line, text) : parseLine(Header, text);
    } catch (cause) {
      throw new Error(
        headed ? `${path}, line ${number}: ${messageOf(cause)}` : `${path} is not an Orrery export in UTF-8`,
        { cause },
      );
    }
    headed = true;
    ended = line.kind === "end" && line.items === items;
    if (line.kind === "orrery-export") checkFormat(line.format, path);
    else if (line.kind !== "end") {
      items++;
      yield line;
    }
  }
  if (!ended) throw new Error(`${path} is incomplete: its last line does not count the ${items} items before it`);
}

function writeFor(item: Extract<StoreItem, { partition: string }>): Write {
  if (item.kind === "record") return { op: "put", key: item.name, json: item.json, expiresAt: item.expires_at_ms };
  if (item.kind === "index") return { op: "index", index: item.name, member: item.member, score: item.score };
  return { op: "append", log: item.name, position: item.position, json: item.json };
}

async function restore(engine: Engine, items: StoreItem[]): Promise<void> {
  const inPartitions = items.filter((item) => "partition" in item);
  for (const [partition, some] of Map.groupBy(inPartitions, (item) => item.partition)) {
    await engine.commit({
      partition,
      version: randomText(VERSION_LENGTH),
      checks: [],
      writes: some.map(writeFor),
      broadcasts: [],
    });
  }
  await engine.transfer.restore(items.filter((item) => "stream" in item));
}

/** Fills an empty store from an export, which is checked whole before anything is written. Gives the item count. */
export async function importStore(engine: Engine, path: string): Promise<number> {
  await requireStopped(engine);
  for await (const _ of engine.transfer.dump()) throw new Error("the store is not empty: import into a new one");
  let items = 0;
  for await (const _ of readItems(path)) items++;
  const batch: StoreItem[] = [];
  try {
    for await (const item of readItems(path)) if (batch.push(item) === BATCH) await restore(engine, batch.splice(0));
    await restore(engine, batch);
  } catch (cause) {
    const why = messageOf(cause instanceof Error && cause.cause || cause);
    throw new Error(`the import stopped halfway, so empty the store before trying again: ${why}`, { cause });
  }
  return items;
}
