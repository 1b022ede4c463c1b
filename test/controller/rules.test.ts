import { afterEach, describe, expect, test } from 'vitest';
import { encodeTwist } from '../../src/ros/twistCodec.js';
import { useRosTime } from '../virtual/rosTime.js';
import { createWorld, SCANNER } from '../virtual/world.js';

let world;
afterEach(() => world.close());

const logged = (pattern) =>
  world.bus.logs.map(({ text }) => text).filter((text) => pattern.test(text));
const CLEAR = { clear: [true], distance: 2 };

async function started(options, message = CLEAR, type = SCANNER) {
  world = createWorld(options);
  const publisher = world.robot.publisher(type, 'scanner');
  const scanner = { message };
  world.clock.schedule(5, () => publisher.publish(scanner.message), null, 100);
  world.start();
  await world.run(3500);
  return scanner;
}
const withRule = (keys) => ({ rules: { field: { topic: 'scanner', ...keys } } });

describe('a rule that cannot be judged stops the robot, and says why', () => {
  test.each([
    [
      'a field that does not exist, in a branch not taken',
      { healthy_while: 'msg.clear[0] or msg.claer[1]' },
      CLEAR,
      /claer.*clear.*distance/,
    ],
    [
      'an index beyond the list',
      { healthy_while: 'msg.clear[3]' },
      CLEAR,
      /cannot be judged: .*index/,
    ],
    ['a NaN', { fault_when: 'msg.distance < 0.5' }, { ...CLEAR, distance: NaN }, /a NaN decides/],
    [
      'too much work',
      { healthy_while: 'all(msg.clear)' },
      { ...CLEAR, clear: Array(5000).fill(true) },
      /steps.*monitor/,
    ],
    [
      'too large a message',
      { healthy_while: 'True' },
      { ...CLEAR, bytes: Buffer.alloc(9000) },
      /9000 bytes.*monitor/,
    ],
    [
      'another type than was given',
      { healthy_while: 'True', message_type: 'std_msgs/msg/Bool', if_silent: 'ok' },
      CLEAR,
      /as vendor_msgs\/msg\/Scanner, not std_msgs/,
    ],
  ])('%s', async (_name, keys, message, reason) => {
    await started(withRule(keys), message);
    expect([world.state, world.reasons()]).toEqual(['INACTIVE', expect.stringMatching(reason)]);
  });

  test('a type that is not installed, though silence would be fine', async () => {
    await started(
      withRule({ healthy_while: 'True', if_silent: 'ok' }),
      CLEAR,
      'absent_msgs/msg/Thing',
    );
    expect(world.reasons()).toBe(
      'field cannot be read: the type absent_msgs/msg/Thing is not installed',
    );
  });

  test('one large message is a fault for a while, not for good', async () => {
    const scanner = await started(withRule({ healthy_while: 'True' }), {
      ...CLEAR,
      bytes: Buffer.alloc(9000),
    });
    scanner.message = CLEAR;
    await world.until('ACTIVE');
    expect(world.reasons()).toBe('');
  });
});

test("a vendor's message can be the mode, and lets a person drive only when it certainly says so", async () => {
  const scanner = await started({
    rules: { autonomous_mode: { topic: 'scanner', healthy_while: 'msg.distance > 1' } },
    manual_cmd_vel_topic: 'teleop',
  });
  await world.drive();
  const byHand = async (distance) => {
    scanner.message = { ...CLEAR, distance };
    await world.run(1000);
    world.driveByHand();
    await world.run(10);
    return world.speed;
  };
  expect([await byHand(0), await byHand(NaN)]).toEqual([-0.3, 0]);
});

test('a latched e-stop and a repeating one can be mixed', async () => {
  world = createWorld({
    rules: { pendant: { topic: 'pendant', fault_when: 'msg.data', timeout: 0 } },
  });
  const pendant = world.robot.publisher('std_msgs/msg/Bool', 'pendant', {
    reliable: true,
    latched: true,
  });
  pendant.publish({ data: false });
  world.start();
  await world.drive();
  await world.run(5000);
  expect(world.speed).toBeGreaterThan(0);
  world.set('estop', 'silent');
  await world.run(1600);
  expect(world.reasons()).toMatch(/^the e-stop on estop is stale/);
});

test('every rule is in the snapshot under its own name, with what it read', async () => {
  await started(withRule({ fault_when: 'msg.distance < 0.5' }));
  const { inputs } = world.controllers[0].snapshot();
  expect(inputs.map(({ name }) => name)).toEqual(
    expect.arrayContaining([
      'robot_state',
      'estop:estop',
      'field',
      'runaway',
      'not_following',
      'orphan_goal',
    ]),
  );
  expect(inputs.find(({ name }) => name === 'field')).toMatchObject({
    topic: '/scanner',
    type: SCANNER,
    condition: 'good',
    value: expect.stringMatching(/^msg.distance is 2/),
  });
});

describe('a stamped manual command', () => {
  /** Sends one for each age, in seconds by a clock that is `skew` off. Returns how many passed. */
  async function teleop(skew) {
    world = createWorld({ manual_cmd_vel_topic: 'stamped' });
    const publisher = world.robot.publisher('geometry_msgs/msg/TwistStamped', 'stamped');
    let passed = 0;
    world.bus.tap('cmd_vel_filtered', () => world.speed < 0 && passed++);
    world.set('autonomous_mode', 'bad');
    useRosTime(world, () => Date.now());
    world.start();
    await world.until('INACTIVE');
    return async (ages, gap = 50) => {
      passed = 0;
      for (const age of ages) {
        const stamp = age === null ? 0 : Date.now() + (skew - age) * 1000;
        const header = {
          sec: Math.floor(stamp / 1000),
          nanosec: Math.floor((stamp % 1000) * 1e6),
          frame: '',
        };
        publisher.publish(encodeTwist([-0.3, 0, 0, 0, 0, 0], header));
        await world.run(gap);
      }
      return passed;
    };
  }
  const fresh = (count) => Array(count).fill(0);
  const BURST = Array.from({ length: 60 }, (_, index) => 4.05 - index / 20);

  test('is dropped if it is old: in a first burst, after fresh ones, and in later bursts', async () => {
    const send = await teleop(0);
    const passed = [await send(BURST, 1), await send(fresh(10)), await send(BURST, 1)];
    await world.run(10_000);
    expect([...passed, await send(BURST, 1), await send([null, 0.9])]).toEqual([0, 10, 0, 0, 2]);
  });

  test.each([3600, -3600])('is judged as well by a clock that is %d s off', async (skew) => {
    const send = await teleop(skew);
    await send(fresh(65));
    expect([await send(fresh(10)), await send(BURST, 1)]).toEqual([10, 0]);
  });
});

describe('escalate_service', () => {
  async function escalated(replies, settings = {}) {
    world = createWorld({
      escalate_service: 'e_stop',
      escalate_service_type: 'vendor_msgs/srv/EStop',
      escalate_request: '{e_stop_on: true}',
      nav2_stop_timeout: 1,
      ...settings,
    });
    const requests = [];
    if (replies)
      world.robot.serve(
        '',
        'e_stop',
        (request) => (requests.push(request), { success: replies.shift() }),
      );
    world.start();
    await world.drive();
    expect(requests).toEqual([]);
    world.nav2.ignoresCancel = true;
    world.set('estop', 'bad');
    await world.run(5000);
    return requests;
  }

  test('is called when escalate rises, until it succeeds', async () => {
    expect(await escalated([false, false, true])).toEqual(Array(3).fill({ e_stop_on: true }));
    expect(logged(/e_stop to escalate/)).toEqual([
      expect.stringContaining('it refused'),
      'Called e_stop to escalate',
    ]);
  });

  test('is called once where a refusal means that it is set already', async () => {
    expect(await escalated([false], { escalate_takes_any_reply: true })).toHaveLength(1);
  });

  test('that has no server is reported once', async () => {
    await escalated(undefined);
    expect(logged(/e_stop to escalate/)).toEqual([
      'the call of e_stop to escalate failed: it has no server',
    ]);
  });
});

test('with enforce off it says what it would do, and touches nothing', async () => {
  world = createWorld({ enforce: false, odom_topic: 'odom', nav2_stop_timeout: 1 });
  const sent = [];
  for (const topic of ['cmd_vel_filtered', 'safety_controller/lock', 'safety_controller/escalate'])
    world.bus.tap(topic, () => sent.push(topic));
  world.nav2.sendGoal();
  const { goal } = world.nav2;
  const controller = world.start();
  for (let stop = 0; stop < 2; stop++) {
    await world.until('ACTIVE');
    world.set('estop', 'bad');
    await world.run(3000);
    expect(world.state).toBe('INACTIVE');
    world.set('estop', 'good');
  }
  void world.clock.as(controller.process, () => controller.shutDown('asked'));
  await world.run(2000);
  expect([sent, world.nav2.goal, world.nav2.servers.map(({ state }) => state)]).toEqual([
    [],
    goal,
    ['active', 'active', 'active'],
  ]);
  expect([controller.snapshot().counts.stop, logged(/protects nothing/).length]).toEqual([2, 1]);
});
