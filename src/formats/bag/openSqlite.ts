import { copyFileSync, existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sqlite, { type Database } from 'node-sqlite3-wasm';
import { salvageRows, type MessageRow } from './salvageRows.js';
import { toMilliseconds, type Storage } from './storage.js';

interface TopicRow {
  id: number;
  name: string;
  type: string;
  offered_qos_profiles?: string;
}

interface Survey {
  /** By topic id. */
  counts: Map<number, number>;
  start: number;
  end: number;
  isInOrder: boolean;
}

const timeOf = ({ timestamp }: MessageRow): number => toMilliseconds(BigInt(timestamp));

function* rowsOf<Row>(database: Database, query: string): Generator<Row> {
  const statement = database.prepare(query);
  try {
    yield* statement.iterate() as Iterable<Row>;
  } finally {
    statement.finalize();
  }
}

/** Bags from before Iron have none. */
function schemasOf(database: Database): Map<string, string> {
  const query = `SELECT topic_type AS type, encoded_message_definition AS text
    FROM message_definitions WHERE encoding = 'ros2msg'`;
  try {
    const rows = [...rowsOf<{ type: string; text: string }>(database, query)];
    return new Map(rows.map(({ type, text }) => [type, text]));
  } catch {
    return new Map();
  }
}

function survey(rows: Iterable<MessageRow>): Survey {
  const counts = new Map<number, number>();
  let [start, end, isInOrder] = [Infinity, -Infinity, true];
  for (const row of rows) {
    const time = timeOf(row);
    counts.set(row.topic_id, (counts.get(row.topic_id) ?? 0) + 1);
    isInOrder &&= time >= end;
    [start, end] = [Math.min(start, time), Math.max(end, time)];
  }
  return { counts, start, end, isInOrder };
}

function surveyIfWhole(database: Database): Survey | undefined {
  try {
    return survey(rowsOf(database, 'SELECT topic_id, timestamp FROM messages'));
  } catch {
    return undefined;
  }
}

function readStorage(database: Database, fd: number): Omit<Storage, 'close'> {
  // The first lets it read a write-ahead log, and the second a file that is cut short.
  database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA writable_schema = ON');
  const schemas = schemasOf(database);
  const topics = [...rowsOf<TopicRow>(database, 'SELECT * FROM topics')];
  const whole = surveyIfWhole(database);
  const { counts, start, end, isInOrder } = whole ?? survey(salvageRows(fd));

  return {
    topics: topics.map(({ id, name, type, offered_qos_profiles: qosYaml = '' }) => ({
      name,
      type,
      count: counts.get(id) ?? 0,
      qosYaml,
      schema: schemas.get(type) ?? '',
    })),
    start,
    end,
    isWhole: whole !== undefined,
    *messages(names) {
      const wanted = topics.filter(({ name }) => names.includes(name));
      const query = `SELECT topic_id, timestamp, data FROM messages
        WHERE topic_id IN (${wanted.map(({ id }) => Number(id)).join()}) ${isInOrder ? '' : 'ORDER BY timestamp'}`;
      for (const row of whole ? rowsOf<MessageRow>(database, query) : salvageRows(fd)) {
        const topic = wanted.find(({ id }) => id === row.topic_id);
        if (topic) yield { topic: topic.name, time: timeOf(row), bytes: row.data };
      }
    },
  };
}

/** SQLite writes beside a file even to read it, so it is given a link in a folder of our own. */
export function openSqlite(fd: number, path: string): Storage {
  const folder = mkdtempSync(join(tmpdir(), 'safety-bag-'));
  const link = join(folder, 'bag.db3');
  let database: Database | undefined;
  function close(): void {
    if (database?.isOpen) database.close();
    rmSync(folder, { recursive: true, force: true });
  }
  try {
    symlinkSync(`/proc/self/fd/${fd}`, link);
    // A recorder that was killed leaves its last messages there.
    if (existsSync(`${path}-wal`)) copyFileSync(`${path}-wal`, `${link}-wal`);
    database = new sqlite.Database(link, { readOnly: true });
    return { ...readStorage(database, fd), close };
  } catch (error) {
    close();
    throw error;
  }
}
