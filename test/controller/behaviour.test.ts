import { afterEach, describe, expect, test, vi } from 'vitest';
import { encodeTwist } from '../../src/ros/twistCodec.js';
import { odometry } from '../virtual/odometry.js';
import { createWorld } from '../virtual/world.js';

let world;
afterEach(() => world.close());

async function driving(options = {}) {
  world = createWorld(options);
  const controller = world.start();
  await world.drive();
  return controller;
}
const logged = (pattern) =>
  world.bus.logs.map(({ text }) => text).filter((text) => pattern.test(text));
const serverStates = () => world.nav2.servers.map(({ state }) => state);

describe('a stop', () => {
  test.each([true, false])(
    'zeroes, cancels, deactivates, logs one line and recovers with no goal (bonded: %s)',
    async (bonded) => {
      await driving({ bonded });
      world.set('safety/heartbeat', 'bad');
      await world.run(1);
      expect([world.speed, world.state]).toEqual([0, 'DEACTIVATING']);
      await world.until('INACTIVE');
      expect([world.nav2.goal, ...serverStates()]).toEqual([
        undefined,
        'inactive',
        'inactive',
        'inactive',
      ]);
      expect(logged(/^Stop/)).toEqual([
        expect.stringMatching(
          /^Stop 1: safety_heartbeat is false\. zero 0.5 ms \(limit 50\), state 0.5 ms \(limit 100\), cancel 1.5 ms \(limit 200\)/,
        ),
      ]);

      world.set('safety/heartbeat', 'good');
      await world.until('ACTIVE');
      await world.run(2000);
      expect([world.speed, world.nav2.resetsByController]).toEqual([0, 0]);
      expect(world.states).toEqual([
        'STARTING',
        'INACTIVE',
        'ACTIVATING',
        'ACTIVE',
        'DEACTIVATING',
        'INACTIVE',
        'ACTIVATING',
        'ACTIVE',
      ]);
    },
  );

  test('gives every cause, the first one first', async () => {
    await driving();
    world.set('estop', 'bad');
    await world.run(100);
    world.set('robot_state', 'bad');
    await world.until('INACTIVE');
    expect(world.reasons()).toMatch(/^the e-stop on estop is true; robot_state is "disabled"$/);
  });

  test('stops naming a freeze once something else is what keeps the robot stopped', async () => {
    const { process } = await driving();
    process.isFrozen = true;
    await world.run(600);
    world.clock.wake(process, true);
    world.set('robot_state', 'bad');
    await world.until('INACTIVE');
    expect(world.reasons()).toContain('the controller was frozen');
    await world.run(11_000);
    expect(world.reasons()).toMatch(/^robot_state is "disabled"$/);
  });

  test('only gates and cancels with lifecycle_mode none', async () => {
    await driving({ lifecycle_mode: 'none' });
    world.set('estop', 'bad');
    await world.until('INACTIVE');
    expect([world.speed, world.nav2.goal, ...serverStates()]).toEqual([
      0,
      undefined,
      'active',
      'active',
      'active',
    ]);
  });

  test('that a respawned server cuts short leaves no bond behind to reset Nav2 later', async () => {
    await driving({ bonded: true });
    world.set('safety/heartbeat', 'bad');
    await world.run(100);
    world.nav2.servers[1].kill();
    world.nav2.respawn(1);
    await world.until('INACTIVE');
    expect(logged(/PAUSE on .* failed/)).toHaveLength(1);

    world.set('safety/heartbeat', 'good');
    await world.until('ACTIVE');
    await world.run(5000);
    expect([world.state, world.nav2.resets, logged(/^Stop/).length]).toEqual(['ACTIVE', 0, 1]);
  });

  test('cannot be repeated faster than the longest hold by an input that flaps', async () => {
    await driving();
    for (let flap = 0; flap < 60; flap++) {
      world.set('warning/heartbeat', flap % 2 ? 'good' : 'bad');
      await world.run(flap % 2 ? 1900 : 100);
    }
    expect(world.states.filter((state) => state === 'ACTIVATING').length).toBe(3);
  });
});

describe('with odometry', () => {
  async function drivingWithOdometry() {
    await driving({ odom_topic: 'odom' });
    const base = { speed: 0.5 };
    const publisher = world.robot.publisher('nav_msgs/msg/Odometry', 'odom');
    world.clock.schedule(
      0,
      () => base.speed === null || publisher.publish(odometry(base.speed)),
      null,
      20,
    );
    return base;
  }

  test('a robot that rolls on past the budget escalates, and is not released until it rests', async () => {
    const base = await drivingWithOdometry();
    world.set('robot_state', 'bad');
    await world.run(490);
    expect(world.isEscalated).toBe(false);
    await world.run(100);
    expect([world.isEscalated, world.reasons()]).toEqual([
      true,
      expect.stringContaining('the robot is moving (0.50 m/s'),
    ]);
    world.set('robot_state', 'good');
    await world.run(5000);
    expect(world.state).toBe('INACTIVE');
    base.speed = 0;
    await world.until('ACTIVE');
    expect(world.isEscalated).toBe(false);
  });

  test('a stop that silent odometry cannot confirm escalates', async () => {
    const base = await drivingWithOdometry();
    base.speed = null;
    world.set('estop', 'bad');
    await world.run(5100);
    expect([world.isEscalated, world.reasons()]).toEqual([
      true,
      expect.stringContaining('odom is silent'),
    ]);
  });

  test('driving by hand after coming to rest does not escalate, until the dead-man button is let go', async () => {
    const base = await drivingWithOdometry();
    world.set('autonomous_mode', 'bad');
    base.speed = 0;
    await world.run(200);
    base.speed = 0.3;
    await world.run(3000);
    expect(world.isEscalated).toBe(false);
    world.set('robot_state', 'bad');
    await world.run(600);
    expect(world.isEscalated).toBe(true);
  });
});

describe('manual driving', () => {
  test.each([
    ['warning/heartbeat', 'bad', -0.3],
    ['safety/heartbeat', 'bad', 0],
    ['robot_state', 'bad', 0],
    ['estop', 'bad', 0],
    ['autonomous_mode', 'silent', 0],
    ['autonomous_mode', 'good', 0],
  ])('with %s %s gives %d m/s', async (topic, mode, speed) => {
    await driving({ manual_cmd_vel_topic: 'teleop' });
    world.set('autonomous_mode', 'bad');
    await world.until('INACTIVE');
    world.set(topic, mode);
    await world.run(1600);
    world.driveByHand();
    await world.run(100);
    expect(world.speed).toBe(speed);
  });
});

describe('a latch', () => {
  test('holds after the cause is gone, and cannot be reset before', async () => {
    await driving({ latch_on: ['estop'] });
    world.set('estop', 'bad');
    expect(await world.call('reset')).toEqual({
      success: false,
      message: expect.stringContaining('estop is true'),
    });
    world.set('estop', 'good');
    await world.run(10_000);
    expect([world.state, world.reasons()]).toEqual([
      'INACTIVE',
      expect.stringMatching(/^latched: the e-stop/),
    ]);
    expect((await world.call('reset')).success).toBe(true);
    await world.until('ACTIVE');
  });

  test('is not set by an input that has merely not been heard yet', async () => {
    world = createWorld({ latch_on: ['safety_heartbeat'] });
    world.set('safety/heartbeat', 'silent');
    world.start();
    await world.until('INACTIVE');
    world.set('safety/heartbeat', 'good');
    await world.until('ACTIVE');
    expect(world.reasons()).toBe('');
  });
});

describe('an exception', () => {
  const boom = () => {
    throw new Error('boom');
  };

  async function expectStopFor(controller) {
    let failure;
    void controller.failure.then((error) => (failure = error));
    await world.run(1500);
    expect([failure?.message, world.speed, world.nav2.goal, world.state]).toEqual([
      'boom',
      0,
      undefined,
      'DEACTIVATING',
    ]);
    world.nav2.sendGoal();
    await world.run(500);
    expect(world.speed).toBe(0);
  }

  test('in a callback closes the gate for good and cancels', async () => {
    const controller = await driving();
    world.robot
      .publisher('geometry_msgs/msg/Twist', 'cmd_vel')
      .publish(new Proxy({}, { get: boom }));
    await expectStopFor(controller);
  });

  test('in a timer does the same', async () => {
    const controller = await driving();
    controller.node.graph.subscribersOf = boom;
    await expectStopFor(controller);
  });

  test('in a guard of the statechart does the same', async () => {
    const { safetyMachine } = await import('../../machines/safetyMachine.js');
    const { guards } = safetyMachine.implementations;
    let isBroken = false;
    const { granted } = guards;
    const spy = vi
      .spyOn(guards, 'granted')
      .mockImplementation((args) => (isBroken ? boom() : granted(args)));
    const controller = await driving();
    isBroken = true;
    world.robot
      .publisher('geometry_msgs/msg/Twist', 'cmd_vel')
      .publish(encodeTwist([0, 0, 0, 0, 0, 0]));
    await expectStopFor(controller).finally(() => spy.mockRestore());
  });
});
