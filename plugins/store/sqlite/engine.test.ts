import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { openTestStore } from "../../../tests/support/open-store.ts";
import { tempDir } from "../../../tests/support/tools.ts";
import { backUp } from "./backup.ts";
import { Database } from "./database.ts";

Deno.test("a file has one owner, who keeps it private", async () => {
  using dir = tempDir();
  const location = { url: `sqlite:${dir.path}/data/orrery.db` };
  {
    await using first = await openTestStore(location);
    await first.transact("p", (tx) => tx.put("k", 1));
    await assert.rejects(openTestStore(location), /data\/orrery.db: another Orrery process is using it/);
    for (const path of ["data", "data/orrery.db", "data/orrery.db-wal"]) {
      assert.equal(Deno.statSync(`${dir.path}/${path}`).mode & 0o077, 0, path);
    }
  }
  await using second = await openTestStore(location);
  assert.equal(await second.read("p").get("k"), 1);
});

Deno.test("a newer format, or another program's file, is refused untouched", async () => {
  using dir = tempDir();
  const cases = [["PRAGMA user_version = 99", /store format 99.*upgrade/], [
    "CREATE TABLE t (a)",
    /not an Orrery store/,
  ]];
  for (const [at, [sql, message]] of cases.entries()) {
    const path = `${dir.path}/${at}.db`;
    const db = new DatabaseSync(path);
    db.exec(sql);
    db.close();
    const before = Deno.readFileSync(path);
    await assert.rejects(openTestStore({ url: `sqlite:${path}` }), message);
    assert.deepEqual(Deno.readFileSync(path), before);
  }
});

Deno.test("a group is all or nothing, also after SQLite has ended the open transaction by itself", () => {
  using dir = tempDir();
  const db = new Database(`${dir.path}/orrery.db`);
  db.run("ROLLBACK");
  const insertTwice = () => [1, 1].forEach((id) => db.run("INSERT INTO record_journal VALUES (?, '[]')", id));
  assert.throws(() => db.atomically(insertTwice), /UNIQUE/);
  assert.deepEqual(db.rows("SELECT * FROM record_journal"), []);
  db.close();
});

Deno.test("a backup that fails names both files", async () => {
  using dir = tempDir();
  Deno.writeTextFileSync(`${dir.path}/notes`, "not a store ".repeat(100));
  await assert.rejects(backUp(`${dir.path}/notes`, `${dir.path}/copy`), /notes to .*copy: file is not a database/);
});
