import { z } from "zod";

const place = { partition: z.string().regex(/^[\w.-]+$/), name: z.string() };
const entryId = z.string().regex(/^\d+-\d+$/);

const json = z.string().refine((text) => {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}, "must be JSON");

/** One piece of a store, in a form that belongs to neither engine. It is also a line of an export file. */
export const StoreItem = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("record"), ...place, json, expires_at_ms: z.int().optional() }),
  z.object({ kind: z.literal("index"), ...place, member: z.string().min(1), score: z.number() }),
  z.object({ kind: z.literal("log"), ...place, position: z.int(), json }),
  z.object({ kind: z.literal("entry"), stream: z.string(), id: entryId, fields: z.record(z.string(), z.string()) }),
  z.object({ kind: z.literal("group"), stream: z.string(), name: z.string(), acked_id: entryId }),
]);
export type StoreItem = z.infer<typeof StoreItem>;

/** The items that a commit cannot write, because entries keep their ids. */
export type StreamItem = Extract<StoreItem, { stream: string }>;

/** How an engine's whole content goes out and comes in, while nothing else uses it. */
export interface Transfer {
  /** Everything. A log's entries come in order, and so do a stream's, before its groups. */
  dump(): AsyncIterable<StoreItem> | Iterable<StoreItem>;
  restore(items: StreamItem[]): Promise<void>;
  /** How many other nodes are using the store. */
  otherNodes(): Promise<number>;
}
