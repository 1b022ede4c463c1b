/** Holds a record's time and length. Records start at multiples of it, so a header never wraps. */
const HEADER = 16;
const FIRST_CAPACITY = 1024;

export interface RingLimits {
  /** It grows only to keep records from this time on. */
  keepFrom: (now: number) => number;
  /** It stops growing at this many records, or at this many bytes (a power of two). */
  maxRecords: number;
  maxBytes: number;
}

export interface RingCursor {
  /** The time of the next record; Infinity while there is none. */
  peek(): number;
  /** A copy of the record that `peek` announced. */
  take(): Buffer;
  /** Whether records that it should have read were pushed out first. */
  hasMissed(): boolean;
}

export interface Ring {
  push(time: number, bytes: Uint8Array): void;
  /** Reads from `time` on, including what is pushed later. */
  cursor(time: number): RingCursor;
}

const sizeOf = (length: number): number => HEADER + Math.ceil(length / HEADER) * HEADER;

const viewOf = ({ buffer, byteOffset, length }: Buffer): DataView =>
  new DataView(buffer, byteOffset, length);

/**
 * The latest messages of one topic, copied into one buffer. Holding the messages themselves would
 * age them into V8's old space, where they stay resident until a full collection.
 */
export function createRing({ keepFrom, maxRecords, maxBytes }: RingLimits): Ring {
  let buffer = Buffer.allocUnsafeSlow(FIRST_CAPACITY);
  // Buffer's own readers check their arguments, which makes garbage on each call.
  let headers = viewOf(buffer);
  // Positions count bytes since the first push, so they outlast wrapping and growing.
  let start = 0;
  let end = 0;
  let count = 0;
  let droppedUntil = -Infinity;
  let refusedAt = -Infinity;

  const timeAt = (position: number): number => headers.getFloat64(position % buffer.length);
  const lengthAt = (position: number): number => headers.getUint32((position + 8) % buffer.length);

  function copyIn(position: number, bytes: Uint8Array): void {
    const offset = position % buffer.length;
    const room = buffer.length - offset;
    if (bytes.length <= room) return buffer.set(bytes, offset);
    buffer.set(bytes.subarray(0, room), offset);
    buffer.set(bytes.subarray(room));
  }

  function copyOut(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    const copied = buffer.copy(bytes, 0, position % buffer.length);
    buffer.copy(bytes, copied);
    return bytes;
  }

  function makeRoom(now: number): void {
    const isWorthKeeping = count === 0 || (count < maxRecords && timeAt(start) >= keepFrom(now));
    if (isWorthKeeping && buffer.length < maxBytes) {
      // Side by side, two copies put every position where the doubled length expects it.
      buffer = Buffer.concat([buffer, buffer]);
      headers = viewOf(buffer);
      return;
    }
    droppedUntil = timeAt(start);
    start += sizeOf(lengthAt(start));
    count--;
  }

  return {
    push(time, bytes) {
      const size = sizeOf(bytes.length);
      if (size > maxBytes) {
        refusedAt = time;
        return;
      }
      while (end - start + size > buffer.length) makeRoom(time);
      headers.setFloat64(end % buffer.length, time);
      headers.setUint32((end + 8) % buffer.length, bytes.length);
      copyIn(end + HEADER, bytes);
      end += size;
      count++;
    },

    cursor(from) {
      let position = 0;
      let hasMissed = false;
      let nextTime = Infinity;
      return {
        peek() {
          if (nextTime < Infinity && position >= start) return nextTime;
          if (position < start) {
            hasMissed ||= droppedUntil >= from;
            position = start;
          }
          while (position < end && timeAt(position) < from) position += sizeOf(lengthAt(position));
          nextTime = position < end ? timeAt(position) : Infinity;
          return nextTime;
        },
        take() {
          const bytes = copyOut(position + HEADER, lengthAt(position));
          position += sizeOf(bytes.length);
          nextTime = Infinity;
          return bytes;
        },
        hasMissed: () => hasMissed || refusedAt >= from,
      };
    },
  };
}
