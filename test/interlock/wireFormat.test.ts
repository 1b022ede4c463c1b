import { CdrWriter, EncapsulationKind } from '@foxglove/cdr';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeCommand, decodeOdometry, encodeTwist, frameOf } from '../../src/ros/twistCodec.js';

const VELOCITY = [0.5, -0.1, 0, 0, 0, 1.25];

/** Written by another library, so that our encoder is not its own witness. */
function write({
  frames = [],
  before = 0,
  after = 0,
  velocity = VELOCITY,
  kind = EncapsulationKind.CDR_LE,
  sec = 7,
}) {
  const writer = new CdrWriter({ kind });
  if (frames.length > 0) writer.int32(sec).uint32(0);
  for (const frame of frames) writer.string(frame);
  for (const number of [...Array(before).fill(9), ...velocity, ...Array(after).fill(9)])
    writer.float64(number);
  return Buffer.from(writer.data);
}

test.each(['', 'a', 'odo', 'odom', 'base_link', 'base_footprint'])(
  'the frame "%s" is padded as CDR wants',
  (frame) => {
    const bytes = write({ frames: [frame] });
    expect(encodeTwist(VELOCITY, { sec: 7, nanosec: 0, frame })).toEqual(bytes);
    const command = decodeCommand(bytes, 'twist_stamped');
    expect([command.velocity, frameOf(command), command.isForwardable]).toEqual([
      VELOCITY,
      frame,
      true,
    ]);
    expect(decodeOdometry(write({ frames: [frame, 'child'], before: 43, after: 36 }))).toEqual(
      VELOCITY,
    );
  },
);

test('big-endian bytes, and a missing stamp, are read but not forwarded as they are', () => {
  const kind = EncapsulationKind.CDR_BE;
  for (const [bytes, type] of [
    [write({ kind }), 'twist'],
    [write({ kind, frames: ['a'] }), 'twist_stamped'],
    [write({ sec: 0, frames: ['a'] }), 'twist_stamped'],
  ]) {
    expect(decodeCommand(bytes, type)).toMatchObject({ velocity: VELOCITY, isForwardable: false });
  }
});

test.each([NaN, Infinity, -Infinity])('%d in any part is refused', (bad) => {
  for (const index of VELOCITY.keys())
    expect(decodeCommand(write({ velocity: VELOCITY.with(index, bad) }), 'twist')).toMatch(
      'NaN or infinity',
    );
});

test('a wrong length or byte order is refused', () => {
  expect(decodeCommand(write({}).subarray(0, 51), 'twist')).toMatch('wrong length');
  expect(decodeCommand(write({ frames: ['a'] }), 'twist')).toMatch('wrong length');
  expect(decodeCommand(write({}), 'twist_stamped')).toMatch('wrong length');
  expect(decodeCommand(write({}).fill(7, 1, 2), 'twist')).toMatch('byte order');
});

test('no bytes make the decoders throw or give a speed that is not finite', () => {
  const noise = fc.tuple(
    fc.nat(1),
    fc.uint8Array({ maxLength: 80, size: 'max' }),
    fc.constantFrom('twist', 'twist_stamped'),
  );
  fc.assert(
    fc.property(noise, ([order, body, kind]) => {
      const bytes = Buffer.from([0, order, ...body]);
      const velocity = decodeCommand(bytes, kind).velocity ?? decodeOdometry(bytes) ?? [];
      return velocity.every(Number.isFinite);
    }),
    { numRuns: 5000, seed: 1 },
  );
});
