import type { Reader, RecordOptions, Transaction } from "../../contracts/store.ts";

/** What names a record among its kind: one string, or several. */
type Id = string | readonly string[];

function escapePart(part: string): string {
  return part.includes("%") || part.includes("/") ? part.replaceAll("%", "%25").replaceAll("/", "%2F") : part;
}

/** A key or an index name from its parts. Different parts never give the same key, whatever they hold. */
export function keyOf(...parts: readonly string[]): string {
  return parts.map(escapePart).join("/");
}

/** The records of one kind. */
export interface Records<Value> {
  key(id: Id): string;
  get(reader: Reader, id: Id): Promise<Value | undefined>;
  put(tx: Transaction, id: Id, value: Value, expiresAt?: number): void;
  delete(tx: Transaction, id: Id): void;
}

/** Types the records whose keys start with `kind`, which is part of the stored format. */
export function records<Value>(kind: string, { cached }: Pick<RecordOptions, "cached"> = {}): Records<Value> {
  const prefix = keyOf(kind, "");
  const key = (id: Id): string => typeof id === "string" ? prefix + escapePart(id) : keyOf(kind, ...id);
  return {
    key,
    get: (reader, id) => reader.get<Value>(key(id), { cached }),
    put: (tx, id, value, expiresAt) => tx.put(key(id), value, { cached, expiresAt }),
    delete: (tx, id) => tx.delete(key(id)),
  };
}
