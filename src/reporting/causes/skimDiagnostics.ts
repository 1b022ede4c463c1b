import type { DiagnosticStatus } from '../../ros/messages.js';

/** CDR's prefix, then the header's stamp. */
const FRAME_ID_AT = 12;

/** One status of a DiagnosticArray, of which only the start has been decoded. */
export interface Skimmed {
  level: number;
  name: string;
  /** In bytes. */
  size: number;
  decode(): DiagnosticStatus;
}

function createCursor(bytes: Buffer, start: number) {
  const isLittleEndian = bytes[1] === 1;
  let at = start;

  function count(): number {
    at = ((at + 3) & ~3) + 4;
    return isLittleEndian ? bytes.readUInt32LE(at - 4) : bytes.readUInt32BE(at - 4);
  }

  /** Returns where the text began. */
  function skipText(): number {
    const length = count();
    at += length;
    if (at > bytes.length) throw new RangeError('a string is cut short');
    return at - length;
  }

  return {
    count,
    skipText,
    position: () => at,
    byte: () => bytes.readUInt8(at++),
    text: () => bytes.toString('utf8', skipText(), at - 1),
  };
}

function decodeStatus(bytes: Buffer, start: number): DiagnosticStatus {
  const { byte, text, count } = createCursor(bytes, start);
  return {
    level: byte(),
    name: text(),
    message: text(),
    hardware_id: text(),
    values: Array.from({ length: count() }, () => ({ key: text(), value: text() })),
  };
}

/**
 * Steps through the CDR of a DiagnosticArray, so that its reader can pause after any status and
 * makes no object for values that it does not want. Throws where the bytes end too soon.
 */
export function* skimDiagnostics(bytes: Buffer): Generator<Skimmed, undefined> {
  const { byte, text, skipText, count, position } = createCursor(bytes, FRAME_ID_AT);
  skipText();
  for (let statuses = count(); statuses > 0; statuses--) {
    const start = position();
    const level = byte();
    const name = text();
    skipText();
    skipText();
    for (let texts = 2 * count(); texts > 0; texts--) skipText();
    yield { level, name, size: position() - start, decode: () => decodeStatus(bytes, start) };
  }
}
