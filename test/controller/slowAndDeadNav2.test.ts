import { afterEach, describe, expect, test } from 'vitest';
import { decodeCommand } from '../../src/ros/twistCodec.js';
import { SERVERS } from '../virtual/virtualNav2.js';
import { createWorld } from '../virtual/world.js';

let world;
afterEach(() => world.close());

const names = [...SERVERS, 'waypoint_follower'];
const MODES = [
  ['auto', { bonded: true, nav2: { names } }],
  ['direct', { bonded: false, nav2: { names, hasManager: true } }],
];

async function driving(options) {
  world = createWorld(options);
  const controller = world.start();
  await world.drive();
  await world.run(500);
  return controller;
}

/** Every speed that the base gets from now on. */
function recordSpeeds() {
  const speeds = [];
  world.bus.tap('cmd_vel_filtered', (bytes) =>
    speeds.push(decodeCommand(bytes, 'twist').velocity[0]),
  );
  return speeds;
}

function freeze(process, durationMs) {
  process.isFrozen = true;
  world.clock.schedule(durationMs, () => world.clock.wake(process, true), null);
}

describe.each(MODES)('in %s mode', (_mode, options) => {
  describe('a stop that takes Nav2 longer than nav2_stop_timeout', () => {
    test('is a warning while one server after another goes down', async () => {
      await driving(options);
      world.nav2.transitionMs = 3400;
      world.set('estop', 'bad');
      await world.run(100);
      expect(await world.run(20_000, () => world.isEscalated || world.state === 'INACTIVE')).toBe(
        true,
      );
      expect([world.state, world.isEscalated]).toEqual(['INACTIVE', false]);
      expect(world.bus.logs.filter(({ text }) => /Nav2 is slow to stop/.test(text))).toEqual([
        expect.objectContaining({ level: 'warn' }),
      ]);
    });

    test('escalates on time if a goal is still live', async () => {
      await driving(options);
      Object.assign(world.nav2, { transitionMs: 1900, ignoresCancel: true });
      world.set('estop', 'bad');
      await world.run(5100);
      expect(world.isEscalated).toBe(true);
    });

    test('escalates once a server hangs', async () => {
      await driving(options);
      world.nav2.servers[0].process.isFrozen = true;
      world.set('estop', 'bad');
      await world.run(5100);
      expect([world.isEscalated, world.reasons()]).toEqual([
        true,
        expect.stringMatching(/did not stop.*controller_server/),
      ]);
    });
  });

  describe.each([
    ['controller_server', 550],
    ['planner_server', 1400],
    ['waypoint_follower', 1400],
  ])('a killed %s', (name, limitMs) => {
    const index = names.indexOf(name);

    test(`gives zero within ${limitMs} ms, whenever it dies`, async () => {
      for (let phase = 0; phase < 500; phase += 170) {
        if (phase > 0) world.close();
        await driving(options);
        await world.run(phase);
        world.nav2.servers[index].kill({ staysListed: true });
        expect(await world.run(limitMs, () => world.speed === 0)).toBe(true);
        expect(world.reasons()).toContain(name);
      }
    });

    test.each([2000, 12_000])('is brought up again when it respawns after %d ms', async (delay) => {
      await driving(options);
      world.nav2.servers[index].kill({ staysListed: true });
      await world.run(limitMs);
      const speeds = recordSpeeds();
      await world.run(delay - limitMs);
      world.nav2.respawn(index);
      await world.run(1500);
      await world.until('ACTIVE');
      expect([world.nav2.goal, speeds.filter(Boolean)]).toEqual([undefined, []]);
      expect(world.nav2.states()).toEqual(names.map(() => 'active'));
    });
  });
});

describe('on a busy machine', () => {
  const [[, options]] = MODES;

  test.each([
    ['controller_server', 380],
    ['planner_server', 780],
  ])('%s may stall for %d ms unnoticed', async (name, stallMs) => {
    await driving(options);
    const speeds = recordSpeeds();
    for (let stall = 0; stall < 10; stall++) {
      freeze(world.nav2.servers[names.indexOf(name)].process, stallMs);
      await world.run(stallMs + 130);
    }
    expect(speeds).not.toContain(0);
  });

  test('a server that stalls for 3 s costs a pause, and not the goal', async () => {
    await driving(options);
    const { goal } = world.nav2;
    const statesBefore = world.states.length;
    freeze(world.nav2.servers[0].process, 3000);
    await world.run(2900);
    expect(world.speed).toBe(0);
    await world.run(3000);
    expect([world.nav2.goal, world.states.length]).toEqual([goal, statesBefore]);
    expect(world.speed).toBeGreaterThan(0.5);
  });

  test('a pause of the whole machine is not blamed on a server', async () => {
    const controller = await driving({
      ...options,
      stall_timeout: 5,
      heartbeat_timeout: 5,
      update_timeout: 5,
    });
    const blamed = [];
    controller.events$.subscribe(({ text }) => /answer/.test(text) && blamed.push(text));
    for (let pause = 0; pause < 10; pause++) {
      for (const { process } of world.nav2.servers) freeze(process, 1130);
      await world.run(110);
      freeze(controller.process, 1000);
      await world.run(1500);
    }
    expect(blamed).toEqual([]);
  });

  test('a timeout of 0 leaves a silent server to the full stop', async () => {
    await driving({ ...options, controller_server_timeout: 0 });
    world.nav2.servers[0].kill({ staysListed: true });
    expect(await world.run(3400, () => world.speed === 0)).toBe(false);
    await world.until('DEACTIVATING', 300);
  });
});

describe.each(MODES)(
  'in %s mode, a goal that is sent as soon as bt_navigator is active',
  (_mode, options) => {
    const untilNavigatorIs = (state) =>
      world.run(15_000, () => world.nav2.servers[2].state === state);

    async function expectToRunWithNoLurch() {
      await untilNavigatorIs('active');
      const speeds = recordSpeeds();
      world.nav2.sendGoal();
      const { goal } = world.nav2;
      expect(world.state).not.toBe('ACTIVE');
      await world.run(4000);
      expect([world.state, world.nav2.goal]).toEqual(['ACTIVE', goal]);
      expect(speeds.at(-1)).toBeGreaterThan(0.5);
      const steps = speeds.map((speed, index) => speed - (speeds[index - 1] ?? 0));
      expect(Math.max(...steps)).toBeLessThan(0.15);
    }

    test('runs after a stop', async () => {
      await driving(options);
      world.set('estop', 'bad');
      await world.until('INACTIVE');
      world.set('estop', 'good');
      await expectToRunWithNoLurch();
    });

    test("runs after the operator's RESUME", async () => {
      await driving(options);
      void world.nav2.manage('PAUSE');
      await world.run(3000);
      void world.nav2.manage('RESUME');
      await expectToRunWithNoLurch();
    });

    test("runs after Nav2's own start-up", async () => {
      world = createWorld({ ...options, nav2: { ...options.nav2, launch: 'autostart' } });
      world.nav2.transitionMs = 1000;
      world.start();
      await expectToRunWithNoLurch();
    });

    test('is cancelled if the permission goes before the gate opens', async () => {
      await driving(options);
      world.set('estop', 'bad');
      await world.until('INACTIVE');
      world.set('estop', 'good');
      await untilNavigatorIs('active');
      const speeds = recordSpeeds();
      world.nav2.sendGoal();
      await world.run(100);
      world.set('estop', 'bad');
      await world.run(10);
      world.set('estop', 'good');
      await world.run(10_000);
      expect([world.state, world.nav2.goal, speeds.filter(Boolean)]).toEqual([
        'ACTIVE',
        undefined,
        [],
      ]);
    });
  },
);

test('a goal from before the controller started is cancelled, however late we hear of it', async () => {
  world = createWorld({ lifecycle_mode: 'none' });
  world.nav2.ignoresCancel = true;
  world.nav2.sendGoal();
  let tellOfGoal;
  world.bus.onDelivery = ({ topic }, _message, _info, deliver) =>
    topic.endsWith('_action/status') && !tellOfGoal ? (tellOfGoal = deliver) : deliver();
  world.start();
  await world.until('ACTIVATING');
  tellOfGoal();
  await world.run(3000);
  expect([world.state, world.speed]).toEqual(['ACTIVATING', 0]);
  world.nav2.ignoresCancel = false;
  await world.until('ACTIVE');
  expect(world.nav2.goal).toBeUndefined();
});
