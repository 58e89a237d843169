// Every name but a stream's is `<partition>/<name>`. A group has acknowledged all entries up to `acked_id`, and all
// up to `read_id` but those in `pending`, a JSON array.
const TABLES = `
  CREATE TABLE records (key TEXT NOT NULL UNIQUE, version TEXT NOT NULL, expires_at INTEGER, json TEXT NOT NULL);
  CREATE INDEX records_by_expiry ON records (expires_at) WHERE expires_at IS NOT NULL;

  CREATE TABLE index_entries (
    name TEXT NOT NULL, member TEXT NOT NULL, score REAL NOT NULL, PRIMARY KEY (name, member)
  ) WITHOUT ROWID;
  CREATE INDEX index_entries_by_score ON index_entries (name, score, member);

  CREATE TABLE log_entries (id INTEGER PRIMARY KEY, log TEXT NOT NULL, position INTEGER NOT NULL, json TEXT NOT NULL);
  CREATE TABLE log_positions (
    log TEXT NOT NULL, position INTEGER NOT NULL, id INTEGER NOT NULL, PRIMARY KEY (log, position)
  ) WITHOUT ROWID;
  CREATE TABLE log_progress (indexed_id INTEGER NOT NULL);
  INSERT INTO log_progress VALUES (0);

  CREATE TABLE stream_entries (stream TEXT NOT NULL, id INTEGER NOT NULL, fields TEXT NOT NULL, UNIQUE (stream, id));
  CREATE TABLE stream_clock (last_id INTEGER NOT NULL);
  INSERT INTO stream_clock VALUES (0);
  CREATE TABLE stream_groups (
    stream TEXT NOT NULL, name TEXT NOT NULL, acked_id INTEGER NOT NULL, read_id INTEGER NOT NULL, pending TEXT NOT NULL,
    PRIMARY KEY (stream, name)
  ) WITHOUT ROWID;
`;

// `entries` is a JSON array of `[key, version, expires_at, value]`, or `[key]` for a deletion. They override `records`.
const JOURNAL = "CREATE TABLE record_journal (id INTEGER PRIMARY KEY, entries TEXT NOT NULL)";

// A row lists the ids of a log's entries from `position` on, as a JSON array.
const RUNS = `
  CREATE TABLE log_runs (
    log TEXT NOT NULL, position INTEGER NOT NULL, ids TEXT NOT NULL, PRIMARY KEY (log, position)
  ) WITHOUT ROWID;
  INSERT INTO log_runs SELECT log, position, json_array(id) FROM log_positions;
  DROP TABLE log_positions
`;

/** Each takes a file from the format of its position to the next. An empty file has format 0. */
export const MIGRATIONS: readonly string[] = [TABLES, `${JOURNAL}; ${RUNS}`];
