import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkSchema } from '../../src/monitor/config/checkSchema.js';
import { createRig } from './rig.js';

const one = fc.constantFrom;
const common = {
  latch: fc.boolean(),
  grace: one(0, 2, 20),
  only_while_navigating: fc.boolean(),
  duty_cycle: one({ watch: 0.3, rest: 1 }, { watch: 5, rest: 5 }),
};
const content = {
  timeout: one(0, 0.5, 3),
  if_silent: one('ok', 'stale'),
  hold: one(0, 0.2, 10),
  every: one(1, 3),
  max_rate: one(1, 100),
  warn: one({ timeout: 0.3 }),
};

/** For each type, the keys that it needs and the keys that it may have. */
const TYPES = {
  topic: [
    { topic: 'it' },
    {
      timeout: one(0, 0.5, 3),
      rate: one(1, 10),
      margin: one(0, 0.5, 1),
      window: one(0.5, 5),
      tolerance: one(0.5),
      max_stamp_age: one(0.5, 4),
      while_commanded: one('commands'),
      warn: one({ timeout: 0.3 }),
    },
  ],
  expression: [{ topic: 'it', healthy_while: 'msg.data > 0' }, content],
  statistic: [{ topic: 'it', value: 'msg.data', window: 1, min_mean: 0 }, content],
  blind: [{ topic: 'it' }, { timeout: one(0.5), duration: one(0, 9), open_space: fc.boolean() }],
  frozen: [{ topic: 'it' }, { timeout: one(0.5), duration: one(9), odom_topic: one('odom') }],
  transform: [
    { from: 'map', to: 'base' },
    { timeout: one(0.5, 3), max_jump: one(1) },
  ],
  heartbeat: [{ topic: 'it', lease: 0.5 }, { max_missed: one(1, 4) }],
  link: [
    { topic: 'it', rate: 10 },
    { window: one(1), min_quality: one(0, 50) },
  ],
  watchdog: [{ timeout: 0.5 }, { autostart: fc.boolean() }],
  node: [{ node: 'it' }, { timeout: one(0.5), state: one('active'), pausable: fc.boolean() }],
  action: [{ action: 'go' }, { feedback_timeout: one(1), max_duration: one(60) }],
  diagnostics: [{}, { status: one('it'), timeout: one(0.5) }],
  host: [{ max_disk: 90 }, { max_load: one(2) }],
  script: [{ command: ['true'] }, { period: one(3), timeout: one(1) }],
  module: [{ path: 'it.js' }, { topic: one('it'), period: one(3), timeout: one(1) }],
};

test('every type of check is tried below, but for the one that asks for silence', () => {
  const types = checkSchema.options.map((option) => option.shape.type.value);
  expect([...Object.keys(TYPES), 'quiet'].sort()).toEqual(types.sort());
});

/** A rig whose every source answers until `isAlive` is false. Its publishers stay in the graph. */
function createSource(check) {
  const source = { isAlive: true, heardAt: 0 };
  const answer = (value) => (source.isAlive ? Promise.resolve(value) : new Promise(() => {}));
  const senses = {
    resolve: (name) => name,
    findNode: () => (source.isAlive ? '/it' : undefined),
    lifecycleState: () => answer('active'),
    diagnostic: () => ({ reading: { level: 'OK' }, at: source.heardAt }),
    forgetLostDiagnostics() {},
    host: () => answer({ disk: 1, load: 1 }),
    run: () => answer(true),
  };
  const rig = createRig(check, { senses });
  rig.world.navigation = 'active';
  const goal = { goal_info: { goal_id: { uuid: Buffer.alloc(16) } }, status: 2 };
  const transform = { translation: { x: 0, y: 0, z: 0 }, rotation: { x: 0, y: 0, z: 0, w: 1 } };

  function speak() {
    const { now } = rig.world;
    const stamp = { sec: Math.floor(now / 1000), nanosec: (now % 1000) * 1e6 };
    const header = { stamp, frame_id: 'map' };
    const scan = { ranges: Float32Array.of(1 + now), range_min: 0, range_max: 1e9 };
    source.heardAt = now;
    rig.publish(check.type === 'watchdog' ? undefined : 'it', { header, data: 1, ...scan });
    rig.publish('tf', { transforms: [{ header, child_frame_id: 'base', transform }] });
    rig.publish('go/_action/status', { status_list: [goal] });
    rig.publish('go/_action/feedback', {});
  }

  async function run(seconds, stepMs, until = () => false) {
    for (let passed = 0; passed < seconds * 1000 && !until(); passed += stepMs) {
      rig.world.now += stepMs;
      if (source.isAlive) speak();
      rig.publish('commands', { linear: { x: 1 }, angular: {} });
      rig.step();
      if (['node', 'host', 'script', 'module'].includes(check.type)) await setImmediate();
    }
  }
  return Object.assign(source, { rig, run });
}

/** The ways in which a file, or a latched publisher, says that the last message stands. */
function mayStand(check, isLatched) {
  if (!['topic', 'expression', 'statistic'].includes(check.type) || check.rate) return false;
  if (check.if_silent === 'ok' || check.timeout === 0) return true;
  return isLatched && check.timeout === undefined && !check.max_stamp_age;
}

test.each(Object.keys(TYPES))(
  'silence ends in a fault, unless the file says otherwise: %s',
  async (type) => {
    const [needed, optional] = TYPES[type];
    const checks = fc
      .record({ ...common, ...optional }, { requiredKeys: [] })
      .map((keys) => ({ name: 'it', type, ...needed, ...keys }))
      .filter((check) => checkSchema.safeParse(check).success);
    const property = fc.asyncProperty(checks, fc.boolean(), async (check, isLatched) => {
      const source = createSource(check);
      const { it, world } = source.rig;
      world.latched = isLatched;
      await source.run(7, 100);
      expect(it.hasBeenHealthy).toBe(true);
      it.acknowledge();

      source.isAlive = false;
      await source.run(90, 500, () => it.isFault);
      // A check that rests forgets what it had heard, so nothing stands through a duty cycle.
      if (mayStand(check, isLatched) && check.duty_cycle) return;
      expect(it.isFault).toBe(!mayStand(check, isLatched));
      expect(it.reading.code !== undefined).toBe(it.isFault);
    });
    await fc.assert(property, { seed: 1, numRuns: Object.keys(optional).length > 3 ? 120 : 15 });
  },
);

test('with no timeout, the limit follows the longest gap', () => {
  const secondsToFault = (input) => {
    const rig = createRig({ type: 'topic', topic: 'it' });
    expect(rig.play(input).levels).not.toContain('S');
    return rig.play('-'.repeat(1300)).levels.indexOf('S') / 10;
  };
  expect(['000', `0${'-'.repeat(99)}0`, '0'].map(secondsToFault)).toEqual([5, 50, 120]);
});
