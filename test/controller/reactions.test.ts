import { afterEach, describe, expect, test } from 'vitest';
import { odometry } from '../virtual/odometry.js';
import { useRosTime } from '../virtual/rosTime.js';
import { createWorld, SCANNER } from '../virtual/world.js';

const STEP_MS = 250;
const FIELD = { topic: 'scanner', healthy_while: 'msg.clear[0]', timeout: 0.6, clear_time: 0.5 };
const SLOW = { reaction: 'slow', max_linear_speed: 0.2 };

let world;
afterEach(() => world.close());

const logged = (pattern) =>
  world.bus.logs.map(({ text }) => text).filter((text) => pattern.test(text));
const snapshot = () => world.controllers[0].snapshot();

/** A scanner that repeats its two fields at 10 Hz, and a robot that drives at 0.5 m/s. */
async function driving(rules, { rosTime, ...options } = {}) {
  world = createWorld({ rules, resume_acceleration: 0.4, ...options });
  if (rosTime) useRosTime(world, rosTime);
  const publisher = world.robot.publisher(SCANNER, 'scanner');
  const scanner = {
    clear: [true, true],
    send: () => scanner.clear && publisher.publish({ clear: scanner.clear, distance: 2 }),
  };
  const untilDriving = world.clock.schedule(5, scanner.send, null, 100);
  world.start();
  await world.until('ACTIVE');
  await world.run(1500);
  await world.drive();
  // In step with the commands from here on, however long Nav2 took to come up.
  untilDriving.isCancelled = true;
  world.clock.schedule(5, scanner.send, null, 100);
  await world.run(1500);
  return scanner;
}

/**
 * One character is 250 ms. The scanner sees nobody (.), somebody in field 0, 1 or both (b), or is
 * silent (space). The answers are the permission (d, w for slow, h, x for stop) and the speed in tenths.
 */
async function play(rules, line, options) {
  const scanner = await driving(rules, options);
  const answer = { permission: '', speed: '' };
  for (const mark of line) {
    scanner.clear =
      mark === ' ' ? undefined : [0, 1].map((field) => mark !== 'b' && mark !== String(field));
    scanner.send();
    await world.run(STEP_MS - 1);
    answer.permission += { drive: 'd', slow: 'w', hold: 'h', stop: 'x' }[world.permission];
    answer.speed += Math.round(world.speed * 10);
    await world.run(1);
  }
  return [answer.permission, answer.speed];
}

function actionStatus(name) {
  const publisher = world.robot.publisher(
    'action_msgs/msg/GoalStatusArray',
    `${name}/_action/status`,
    { reliable: true, latched: true },
  );
  return (...statuses) =>
    publisher.publish({
      status_list: statuses.map((status, index) => ({
        goal_info: { goal_id: { uuid: [index] } },
        status,
      })),
    });
}

// prettier-ignore
describe('the timeline of', () => {
  test('report: nothing changes for the robot, and the log says it once', async () => {
    expect(await play({ field: { ...FIELD, reaction: 'report' } },
      '..00.0..')).toEqual([
      'dddddddd',
      '55555555']);
    expect(logged(/^field/)).toEqual([expect.stringContaining('is in fault: msg.clear[0] is false')]);
  });

  test('slow: a ramp down, the limit, the clear time, a ramp up', async () => {
    expect(await play({ field: { ...FIELD, ...SLOW } },
      '.0000......')).toEqual([
      'dwwwwwwdddd',
      '52222223455']);
    expect([snapshot().counts, logged(/^Stop/)]).toEqual([{ slow: 1, hold: 0, stop: 0 }, []]);
  });

  test('hold: zero, the clear time, a ramp up', async () => {
    expect(await play({ field: { ...FIELD, reaction: 'hold' } },
      '.000.0.........')).toEqual([
      'dhhhhhhhddddddd',
      '500000000123455']);
    expect([snapshot().counts, world.states.at(-1)]).toEqual([{ slow: 0, hold: 1, stop: 0 }, 'ACTIVE']);
  });

  test('stop: zero, and no goal afterwards', async () => {
    expect(await play({ field: FIELD },
      '.0..')).toEqual([
      'dxxx',
      '5000']);
    await world.until('ACTIVE');
    await world.run(1000);
    expect([world.permission, world.speed]).toEqual(['drive', 0]);
  });

  test('silence, which has the reaction of a bad value', async () => {
    expect(await play({ field: { ...FIELD, ...SLOW } },
      '.     .....')).toEqual([
      'dddwwwwwddd',
      '55532222345']);
  });

  test('two rules on one topic, of which the stricter wins', async () => {
    expect(await play({ near: { ...FIELD, ...SLOW, healthy_while: 'msg.clear[1]' }, field: { ...FIELD, reaction: 'hold' } },
      '.11bb111111......')).toEqual([
      'dwwhhhhwwwwwwdddd',
      '52200000222223455']);
  });

  test('a hold that Nav2 pushes against for too long', async () => {
    expect(await play({ field: { ...FIELD, reaction: 'hold' } },
      '.0000000000000...', { max_blind_hold: 1.4 })).toEqual([
      'dhhhhhxxxxxxxxxxx',
      '50000000000000000']);
    expect(logged(/^Stop 1: field .* became a stop, since Nav2 has pushed against it .* zero 0.0 ms/)).toHaveLength(1);
  });

  test('short holds with no progress between them, which add up', async () => {
    expect(await play({ field: { ...FIELD, reaction: 'hold' } },
      '.0....0....0.', { max_blind_hold: 1.7 })).toEqual([
      'dhhhddhhhddxx',
      '5000010000200']);
  });

  test('the same holds with progress between them, which do not', async () => {
    expect(await play({ field: { ...FIELD, reaction: 'hold' } },
      '.0..........0..........0...', { max_blind_hold: 1 })).toEqual([
      'dhhhddddddddhhhddddddddhhhd',
      '500001234555000022445550000']);
  });
});

describe('a hold', () => {
  const HOLD = { field: { ...FIELD, reaction: 'hold' } };

  async function heldWithNav2Waiting(options) {
    const scanner = await driving(HOLD, options);
    scanner.clear = [false, true];
    // As our trees do, the goal stays and the commands cease.
    world.nav2.goal.driving.isCancelled = true;
    await world.run(200);
    return scanner;
  }

  test('sends its zero in the callback of the message', async () => {
    const scanner = await driving(HOLD);
    scanner.clear = [false, true];
    scanner.send();
    await world.run(0.5);
    expect([world.speed, world.permission, snapshot().safeToNavigate]).toEqual([0, 'hold', false]);
  });

  test('lasts until max_hold while Nav2 waits', async () => {
    await heldWithNav2Waiting({ max_hold: 20 });
    await world.run(19_000);
    expect([world.permission, world.nav2.goal === undefined]).toEqual(['hold', false]);
    await world.run(1500);
    expect([world.permission, world.nav2.goal, world.reasons()]).toEqual([
      'stop',
      undefined,
      expect.stringContaining('(max_hold)'),
    ]);
  });

  test.each(['spin', 'backup', 'undock_robot'])(
    'is a stop at once when Nav2 begins %s in it',
    async (action) => {
      await heldWithNav2Waiting();
      await world.run(1000);
      actionStatus(action)(2);
      await world.run(5);
      expect([world.state, world.reasons()]).toEqual([
        'DEACTIVATING',
        expect.stringContaining(`${action} is live`),
      ]);
    },
  );

  test('counts a live follow_path as pushing, though no command comes', async () => {
    await heldWithNav2Waiting();
    actionStatus('follow_path')(2);
    await world.run(5200);
    expect(world.reasons()).toContain('(max_blind_hold)');
  });

  test('by an operator outlasts max_hold and a reset, and ends by resume on a ramp', async () => {
    await driving({}, { max_hold: 1 });
    const { goal } = world.nav2;
    expect((await world.call('hold')).success).toBe(true);
    await world.run(2000);
    expect((await world.call('reset')).message).toContain('until safety_controller/resume');
    expect([world.permission, world.speed]).toEqual(['hold', 0]);
    await world.call('resume');
    await world.run(500);
    expect([world.permission, world.nav2.goal, world.speed > 0, world.speed < 0.25]).toEqual([
      'drive',
      goal,
      true,
      true,
    ]);
  });

  test('by an operator does not end a stop when it is resumed', async () => {
    await driving({});
    await world.call('stop');
    await world.call('resume');
    await world.run(3000);
    expect(world.reasons()).toBe('latched: safety_controller/stop was called');
  });

  test('that is latched stays a hold until the reset', async () => {
    const scanner = await driving({ field: { ...HOLD.field, latch: true } });
    scanner.clear = [false, true];
    await world.run(200);
    expect((await world.call('reset')).success).toBe(false);
    scanner.clear = [true, true];
    await world.run(2000);
    expect(world.permission).toBe('hold');
    await world.call('reset');
    expect(world.permission).toBe('drive');
  });

  test('for manual mode lets a person drive, and keeps the goal', async () => {
    await driving({ autonomous_mode: { reaction: 'hold' } }, { manual_cmd_vel_topic: 'teleop' });
    const { goal } = world.nav2;
    world.set('autonomous_mode', 'bad');
    await world.run(100);
    world.driveByHand();
    await world.run(100);
    expect([world.permission, world.speed]).toEqual(['hold', -0.3]);
    world.set('autonomous_mode', 'good');
    await world.run(1400);
    expect([world.permission, world.nav2.goal, world.speed > 0, world.speed < 0.25]).toEqual([
      'drive',
      goal,
      true,
      true,
    ]);
  });

  test('is what a paused simulator costs, however long, and odometry is not waited for', async () => {
    const simulator = { isPaused: false, time: 1000 };
    const scanner = await driving(HOLD, {
      use_sim_time: true,
      rosTime: () => simulator.time,
      odom_topic: 'odom',
      max_hold: 1,
    });
    const publisher = world.robot.publisher('nav_msgs/msg/Odometry', 'odom');
    world.clock.schedule(
      0,
      () =>
        simulator.isPaused || ((simulator.time += 20), publisher.publish(odometry(world.speed))),
      null,
      20,
    );
    const { goal } = world.nav2;
    await world.run(1000);
    simulator.isPaused = true;
    // A simulated sensor falls silent with it.
    scanner.clear = undefined;
    await world.run(8000);
    expect([world.permission, world.speed, world.isEscalated]).toEqual(['hold', 0, false]);
    simulator.isPaused = false;
    scanner.clear = [true, true];
    await world.run(2500);
    expect([world.permission, world.nav2.goal, world.speed > 0.5]).toEqual(['drive', goal, true]);
  });

  describe('with a server that waits on the clock of a paused simulator', () => {
    async function pauseFor20Seconds() {
      const simulator = { isPaused: false, time: 1000 };
      await driving({}, { use_sim_time: true, rosTime: () => simulator.time });
      world.clock.schedule(0, () => simulator.isPaused || (simulator.time += 20), null, 20);
      const { goal, servers } = world.nav2;
      await world.run(1000);
      simulator.isPaused = servers[1].process.isFrozen = true;
      await world.run(20_000);
      expect([world.permission, world.nav2.goal]).toEqual(['hold', goal]);
      simulator.isPaused = false;
      return { goal, process: servers[1].process };
    }

    test('ends when that answers again', async () => {
      const { goal, process } = await pauseFor20Seconds();
      await world.run(300);
      world.clock.wake(process, true);
      await world.run(5000);
      expect([world.permission, world.nav2.goal]).toEqual(['drive', goal]);
    });

    test('becomes a stop, with no motion before it, if that stays silent', async () => {
      await pauseFor20Seconds();
      await world.run(2000, () => world.speed > 0 || world.state !== 'ACTIVE');
      expect([world.state, world.speed]).toEqual(['DEACTIVATING', 0]);
    });
  });

  test('is what a stall of the monitor costs', async () => {
    await driving({});
    const { goal } = world.nav2;
    const watching = world.robot.publisher('std_msgs/msg/Bool', 'safety/watching');
    const monitor = { isStalled: false };
    world.clock.schedule(0, () => monitor.isStalled || watching.publish({ data: true }), null, 100);
    await world.run(1000);
    monitor.isStalled = true;
    await world.run(600);
    expect([world.permission, world.speed]).toEqual(['hold', 0]);
    monitor.isStalled = false;
    await world.run(1000);
    expect([world.permission, world.nav2.goal]).toEqual(['drive', goal]);
  });
});
