import { expect, test } from 'vitest';
import { createRig } from './rig.js';

const LEVELS = { OK: '.', WARN: 'w', ERROR: 'E', STALE: 'S' };
const all = (range) => () => Array(20).fill(range);
const SCANS = {
  r: (now) => Array(20).fill(2 + now / 1e4), // A room, with a real sensor's noise.
  s: all(2), // The same every time.
  f: () => [9.5, 9.8, ...Array(18).fill(Infinity)], // A far wall.
  p: () => [1, ...Array(19).fill(Infinity)], // A post.
  i: all(Infinity),
  n: all(NaN),
  z: all(0),
  m: all(10),
};

/** Each character is a scan, 100 ms apart. `odometry` has the robot's place in decimetres. */
function levels(check, scans, { odometry = '', stampOf = (now) => now, also = undefined } = {}) {
  const rig = createRig({ topic: 'scan', duration: 0.25, ...check });
  let seen = '';
  for (const [index, kind] of [...scans].entries()) {
    const { now } = rig.world;
    const position = { x: Number(odometry[index]) / 10, y: 0, z: 0 };
    const pose = { position, orientation: { x: 0, y: 0, z: 0, w: 1 } };
    if (odometry) rig.publish('odom', { pose: { pose } });
    also?.(rig, index);
    rig.publish('scan', {
      angle_min: -0.5,
      angle_increment: 0.05,
      header: { frame_id: 'lidar', stamp: { sec: 1, nanosec: stampOf(now) * 1e6 } },
      scan_time: Math.random(),
      range_min: 0.1,
      range_max: 10,
      ranges: Float32Array.from(SCANS[kind](now)),
    });
    rig.step();
    seen += LEVELS[rig.it.reading.level];
    rig.world.now += 100;
  }
  return seen;
}

const blind = { type: 'blind' };
const outdoors = { type: 'blind', open_space: true };

test.each([
  ['only infinities', blind, 'rriiiiir', '.....EE.'],
  ['NaN, zero and the greatest range', blind, 'rnzmnz', '....EE'],
  ['nothing from the start', blind, 'iiii', 'SSSE'],
  ['a blink', blind, 'riiiriiir', '.........'],
  ['a cover that leaves a gap', { ...blind, min_returns: 10 }, 'rpppp', '....E'],
  ['a sudden loss, where there may be open space', outdoors, 'rriiiii', '.....EE'],
  ['driving into open space', outdoors, 'rffiiiiif', '......ww.'],
  ['leaving the last post behind', outdoors, 'rpiiii', '.....w'],
  ['nothing from the start, with no map', outdoors, 'iiiiii', 'SSSSSS'],
  ['somebody walking past, in open space', outdoors, 'iiiipiiii', 'SSSS....w'],
])('a blind lidar: %s', (_title, check, scans, expected) => {
  expect(levels(check, scans)).toBe(expected);
});

/** A map of 40 by 4 metres with a wall across it at `wallAt`, and the lidar on it, looking along it. */
const onMap = (wallAt, lidarAt) => (rig) => {
  const orientation = { x: 0, y: 0, z: 0, w: 1 };
  const origin = { position: { x: -10, y: -2, z: 0 }, orientation };
  rig.publish('map', {
    header: { frame_id: 'world' },
    info: { resolution: 1, width: 40, height: 4, origin },
    data: Int8Array.from({ length: 160 }, (_, cell) => ((cell % 40) - 10 === wallAt ? 100 : 0)),
  });
  const header = { frame_id: 'world', stamp: { sec: 0, nanosec: 0 } };
  const transform = { translation: { x: lidarAt, y: 0, z: 0 }, rotation: orientation };
  rig.publish('tf', { transforms: [{ header, child_frame_id: 'lidar', transform }] });
};

test.each([
  ['a wall in range', onMap(20, 15), 'SSSEEE'],
  ['a wall out of range', onMap(20, 5), 'SSSwww'],
  ['a wall behind it', onMap(2, 5), 'SSSwww'],
  ['nothing at all, as SLAM draws it', onMap(undefined, 5), 'SSSSSS'],
  ['a wall that comes into range', (rig, index) => onMap(20, 3 * index)(rig), 'SSSwEE'],
])('a lidar that has never seen anything, on a map with %s', (_title, also, expected) => {
  expect(levels(outdoors, 'iiiiii', { also })).toBe(expected);
});

test('an operator can vouch for open space, but not where there is none', () => {
  const also = (rig, index) => index === 5 && rig.engine.acknowledge();
  expect(levels(outdoors, 'iiiiiii', { also })).toBe('SSSSSww');
  expect(levels(blind, 'iiiiiii', { also })).toBe('SSSEEEE');
});

const frozen = { type: 'frozen' };
const quiet = { type: 'frozen', odom_topic: 'odom' };

test.each([
  ['one scan with new stamps', frozen, 'rrsssssr', {}, '.....EE.'],
  ['no noise, at rest', quiet, 'ssssss', { odometry: '000000' }, '......'],
  ['the same while the robot moves', quiet, 'sssssssr', { odometry: '00013333' }, '....EEE.'],
  [
    'the same with its stamp, at rest',
    quiet,
    'ssss',
    { odometry: '0000', stampOf: () => 0 },
    '...E',
  ],
  ['open space, on the move', quiet, 'iiiiii', { odometry: '024689' }, '......'],
])('a frozen lidar: %s', (_title, check, scans, options, expected) => {
  expect(levels(check, scans, options)).toBe(expected);
});

test('any sensor can be frozen, and only a scan can be blind', () => {
  const imu = createRig({ ...frozen, topic: 'imu', duration: 0.15 });
  const seen = [1, 2, 2, 2, 3].map((z, sec) => {
    imu.publish('imu', { header: { stamp: { sec, nanosec: 0 } }, angular_velocity: { z } });
    return imu.play('-').levels;
  });
  expect(seen.join('')).toBe('...E.');
  const wrong = createRig({ ...blind, topic: 'imu' });
  wrong.play('0');
  expect(wrong.it.reading.reason).toMatch(/no sensor_msgs\/msg\/LaserScan/);
});
