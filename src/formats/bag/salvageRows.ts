/**
 * SQLite puts the upper pages of a table after its first megabytes of rows, so it may find no row at all
 * in a file that is cut short. This reads the rows' own pages: https://www.sqlite.org/fileformat2.html
 */
import { readAt } from './fileBytes.js';

export interface MessageRow {
  topic_id: number;
  timestamp: number | bigint;
  data: Uint8Array;
}

const TABLE_LEAF = 13;
/** By serial type. 8 and 9 stand for the values 0 and 1. */
const INTEGER_BYTES = [undefined, 1, 2, 3, 4, 6, 8, undefined, 0, 0];

function varintsAt(bytes: Buffer, start: number, count: number): { values: number[]; end: number } {
  const values: number[] = [];
  let end = start;
  for (let value = 0; values.length < count && end < bytes.length;) {
    const byte = bytes.readUInt8(end++);
    value = value * 128 + (byte & 127);
    if (byte >= 128) continue;
    values.push(value);
    value = 0;
  }
  return { values, end };
}

/** Undefined for a row of any table but `messages`, whose columns are id, two integers and a blob. */
function toRow(record: Buffer): MessageRow | undefined {
  const { values, end } = varintsAt(record, 0, 5);
  const [headerSize, id, topic = 0, time = 0, data = 0] = values;
  if (headerSize !== end || id !== 0 || data < 12 || data % 2 === 1) return undefined;
  let at = end;
  const [topicId, timestamp] = [topic, time].map((serialType) => {
    const size = INTEGER_BYTES[serialType];
    if (size === undefined) return undefined;
    return size ? BigInt(`0x${record.toString('hex', at, (at += size))}`) : BigInt(serialType - 8);
  });
  if (topicId === undefined || timestamp === undefined) return undefined;
  return { topic_id: Number(topicId), timestamp, data: record.subarray(at) };
}

/** The rows of `messages` in the order of the file, but for those that are incomplete. */
export function* salvageRows(fd: number): Generator<MessageRow> {
  const sizeCode = readAt(fd, 16, 2).readUInt16BE();
  const pageSize = sizeCode === 1 ? 65536 : sizeCode;
  const pageAt = (number: number): Buffer => readAt(fd, (number - 1) * pageSize, pageSize);

  function bytesInLeaf(size: number): number {
    const [least, most] = [Math.floor(((pageSize - 12) * 32) / 255) - 23, pageSize - 35];
    const fitting = least + ((size - least) % (pageSize - 4));
    return size <= most ? size : fitting <= most ? fitting : least;
  }

  function recordAt(leaf: Buffer, start: number, size: number): Buffer | undefined {
    const end = start + bytesInLeaf(size);
    const parts = [leaf.subarray(start, end)];
    let pointer = leaf.subarray(end);
    for (let left = size - (end - start); left > 0; left -= pageSize - 4) {
      pointer = pageAt(pointer.readUInt32BE() || 2 ** 32);
      if (pointer.length < pageSize) return undefined;
      parts.push(pointer.subarray(4));
    }
    return Buffer.concat(parts, size);
  }

  let lastId = 0;
  for (let number = 2, page; (page = pageAt(number)).length === pageSize; number++) {
    if (page[0] !== TABLE_LEAF) continue;
    for (let cell = 0; cell < page.readUInt16BE(3); cell++) {
      const { values, end } = varintsAt(page, page.readUInt16BE(8 + 2 * cell), 2);
      const [size = 0, id = 0] = values;
      const record = recordAt(page, end, size);
      const row = record && toRow(record);
      if (!row || id <= lastId) continue;
      lastId = id;
      yield row;
    }
  }
}
