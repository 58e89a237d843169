import { Buffer } from "node:buffer";
import type { z } from "zod";
import type { Transaction } from "../../contracts/store.ts";
import type { Stream, StreamFields } from "../../contracts/stream.ts";
import { currentTrace } from "./tracing.ts";

/** Appends an entry as part of `tx`, with the current trace. Numbers and booleans become text; unset fields drop out. */
export function emit<Schema extends z.ZodType<object>>(
  tx: Transaction,
  stream: Stream<Schema>,
  entry: z.output<Schema>,
): void {
  const fields: StreamFields = stream.traced === false ? {} : { ...currentTrace() };
  for (const [name, value] of Object.entries(entry)) {
    if (value !== undefined) fields[name] = value instanceof Uint8Array ? value : String(value);
  }
  tx.emit(stream.name, fields, stream.maxLen);
}

/** When an entry was appended, from its id. */
export function entryTime(id: string): number {
  return Number.parseInt(id, 10);
}

/** Orders entry ids. */
export function compareIds(a: string, b: string): number {
  const [[aMs, aCounter], [bMs, bCounter]] = [a, b].map((id) => id.split("-").map(Number));
  return aMs - bMs || aCounter - bCounter;
}

/** Whether an entry comes after the last one that was applied, if there is one. */
export function isNewEntry(id: string, lastId: string | undefined): boolean {
  return lastId === undefined || compareIds(id, lastId) > 0;
}

/** Whether a field holds bytes rather than text. */
export function isBinaryField(name: string): boolean {
  return name.endsWith("_bytes");
}

/** Fields as JSON can hold them: the binary ones in base64. */
export function fieldsToText(fields: StreamFields): Record<string, string> {
  return Object.fromEntries(
    Object.entries(fields).map((
      [name, value],
    ) => [name, isBinaryField(name) ? Buffer.from(value).toString("base64") : String(value)]),
  );
}

/** The reverse of `fieldsToText`. */
export function fieldsFromText(fields: Record<string, string>): StreamFields {
  return Object.fromEntries(
    Object.entries(fields).map((
      [name, text],
    ) => [name, isBinaryField(name) ? new Uint8Array(Buffer.from(text, "base64")) : text]),
  );
}
