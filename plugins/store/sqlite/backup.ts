import { backup, DatabaseSync } from "node:sqlite";
import { messageOf } from "../../kit/errors.ts";

/** Copies a SQLite store as it stands at one moment to a new, private file. A server may be using it meanwhile. */
export async function backUp(path: string, target: string): Promise<void> {
  let db: DatabaseSync;
  try {
    db = new DatabaseSync(path, { readOnly: true, timeout: 5000 });
  } catch (cause) {
    throw new Error(`cannot open the store ${path}: ${messageOf(cause)}`, { cause });
  }
  try {
    // Not VACUUM INTO, which Deno allows only with every permission. In one step, or each commit would restart it.
    await backup(db, target, { rate: 2 ** 31 - 1 });
  } catch (cause) {
    throw new Error(`cannot copy ${path} to ${target}: ${messageOf(cause)}`, { cause });
  } finally {
    db.close();
  }
}
