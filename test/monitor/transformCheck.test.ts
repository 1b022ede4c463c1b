import { expect, test } from 'vitest';
import { createRig } from './rig.js';

/** A robot with AMCL, whose every link is sent each 100 ms unless a test says otherwise. */
function start(check = {}) {
  const rig = createRig({
    type: 'transform',
    from: 'map',
    to: 'laser',
    max_jump: 0.5,
    max_turn: 0.5,
    grace: 0,
    ...check,
  });
  const link = (frame_id, child_frame_id, { x = 0, y = 0, yaw = 0, at = rig.world.now } = {}) => ({
    header: { frame_id, stamp: { sec: Math.floor(at / 1000), nanosec: (at % 1000) * 1e6 } },
    child_frame_id,
    transform: {
      translation: { x, y, z: 0 },
      rotation: { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) },
    },
  });
  const fix = (...links) =>
    rig.publish('tf_static', { transforms: links.map((it) => link(...it)) });

  /** `map` and `odom` are poses, or functions that give them, or null for silence. */
  function run(seconds, { map = {}, odom = {} } = {}) {
    const codes = new Set();
    for (let step = 0; step < seconds * 10; step++) {
      const now = (rig.world.now += 100);
      const of = (pose) => (typeof pose === 'function' ? pose(now) : pose);
      const transforms = [
        map && link('map', 'odom', { at: now + 1000, ...of(map) }),
        odom && link('/odom', 'base', of(odom)),
        link('base', 'wheel', { yaw: now }),
      ];
      rig.publish('tf', { transforms: transforms.filter(Boolean) });
      rig.step();
      codes.add(rig.it.reading.code ?? 'ok');
    }
    return [...codes];
  }
  fix(['base', 'laser', { x: 0.2 }], ['base', 'camera']);
  return { ...rig, fix, run, reason: () => rig.it.reading.reason };
}

test('static links never age, and a chain may go up before it goes down', () => {
  expect(start().run(30)).toEqual(['ok']);
  expect(start({ from: 'camera', to: 'map' }).run(3)).toEqual(['ok']);
});

test.each([
  ['falls silent', { map: null }, /map -> odom is 1\.10 s old/],
  ['repeats its stamp', { map: { at: 4000 } }, /map -> odom is 1\.10 s old/],
  ['lags', { odom: (now) => ({ at: now - 1500 }) }, /odom -> base is 1\.50 s old/],
  ['is NaN', { odom: { x: NaN } }, /odom -> base is 1\.10 s old/],
])('a link that %s is a fault while tf stays busy', (_title, fault, reason) => {
  const robot = start();
  robot.run(3);
  expect(robot.run(1.1, fault).at(-1)).toBe('transform_old');
  expect(robot.reason()).toMatch(reason);
  expect(robot.run(1)).toEqual(['ok']);
});

test('a missing link is a fault, static or not, and a loop hangs nothing', () => {
  expect(start().run(1, { map: null })).toEqual(['transform_missing']);
  const robot = start({ to: 'gripper' });
  robot.fix(['arm', 'gripper'], ['gripper', 'arm']);
  expect(robot.run(1)).toEqual(['transform_missing']);
  robot.fix(['base', 'arm']);
  expect(robot.run(1)).toEqual(['ok']);
});

test.each([
  [{ map: { y: 2 } }, /laser jumped by 2\.00 m in map \(limit 0\.5 m\), through map -> odom/],
  [{ odom: { yaw: 1 } }, /jumped by 1\.00 rad .* through odom -> base/],
])('a jump is a fault for a moment: %j', (moved, reason) => {
  const robot = start();
  robot.run(1);
  expect(robot.run(0.5, moved)).toEqual(['transform_jump']);
  expect(robot.reason()).toMatch(reason);
  expect(robot.run(1, moved)).toEqual(['transform_jump', 'ok']);
});

test('a static link that is sent anew with another value is a jump', () => {
  const robot = start();
  robot.run(1);
  robot.fix(['base', 'laser', { x: 1 }]);
  expect(robot.run(0.1)).toEqual(['transform_jump']);
});

test('a small turn of the map, far from the origin of odom, is no jump of the robot', () => {
  const robot = start();
  const odom = { x: 100 };
  robot.run(1, { odom });
  const map = { yaw: 0.1, x: 100 - 100 * Math.cos(0.1), y: -100 * Math.sin(0.1) };
  expect(robot.run(1, { odom, map })).toEqual(['ok']);
  expect(robot.run(0.1, { odom, map: { yaw: 0.12 } })).toEqual(['transform_jump']);
});

test('neither driving through lost messages nor a new initial pose is a jump', () => {
  const robot = start();
  const odom = (now) => ({ x: (2 * now) / 1000 });
  robot.run(1, { odom });
  robot.run(0.7, { odom: null });
  expect(robot.run(1, { odom })).toEqual(['ok']);
  robot.publish('initialpose', {});
  expect(robot.run(5, { odom, map: { x: 9 } })).toEqual(['ok']);
  expect(robot.run(0.1, { odom })).toEqual(['transform_jump']);
});
