import type { IndexEntry, RangeQuery, Reader } from "../../contracts/store.ts";

/** The members of an index, `limit` at a time and never none. Entries may be removed along the way. */
export async function* batchesOf(reader: Reader, index: string, query: RangeQuery): AsyncGenerator<string[]> {
  let after: IndexEntry | undefined = query.after;
  do {
    const entries: IndexEntry[] = await reader.range(index, { ...query, after });
    if (entries.length > 0) yield entries.map(({ member }) => member);
    after = entries.at(query.limit - 1);
  } while (after);
}
