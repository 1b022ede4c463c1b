import { CdrReader, CdrWriter } from '@foxglove/cdr';
import type { DiagnosticStatus, Stamp } from '../ros/messages.js';

// rclnodejs's own encoder takes milliseconds for a diagnostic, on the thread that relays commands.

export const BOOL = 'std_msgs/msg/Bool';
export const STRING = 'std_msgs/msg/String';

function encode(write: (writer: CdrWriter) => void): Buffer {
  const writer = new CdrWriter();
  write(writer);
  return Buffer.from(writer.data);
}

// CdrWriter.string counts characters, not bytes.
function writeString(writer: CdrWriter, text: string): void {
  writer.uint8Array(Buffer.from(`${text.replaceAll('\0', '')}\0`), true);
}

function writeStatus(
  writer: CdrWriter,
  { level, name, message, hardware_id, values }: DiagnosticStatus,
): void {
  writer.uint8(level);
  for (const text of [name, message, hardware_id]) writeString(writer, text);
  writer.sequenceLength(values.length);
  for (const { key, value } of values) [key, value].forEach((text) => writeString(writer, text));
}

const TRUE = encode((writer) => writer.uint8(1));
const FALSE = encode((writer) => writer.uint8(0));

export const encodeBool = (value: boolean): Buffer => (value ? TRUE : FALSE);

export function encodeString(text: string): Buffer {
  const bytes = Buffer.from(`\0\x01\0\0size${text.replaceAll('\0', '')}\0`);
  bytes.writeUInt32LE(bytes.length - 8, 4);
  return bytes;
}

export const decodeString = (bytes: Buffer): string => new CdrReader(bytes).string();

export const encodeStatus = (status: DiagnosticStatus): Buffer =>
  encode((writer) => writeStatus(writer, status));

export function encodeDiagnostics(stamp: Stamp, statuses: readonly DiagnosticStatus[]): Buffer {
  return encode((writer) => {
    writer.int32(stamp.sec).uint32(stamp.nanosec).string('').sequenceLength(statuses.length);
    for (const status of statuses) writeStatus(writer, status);
  });
}
