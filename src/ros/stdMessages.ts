// The CDR of the two types that the controller sends and records many times a second.

export const BOOL = 'std_msgs/msg/Bool';
export const STRING = 'std_msgs/msg/String';

/** A lone string follows the 4-byte prefix and its own length. */
const TEXT_START = 8;
const TRUE = Buffer.of(0, 1, 0, 0, 1);
const FALSE = Buffer.of(0, 1, 0, 0, 0);

export const encodeBool = (value: boolean): Buffer => (value ? TRUE : FALSE);

export function encodeString(text: string): Buffer {
  const bytes = Buffer.from(`\0\x01\0\0size${text.replaceAll('\0', '')}\0`);
  bytes.writeUInt32LE(bytes.length - TEXT_START, 4);
  return bytes;
}

/** Throws if the bytes end before the text does. */
export function decodeString(bytes: Buffer): string {
  const end = TEXT_START + (bytes[1] === 1 ? bytes.readUInt32LE(4) : bytes.readUInt32BE(4));
  if (end > bytes.length) throw new RangeError('a string is cut short');
  return bytes.toString('utf8', TEXT_START, end - 1);
}
