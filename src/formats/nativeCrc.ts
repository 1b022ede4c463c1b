// The build puts this in place of @foxglove/crc, with which @mcap/core sums every byte twice. Without V8's
// optimiser, as in `run`, that library makes about 8 bytes of garbage for each byte that it reads.
import { crc32 } from 'node:zlib';

export { crc32 };

/** A running sum is the inverse of the finished one. */
export const crc32Final = (running: number): number => ~running >>> 0;
export const crc32Init = (): number => ~0;

export const crc32Update = (running: number, data: NodeJS.ArrayBufferView): number =>
  // Given no bytes, zlib may start afresh.
  data.byteLength === 0 ? running : ~crc32(data, crc32Final(running));
