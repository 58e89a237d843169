import { Buffer } from "node:buffer";
import { z } from "zod";
import type { Page, PageQuery } from "../../contracts/paging.ts";
import type { IndexEntry, Reader, ScoreBounds } from "../../contracts/store.ts";
import { invalidRequest } from "./errors.ts";

/** How many entries one page may look at, so that a filter which matches nothing still answers quickly. */
const MAX_SCANNED = 1000;

/** An opaque page token that holds `position`. */
export function encodeToken(position: unknown): string {
  return Buffer.from(JSON.stringify(position)).toString("base64url");
}

/** The position in a page token, or a 400. */
export function decodeToken<Position>(token: string, schema: z.ZodType<Position>): Position {
  try {
    return schema.parse(JSON.parse(Buffer.from(token, "base64url").toString()));
  } catch {
    throw invalidRequest("page_token is not one that this list gave");
  }
}

/** Which stretch of an index is listed, and how. */
export interface Listing<Item> extends ScoreBounds {
  index: string;
  /** Lowest score first. Lists are newest, or highest, first without it. */
  ascending?: boolean;
  /** The item for an entry; undefined leaves it out. */
  load(entry: IndexEntry): Item | undefined | Promise<Item | undefined>;
}

/** Up to `size` items behind `after`, and the position to go on from if the list may have more. */
export async function scanIndex<Item>(
  reader: Reader,
  { index, min, max, ascending, load }: Listing<Item>,
  size: number,
  after?: IndexEntry,
): Promise<{ items: Item[]; next?: IndexEntry }> {
  const items: Item[] = [];
  // One item beyond the page is looked for, so that the last page has no token.
  for (let scanned = 0, limit = size + 1; scanned < MAX_SCANNED; scanned += limit, limit = Math.max(limit, 100)) {
    const entries = await reader.range(index, { min, max, after, limit, reverse: !ascending });
    const loaded = await Promise.all(entries.map((entry) => load(entry)));
    for (const [at, item] of loaded.entries()) {
      if (item !== undefined && items.length === size) return { items, next: after };
      if (item !== undefined) items.push(item);
      after = entries[at];
    }
    if (entries.length < limit) return { items };
  }
  return { items, next: after };
}

/** A reader on which each index also holds the entries of `other`, so that two can be paged as one list. */
export function mergedWith(reader: Reader, other: string): Reader {
  return {
    ...reader,
    async range(index, query) {
      const both = await Promise.all([reader.range(index, query), reader.range(other, query)]);
      const entries = both.flat().sort((a, b) => a.score - b.score || (a.member < b.member ? -1 : 1));
      return (query.reverse ? entries.reverse() : entries).slice(0, query.limit);
    },
  };
}

const IndexToken = z.tuple([z.number(), z.string(), z.string()]);

/** One page of an index. A token is refused under any `filters` but those that it was given with. */
export async function pageIndex<Item>(
  reader: Reader,
  { page_size, page_token }: PageQuery,
  listing: Listing<Item> & { filters?: unknown },
): Promise<Page<Item>> {
  const filters = JSON.stringify(listing.filters) ?? "";
  let after: IndexEntry | undefined;
  if (page_token) {
    const [score, member, given] = decodeToken(page_token, IndexToken);
    if (given !== filters) throw invalidRequest("page_token was given with other filters");
    after = { score, member };
  }
  const { items, next } = await scanIndex(reader, listing, page_size, after);
  return next ? { items, next_page_token: encodeToken([next.score, next.member, filters]) } : { items };
}

/** One page of a log that has `length` entries, newest first. */
export async function pageLog<Item>(
  reader: Reader,
  { page_size, page_token }: PageQuery,
  log: string,
  length: number,
): Promise<Page<Item>> {
  const end = page_token ? Math.min(decodeToken(page_token, z.int().min(0)), length) : length;
  const from = Math.max(0, end - page_size);
  const items = (await reader.readLog<Item>(log, from, end - from)).reverse();
  return from > 0 ? { items, next_page_token: encodeToken(from) } : { items };
}
