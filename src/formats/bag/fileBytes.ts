import { readSync } from 'node:fs';

const PIECE_BYTES = 1 << 20;

/** Shorter than `length` at the end of the file. */
export function readAt(fd: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(fd, bytes, 0, length, position));
}

export function* piecesOf(fd: number, from = 0, to = Infinity): Generator<Buffer> {
  for (let position = from; position < to; position += PIECE_BYTES) {
    const piece = readAt(fd, position, Math.min(PIECE_BYTES, to - position));
    if (piece.length === 0) return;
    yield piece;
  }
}
