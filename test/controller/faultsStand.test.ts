import { afterEach, describe, expect, test } from 'vitest';
import { LATCHED, RELIABLE } from '../../src/ros/rosNode.js';
import { encodeTwist } from '../../src/ros/twistCodec.js';
import { createWorld, SCANNER } from '../virtual/world.js';

let world;
afterEach(() => world.close());
const reasons = () => world.reasons(world.controllers.length - 1);

function repeating(topic, message, period = 100, type = SCANNER) {
  const signal = { publisher: world.robot.publisher(type, topic, RELIABLE), message };
  const send = () => {
    const it = typeof signal.message === 'function' ? signal.message() : signal.message;
    if (it) signal.publisher.publish(it);
  };
  world.clock.schedule(3, send, null, period);
  return signal;
}
async function everMoves(duration = 15_000) {
  for (let waited = 0; waited < duration; waited += 500) {
    world.nav2.sendGoal();
    if (await world.run(500, () => world.speed !== 0)) return true;
  }
  return false;
}
function actionStatus(name) {
  const node = world.bus.createNode(`server_of_${name}`);
  const publisher = node.publisher(
    'action_msgs/msg/GoalStatusArray',
    `${name}/_action/status`,
    LATCHED,
  );
  return (...all) => publisher.publish({ status_list: all.map((status) => ({ status })) });
}
const commanding = (command, period = 50) => {
  const publisher = world.robot.publisher('geometry_msgs/msg/Twist', 'cmd_vel');
  const source = { command };
  world.clock.schedule(
    7,
    () => source.command && publisher.publish(encodeTwist(source.command)),
    null,
    period,
  );
  return source;
};

describe('an optional input, as every preset makes the four', () => {
  const rules = { safety_heartbeat: { if_silent: 'optional' } };

  test.each(['restart', 'takeover'])(
    'that has hung still stops the robot after a %s',
    async (how) => {
      world = createWorld({ rules });
      const leader = world.start();
      if (how === 'takeover') world.start('spare', { priority: -1 });
      await world.drive();
      await world.run(2000);
      world.set('safety/heartbeat', 'silent');
      await world.run(5000);
      expect([world.speed, world.reasons()]).toEqual([0, expect.stringMatching(/stale/)]);
      leader.process.isDead = true;
      if (how === 'restart') world.start();
      expect(await everMoves()).toBe(false);
    },
  );

  test('that is false at 0.2 Hz, within its age limit, keeps the gate shut from the start', async () => {
    world = createWorld({
      rules: {
        door: { topic: 'door', fault_when: 'msg.data', timeout: 12, if_silent: 'optional' },
      },
    });
    const door = world.robot.publisher('std_msgs/msg/Bool', 'door');
    world.clock.schedule(5000, () => door.publish({ data: true }), null, 5000);
    world.start();
    expect(await everMoves()).toBe(false);
  });
});

test('a scanner that has hung beside another is still missed after a restart', async () => {
  world = createWorld({
    rules: { field: { topic: 'scanner', healthy_while: 'msg.clear[0]', timeout: 0.5 } },
  });
  repeating('scanner', { clear: [true] });
  const rear = repeating('scanner', { clear: [true] });
  const first = world.start();
  await world.drive();
  await world.run(2000);
  rear.message = undefined;
  await world.run(3000);
  expect(reasons()).toMatch(/one publisher of field is stale/);
  first.process.isDead = true;
  world.start();
  expect(await everMoves()).toBe(false);
});

describe('tolerate', () => {
  const tilt = {
    topic: 'tilt',
    fault_when: 'msg.distance > 1',
    tolerate: 3,
    timeout: 0.5,
    reaction: 'hold',
    clear_time: 0.2,
  };
  test('does not let a bad value end the fault of an error', async () => {
    world = createWorld({ rules: { tilt }, max_blind_hold: 60 });
    const signal = repeating('tilt', { distance: 0 });
    world.start();
    await world.drive();
    signal.message = { distance: NaN };
    await world.run(4000);
    expect(world.speed).toBe(0);
    signal.message = { distance: 5 };
    expect(await world.run(5000, () => world.speed > 0)).toBe(false);
  });
});

describe('a limit from an expression', () => {
  const crowd = {
    topic: 'person',
    reaction: 'slow',
    max_linear_speed: '0.4 * msg.distance',
    max_angular_speed: '0.8 * msg.distance',
  };
  test.each([
    ['noisy', (n) => 5 + 0.01 * Math.sin(n * 1.7)],
    ['growing', (n) => 5 + 0.001 * n],
  ])(
    'that is %s, and twice the command, costs no more than the resume ramp',
    async (_, distanceAt) => {
      world = createWorld({ rules: { crowd } });
      let n = 0;
      repeating('person', () => ({ distance: distanceAt(n++) }), 10);
      world.start();
      await world.until('ACTIVE');
      const source = commanding([1, 0, 0, 0, 0, 0]);
      await world.run(14_000);
      source.command = [0, 0, 0, 0, 0, 0];
      await world.run(2000);
      source.command = [1, 0, 0, 0, 0, 0];
      await world.run(2500);
      expect(world.speed).toBeCloseTo(1);
    },
  );

  test('of infinity mutes nothing, since muting comes with a limit', async () => {
    world = createWorld({
      max_blind_hold: 60,
      rules: {
        zone: {
          topic: 'zone',
          fault_when: 'msg.clear[0]',
          reaction: 'slow',
          max_linear_speed: '0.1 * msg.distance',
          max_angular_speed: 0.5,
        },
        field: {
          topic: 'zone',
          healthy_while: 'msg.clear[1]',
          reaction: 'hold',
          muted_by: ['zone'],
        },
      },
    });
    const zone = repeating('zone', { clear: [false, true], distance: 1 });
    world.start();
    await world.drive();
    zone.message = { clear: [true, false], distance: Infinity };
    await world.run(3000);
    expect(world.speed).toBeLessThan(0.4);
  });
});

describe('docking', () => {
  const rules = {
    docking: { reaction: 'slow', max_linear_speed: 0.15, max_angular_speed: 0.5 },
    field: {
      topic: 'scanner',
      healthy_while: 'msg.clear[0]',
      reaction: 'hold',
      muted_by: ['docking'],
    },
  };
  test('does not mute a field for a robot that is still at full speed', async () => {
    world = createWorld({ rules });
    const scanner = repeating('scanner', { clear: [true] }, 20);
    const undock = actionStatus('undock_robot');
    world.start();
    await world.until('ACTIVE');
    await world.run(2000);
    commanding([1, 0, 0, 0, 0, 0]);
    await world.run(4000);
    undock(2);
    scanner.message = { clear: [false] };
    await world.run(60);
    expect(world.speed).toBeLessThanOrEqual(0.15);
  });

  test('mutes nothing while a navigation is live that was the drive to the staging pose', async () => {
    world = createWorld({ rules });
    const scanner = repeating('scanner', { clear: [true] }, 20);
    const dock = actionStatus('dock_robot');
    const navigate = actionStatus('navigate_through_poses');
    const backup = actionStatus('backup');
    world.start();
    await world.until('ACTIVE');
    await world.run(2000);
    // A second goal to dock comes during that drive, and the tree is in a recovery.
    dock(2);
    await world.run(50);
    navigate(2);
    await world.run(3000);
    dock(2, 2);
    await world.run(20);
    dock(6, 2);
    await world.run(500);
    backup(2);
    scanner.message = { clear: [false] };
    commanding([-0.3, 0, 0, 0, 0, 0]);
    await world.run(1000);
    expect(world.speed).toBe(0);
  });
});

test('not_following as a stop, with no odometry at all, is not silently idle', async () => {
  world = createWorld({ rules: { not_following: { reaction: 'stop' } } });
  world.start();
  await world.until('ACTIVE');
  await world.run(2000);
  commanding([0.5, 0, 0, 0, 0, 0]);
  await world.run(20_000);
  expect(world.speed === 0 || world.bus.logs.some(({ text }) => /odom/.test(text))).toBe(true);
});

test('a barred direction is a hold only as long as the goal that pushes against it', async () => {
  const front = {
    topic: 'scanner',
    healthy_while: 'msg.clear[0]',
    reaction: 'hold',
    direction: ['forward'],
  };
  world = createWorld({ rules: { front } });
  const scanner = repeating('scanner', { clear: [true] });
  world.start();
  await world.drive();
  scanner.message = { clear: [false] };
  await world.run(500);
  expect(world.permission).toBe('hold');
  void world.robot.client('', 'navigate_to_pose/_action/cancel_goal').call({}, 1000);
  await world.run(1000);
  expect(world.permission).toBe('slow');
});
