import { fstatSync } from 'node:fs';
import { MCAP_MAGIC, Opcode } from '@mcap/core';
import { unzstdPieces } from './decompress.js';
import { piecesOf, readAt } from './fileBytes.js';

/** A record's opcode and length. */
const PREFIX_BYTES = 9;
/** Where a chunk has the length of its compression's name, after its times, size and checksum. */
const COMPRESSION_AT = PREFIX_BYTES + 28;
const MAX_HEADER_BYTES = 64;

/** Where the chunk begins in which an MCAP file ends, if it does. */
function findCutChunk(fd: number): number | undefined {
  const { size } = fstatSync(fd);
  for (let at: number = MCAP_MAGIC.length; at + MAX_HEADER_BYTES <= size;) {
    const prefix = readAt(fd, at, PREFIX_BYTES);
    // A crash can leave zeros, which would take long to step through.
    if (prefix[0] === 0) return undefined;
    const next = at + PREFIX_BYTES + Number(prefix.readBigUInt64LE(1));
    if (next > size) return prefix[0] === Opcode.CHUNK ? at : undefined;
    at = next;
  }
  return undefined;
}

/** The file, with what is left of that chunk unwrapped. A chunk can hold many seconds of small topics. */
export function* piecesWithSalvage(fd: number): Generator<Uint8Array> {
  const cutChunk = findCutChunk(fd);
  yield* piecesOf(fd, 0, cutChunk);
  if (cutChunk === undefined) return;
  const header = readAt(fd, cutChunk, MAX_HEADER_BYTES);
  const nameEnd = COMPRESSION_AT + 4 + header.readUInt32LE(COMPRESSION_AT);
  const compression = header.toString('latin1', COMPRESSION_AT + 4, nameEnd);
  const records = piecesOf(fd, cutChunk + nameEnd + 8);
  if (compression === '') yield* records;
  if (compression === 'zstd') yield* unzstdPieces(records);
}
