import type { Buffer } from "node:buffer";
import type { StreamEntry } from "../../../contracts/stream.ts";
import { isBinaryField } from "../../kit/streams.ts";

/** An entry as Redis sends it. One that was deleted while pending has no fields. */
export type RawEntry = [id: Buffer, fields: Buffer[] | null] | null;

/** The reply of XREAD or XREADGROUP for one stream. */
export type RawRead = Array<[stream: Buffer, entries: RawEntry[]]> | null;

export function toEntries(raw: RawEntry[]): StreamEntry[] {
  return raw.flatMap((entry) => {
    if (!entry?.[1]) return [];
    const fields: Array<[string, string | Uint8Array]> = [];
    for (let at = 0; at < entry[1].length; at += 2) {
      const [name, value] = [entry[1][at].toString(), entry[1][at + 1]];
      fields.push([name, isBinaryField(name) ? new Uint8Array(value) : value.toString()]);
    }
    return [{ id: entry[0].toString(), fields: Object.fromEntries(fields) }];
  });
}

/** The lowest id above `id`. */
export function nextId(id: string): string {
  const [ms, counter] = id.split("-");
  return `${ms}-${BigInt(counter) + 1n}`;
}
