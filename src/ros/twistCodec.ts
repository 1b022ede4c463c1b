import type { Velocity } from '../interlock/velocity.js';

// CDR: a 4-byte prefix gives the byte order; each number is aligned to its size, counted from there.
const PREFIX = 4;
const STAMP = 8;
const TWIST = 6 * 8;
const POSE_WITH_COVARIANCE = (7 + 36) * 8;
const COVARIANCE = 36 * 8;
const MAX_PADDING = 3;

export type TwistKind = 'twist' | 'twist_stamped';

export const TWIST_TYPES: Record<TwistKind, string> = {
  twist: 'geometry_msgs/msg/Twist',
  twist_stamped: 'geometry_msgs/msg/TwistStamped',
};

/** A velocity command as it arrived. */
export interface Command {
  velocity: Velocity;
  kind: TwistKind;
  bytes: Buffer;
  /** Whether `bytes` can go out as they are: little endian, and with a stamp if the type has one. */
  isForwardable: boolean;
}

/** Returns the command, or what is wrong with the bytes. */
export function decodeCommand(bytes: Buffer, kind: TwistKind): Command | string {
  if (!isCdr(bytes)) return 'it is not CDR in a known byte order';
  const start = kind === 'twist' ? PREFIX : alignToDouble(skipString(bytes, PREFIX + STAMP));
  const spare = bytes.length - start - TWIST;
  if (!(spare >= 0 && spare <= MAX_PADDING))
    return `${bytes.length} bytes is the wrong length for ${TWIST_TYPES[kind]}`;
  const velocity = readVelocity(bytes, start);
  if (!velocity.every(Number.isFinite)) return 'it holds NaN or infinity';
  const lacksStamp =
    kind === 'twist_stamped' &&
    bytes.readUInt32LE(PREFIX) === 0 &&
    bytes.readUInt32LE(PREFIX + 4) === 0;
  return { velocity, kind, bytes, isForwardable: isLittleEndian(bytes) && !lacksStamp };
}

/** The `frame_id` of a stamped command. */
export function frameOf({ kind, bytes }: Command): string {
  return kind === 'twist'
    ? ''
    : bytes.toString('utf8', PREFIX + STAMP + 4, skipString(bytes, PREFIX + STAMP) - 1);
}

/** A command's stamp beside the ROS time now, in milliseconds. Nothing if it has no stamp, or a zero one. */
export function stampsOf(
  command: Command | undefined,
  rosTime: () => number,
): { stamp: number; rosTime: number } | undefined {
  if (command?.kind !== 'twist_stamped') return undefined;
  const { bytes } = command;
  const view = new DataView(bytes.buffer, bytes.byteOffset + PREFIX, STAMP);
  const little = isLittleEndian(bytes);
  const stamp = view.getInt32(0, little) * 1000 + view.getUint32(4, little) / 1e6;
  return stamp > 0 ? { stamp, rosTime: rosTime() } : undefined;
}

/** The twist of a nav_msgs/Odometry, unless the bytes are malformed or not finite. */
export function decodeOdometry(bytes: Buffer): Velocity | undefined {
  if (!isCdr(bytes)) return undefined;
  const childFrame = align(skipString(bytes, PREFIX + STAMP), 4);
  const start = alignToDouble(skipString(bytes, childFrame)) + POSE_WITH_COVARIANCE;
  if (!(start + TWIST + COVARIANCE <= bytes.length)) return undefined;
  const velocity = readVelocity(bytes, start);
  return velocity.every(Number.isFinite) ? velocity : undefined;
}

/** A Twist, or with a header a TwistStamped. */
export function encodeTwist(
  velocity: Velocity,
  header?: { sec: number; nanosec: number; frame: string },
): Buffer {
  const frameLength = header ? Buffer.byteLength(header.frame) + 1 : 0;
  const start = header ? alignToDouble(PREFIX + STAMP + 4 + frameLength) : PREFIX;
  const bytes = Buffer.allocUnsafe(start + TWIST).fill(0);
  bytes[1] = 1;
  if (header) {
    bytes.writeInt32LE(header.sec, PREFIX);
    bytes.writeUInt32LE(header.nanosec, PREFIX + 4);
    bytes.writeUInt32LE(frameLength, PREFIX + STAMP);
    bytes.write(header.frame, PREFIX + STAMP + 4);
  }
  velocity.forEach((part, index) => bytes.writeDoubleLE(part, start + 8 * index));
  return bytes;
}

const isCdr = (bytes: Buffer): boolean => bytes[0] === 0 && (bytes[1] === 0 || bytes[1] === 1);
const isLittleEndian = (bytes: Buffer): boolean => bytes[1] === 1;
const align = (offset: number, size: number): number =>
  PREFIX + Math.ceil((offset - PREFIX) / size) * size;
const alignToDouble = (offset: number): number => align(offset, 8);

/** The offset after a string; Infinity if its length lies outside the bytes. */
function skipString(bytes: Buffer, offset: number): number {
  if (offset + 4 > bytes.length) return Infinity;
  return (
    offset + 4 + (isLittleEndian(bytes) ? bytes.readUInt32LE(offset) : bytes.readUInt32BE(offset))
  );
}

function readVelocity(bytes: Buffer, start: number): Velocity {
  const view = new DataView(bytes.buffer, bytes.byteOffset + start, TWIST);
  const little = isLittleEndian(bytes);
  const part = (index: number): number => view.getFloat64(8 * index, little);
  return [part(0), part(1), part(2), part(3), part(4), part(5)];
}
