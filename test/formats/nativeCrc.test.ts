import * as library from '@foxglove/crc';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as native from '../../src/formats/nativeCrc.js';

test('our checksum equals that of the library which it replaces, whole and in parts', () => {
  const sumsOf = ({ crc32, crc32Init, crc32Update, crc32Final }, parts) => [
    ...parts.map((part) => crc32(part)),
    crc32Final(parts.reduce((sum, part) => crc32Update(sum, part), crc32Init())),
  ];
  fc.assert(
    fc.property(fc.array(fc.uint8Array()), (parts) => {
      expect(sumsOf(native, parts)).toEqual(sumsOf(library, parts));
    }),
  );
});
