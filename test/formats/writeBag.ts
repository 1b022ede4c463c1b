import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { MessageWriter } from '@foxglove/rosmsg2-serialization';
import { McapWriter, TempBuffer } from '@mcap/core';
import sqlite from 'node-sqlite3-wasm';
import { onTestFinished } from 'vitest';
import { loadDefinition } from '../../src/ros/loadDefinition.js';

export const START_MS = 1_770_000_000_000;

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'bag-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function sharedRecording(name, skip) {
  const path = resolve(import.meta.dirname, '../../../shared/recordings', name);
  if (!existsSync(path)) skip(`needs ${path}`);
  return path;
}

const uint = (value, size) => Buffer.from(new Uint32Array([value]).buffer, 0, size);

/** Valid frames of stored blocks, so that no compressor is needed. */
export function zstdFrame(bytes) {
  const parts = [Buffer.from('28b52ffd0038', 'hex')];
  for (let at = 0; at < bytes.length; at += 1000) {
    const block = bytes.subarray(at, at + 1000);
    parts.push(uint(block.length * 8 + Number(at + 1000 >= bytes.length), 3), block);
  }
  return Buffer.concat(parts);
}

export const lz4Frame = (bytes) =>
  Buffer.concat([
    Buffer.from('04224d18607073', 'hex'),
    uint(bytes.length + 2 ** 31, 4),
    bytes,
    uint(0, 4),
  ]);

/**
 * `topics` is { name: { type, schema?, qos? } }, and each message { topic, at, message or bytes },
 * with `at` in seconds.
 */
async function encode(topics, messages, pack = (bytes) => bytes) {
  const writers = {};
  const rows = [];
  for (const { topic, at, message, bytes } of messages) {
    if (!bytes) writers[topic] ??= new MessageWriter(await loadDefinition(topics[topic].type));
    const time = BigInt(START_MS) * 1_000_000n + BigInt(Math.round(at * 1e6)) * 1000n;
    rows.push({ topic, time, data: pack(bytes ?? writers[topic].writeMessage(message)) });
  }
  return rows;
}

export async function writeMcap(path, topics, messages, { pack, ...options } = {}) {
  const writable = new TempBuffer();
  const writer = new McapWriter({ writable, chunkSize: 2000, ...options });
  await writer.start({ profile: 'ros2', library: 'test' });
  const ids = {};
  for (const [topic, { type, schema = '', qos = '' }] of Object.entries(topics)) {
    const data = Buffer.from(schema);
    const schemaId = await writer.registerSchema({ name: type, encoding: 'ros2msg', data });
    const metadata = new Map([['offered_qos_profiles', qos]]);
    ids[topic] = await writer.registerChannel({
      topic,
      schemaId,
      messageEncoding: 'cdr',
      metadata,
    });
  }
  for (const { topic, time, data } of await encode(topics, messages, pack)) {
    const times = { logTime: time, publishTime: time };
    await writer.addMessage({ channelId: ids[topic], sequence: 0, data, ...times });
  }
  await writer.end();
  writeFileSync(path, writable.get());
  return path;
}

/** As Humble writes it: without definitions. `beforeClosing` sees what a crash would leave. */
export async function writeDb3(path, topics, messages, { pack, wal, beforeClosing } = {}) {
  const rows = await encode(topics, messages, pack);
  const database = new sqlite.Database(path);
  if (wal) database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL');
  database.exec(`BEGIN;
    CREATE TABLE topics(id INTEGER PRIMARY KEY, name, type, serialization_format, offered_qos_profiles);
    CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
    CREATE INDEX timestamp_idx ON messages (timestamp ASC)`);
  const names = Object.keys(topics);
  for (const [id, name] of names.entries()) {
    const { type, qos = '' } = topics[name];
    database.run(`INSERT INTO topics VALUES (?, ?, ?, 'cdr', ?)`, [id, name, type, qos]);
  }
  for (const { topic, time, data } of rows)
    database.run('INSERT INTO messages VALUES (NULL, ?, ?, ?)', [names.indexOf(topic), time, data]);
  database.exec('COMMIT');
  beforeClosing?.();
  database.close();
  return path;
}
