import type { Page, PageQuery } from "../../contracts/paging.ts";
import type { Reader } from "../../contracts/store.ts";
import { batchesOf } from "../kit/batches.ts";
import { pageIndex } from "../kit/paging.ts";
import type { Records } from "../kit/records.ts";

/** How many entries of an index are read at a time. */
export const BATCH = 256;

/** The score that lists a record newest first. Every index is read upwards, so ties sort by id. */
export const newestFirst = (createdAt: number): number => -createdAt;

/** Every record that an index lists, as the transaction has left it so far. */
export async function loadAll<Value>(reader: Reader, index: string, kind: Records<Value>): Promise<Value[]> {
  const found: Array<Value | undefined> = [];
  for await (const ids of batchesOf(reader, index, { limit: BATCH })) {
    found.push(...await Promise.all(ids.map((id) => kind.get(reader, id))));
  }
  return found.filter((value) => value !== undefined);
}

/** One page of the records that an index lists, each as `show` gives it; undefined leaves one out. */
export function pageRecords<Value, Item>(
  reader: Reader,
  query: PageQuery & { status?: string },
  index: string,
  kind: Records<Value>,
  show: (value: Value) => Item | undefined | Promise<Item | undefined>,
): Promise<Page<Item>> {
  return pageIndex(reader, query, {
    index,
    ascending: true,
    filters: query.status,
    async load({ member }) {
      const value = await kind.get(reader, member);
      return value === undefined ? undefined : await show(value);
    },
  });
}
