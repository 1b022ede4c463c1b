import { createReadStream } from 'node:fs';
import { crc32 } from 'node:zlib';
import { MCAP_MAGIC, McapStreamReader, type McapTypes } from '@mcap/core';
import { UserError } from '../../config/userError.js';

const MAGIC = Buffer.from(MCAP_MAGIC);
/** The record that holds the data section's checksum. It stands just before the summary. */
const DATA_END_BYTES = 13;

export type McapRecord = McapTypes.TypedMcapRecord;

/** How a file ended. Whatever was delivered before that stands. */
export type McapEnding = 'whole' | 'cut short' | 'damaged';

/**
 * Hands over each record as it is read, so that `onRecord` can refuse a large foreign bag by throwing.
 * Once `hasEnough`, the rest is left unread, as if the file were cut short there.
 */
export async function readMcapRecords(
  path: string,
  onRecord: (record: McapRecord) => void,
  hasEnough: () => boolean,
): Promise<McapEnding> {
  const reader = new McapStreamReader();
  const pieces: Buffer[] = [];
  let [dataCrc, summaryStart] = [0, 0];

  for await (const piece of readPieces(path)) {
    if (
      pieces.push(piece) === 1 &&
      !MAGIC.subarray(0, piece.length).equals(piece.subarray(0, MAGIC.length))
    ) {
      throw new UserError(`${path} is not an incident: it is not an MCAP file`);
    }
    if (reader.done()) return 'damaged';
    reader.append(piece);
    for (;;) {
      let record: McapRecord | undefined;
      try {
        record = reader.nextRecord();
      } catch {
        return 'damaged';
      }
      if (!record) break;
      if (record.type === 'DataEnd') dataCrc = record.dataSectionCrc;
      if (record.type === 'Footer') summaryStart = Number(record.summaryStart);
      onRecord(record);
      if (hasEnough()) return 'cut short';
    }
  }

  if (pieces.length === 0) throw new UserError(`${path} is not an incident: it is empty`);
  const bytes = Buffer.concat(pieces);
  if (!reader.done())
    return bytes.length > MAGIC.length && bytes.subarray(-MAGIC.length).equals(MAGIC)
      ? 'damaged'
      : 'cut short';
  // The library checks chunks only, and the causes and budgets are outside them.
  return dataCrc === 0 || dataCrc === crc32(bytes.subarray(0, summaryStart - DATA_END_BYTES))
    ? 'whole'
    : 'damaged';
}

async function* readPieces(path: string): AsyncGenerator<Buffer> {
  try {
    yield* createReadStream(path) as AsyncIterable<Buffer>;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new UserError(
      `cannot read ${path}: ${code === 'ENOENT' ? 'no such file or folder' : message}`,
    );
  }
}
