import decompressLz4 from '@foxglove/wasm-lz4';
import { ZSTDDecoder } from 'zstddec/stream';

const zstd = new ZSTDDecoder();

/** Await it once before any other function here. */
export const loadDecompressors = (): Promise<unknown> =>
  Promise.all([zstd.init(), decompressLz4.isLoaded]);

/** No CDR message starts so. */
export const isZstd = (bytes: Uint8Array): boolean =>
  bytes[0] === 0x28 && bytes[1] === 0xb5 && bytes[2] === 0x2f && bytes[3] === 0xfd;

/** Yields what there is before it throws. */
export function* unzstdPieces(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  let emptyRounds = 0;
  function* counted(): Generator<Uint8Array> {
    for (const piece of pieces) {
      emptyRounds = 0;
      yield piece;
    }
  }
  for (const output of zstd.decodeStreaming(counted())) {
    emptyRounds = output.length === 0 ? emptyRounds + 1 : 0;
    // On damaged data the library would go round for ever.
    if (emptyRounds > 100) throw new Error('its zstd data is damaged');
    yield output;
  }
}

export const unzstd = (bytes: Uint8Array): Uint8Array => Buffer.concat([...unzstdPieces([bytes])]);

export const CHUNK_DECOMPRESSORS = {
  zstd: unzstd,
  lz4: (bytes: Uint8Array, size: bigint): Uint8Array => decompressLz4(bytes, Number(size)),
};
