import { afterEach, describe, expect, test } from 'vitest';
import { decodeString, encodeString } from '../../src/ros/stdMessages.js';
import { SERVERS } from '../virtual/virtualNav2.js';
import { createWorld } from '../virtual/world.js';

let world;
afterEach(() => world.close());

const names = [...SERVERS, 'waypoint_follower'];
const MODES = [
  ['auto', { bonded: true, nav2: { names } }],
  ['direct', { bonded: false, nav2: { names, hasManager: true } }],
];
const LONG_MS = 5000;

const all = (state) => names.map(() => state);
const ourRequests = () => world.nav2.requests.filter((each) => !each.startsWith('robot'));
const logged = (pattern) => world.bus.logs.filter(({ text }) => pattern.test(text));

async function driving(options) {
  world = createWorld(options);
  const controller = world.start();
  await world.drive();
  return controller;
}

function launching(options, launch) {
  world = createWorld({ ...options, nav2: { ...options.nav2, launch } });
}

/** Resolves to the manager's answer. */
async function manage(command) {
  let success;
  void world.nav2.manage(command).then((answer) => (success = answer));
  await world.run(90_000, () => success !== undefined);
  return success;
}

async function stop() {
  world.set('estop', 'bad');
  await world.until('INACTIVE');
}

function restart() {
  world.controllers.at(-1).process.isDead = true;
  world.start();
}

/** For a long while we ask nothing of Nav2, and the status says why. */
async function expectLeftAlone(state, reason) {
  const before = ourRequests().length;
  await world.run(LONG_MS);
  expect(ourRequests().slice(before)).toEqual([]);
  expect([world.state, world.speed, world.isEscalated]).toEqual(['INACTIVE', 0, false]);
  expect(world.nav2.states()).toEqual(all(state));
  expect(world.reasons(world.controllers.length - 1)).toMatch(reason);
}

async function expectToDrive() {
  await world.drive();
  await world.run(1000);
  expect([world.state, ...world.nav2.states()]).toEqual(['ACTIVE', ...all('active')]);
}

describe.each(MODES)('in %s mode', (mode, options) => {
  describe.each([
    ['PAUSE', 'inactive', 'RESUME', /was paused through its manager.*operator's RESUME or reset/],
    [
      'RESET',
      'unconfigured',
      'STARTUP',
      /was reset through its manager.*operator's STARTUP or reset/,
    ],
  ])("the operator's %s", (command, state, undoing, reason) => {
    const expectDown = () => expectLeftAlone(state, reason);

    test(`stands until their ${undoing}`, async () => {
      await driving(options);
      expect(await manage(command)).toBe(true);
      await expectDown();
      expect(await manage(undoing)).toBe(true);
      await expectToDrive();
      expect([ourRequests(), world.nav2.errors]).toEqual([[], []]);
    });

    test('stands through a stop, until reset is called', async () => {
      await driving(options);
      await manage(command);
      await stop();
      world.set('estop', 'good');
      await expectDown();
      expect((await world.call('reset')).success).toBe(true);
      await expectToDrive();
      expect(world.nav2.errors).toEqual([]);
    });

    test('is undone by a reset that follows it at once', async () => {
      await driving(options);
      await manage(command);
      await world.call('reset');
      await expectToDrive();
    });

    test('stands if it comes while we hold Nav2 down', async () => {
      await driving(options);
      await stop();
      await manage(command);
      world.set('estop', 'good');
      await expectDown();
    });

    test.each([0, 100, 330])('stands if it comes %d ms into a stop', async (delay) => {
      await driving(options);
      world.set('estop', 'bad');
      await world.run(delay);
      await manage(command);
      await world.run(1000);
      world.set('estop', 'good');
      await expectDown();
    });

    test.each([10, 70, 200])('stands if it comes %d ms into a bring-up', async (delay) => {
      await driving(options);
      await stop();
      world.set('estop', 'good');
      await world.until('ACTIVATING');
      await world.run(delay);
      await manage(command);
      await world.run(3000);
      await expectDown();
    });

    test('stands across our restart', async () => {
      await driving(options);
      await manage(command);
      await world.run(1000);
      restart();
      await expectDown();
    });

    test('stands if it came while no controller ran', async () => {
      const controller = await driving(options);
      controller.process.isDead = true;
      world.speed = 0;
      await manage(command);
      world.start();
      await expectDown();
    });

    test('stands across a failover to another host', async () => {
      const leader = await driving(options);
      world.start('spare', { priority: -1 }, { hasOwnDisk: true });
      await world.run(1500);
      await manage(command);
      await world.run(1000);
      leader.process.isDead = true;
      await expectDown();
    });

    test('stands when a server then crashes', async () => {
      await driving(options);
      await manage(command);
      await world.run(3000);
      world.nav2.servers[1].kill();
      await world.run(2000);
      world.nav2.respawn(1);
      await world.run(LONG_MS);
      expect([world.state, ourRequests()]).toEqual(['INACTIVE', []]);
    });
  });

  test("the operator's RESUME is put down while a fault stands, and is then ours to undo", async () => {
    await driving(options);
    await manage('PAUSE');
    await stop();
    expect(await manage('RESUME')).toBe(true);
    await world.run(2000);
    expect(world.nav2.states().slice(0, 3)).toEqual(['inactive', 'inactive', 'inactive']);
    world.set('estop', 'good');
    await expectToDrive();
  });

  describe('after SHUTDOWN we send nothing', () => {
    async function expectSilence() {
      await manage('SHUTDOWN');
      await world.run(100);
      world.set('estop', 'good');
      await world.call('reset');
      await expectLeftAlone('finalized', /was shut down/);
      restart();
      await world.call('reset');
      await expectLeftAlone('finalized', /was shut down/);
      expect(world.nav2.hasCrashed).toBe(false);
    }

    test.each([30, 2100])('when each of its transitions takes %d ms', async (transitionMs) => {
      await driving(options);
      world.nav2.transitionMs = transitionMs;
      await expectSilence();
      if (mode === 'auto') expect(ourRequests().filter((each) => /[A-Z]/.test(each))).toEqual([]);
    });

    test.each([0, 320, 2000])('when it comes %d ms into a stop', async (delay) => {
      await driving(options);
      world.set('estop', 'bad');
      await world.run(delay);
      await expectSilence();
    });

    test('and a new launch is used', async () => {
      await driving(options);
      await manage('SHUTDOWN');
      await world.run(3000);
      world.nav2.relaunch('autostart');
      await expectToDrive();
    });
  });

  describe('with autostart off', () => {
    const expectUnstarted = () => expectLeftAlone('unconfigured', /autostart off.*STARTUP/);

    test("we wait for the user's STARTUP, even after a reset", async () => {
      launching(options, 'unstarted');
      world.start();
      await expectUnstarted();
      await world.call('reset');
      await expectUnstarted();
      expect(await manage('STARTUP')).toBe(true);
      await expectToDrive();
      expect([ourRequests(), world.nav2.errors]).toEqual([[], []]);
    });

    test.each(['runs on', 'is restarted'])(
      'our pause of an earlier launch counts for nothing, when the controller %s',
      async (how) => {
        await driving(options);
        await stop();
        world.nav2.relaunch('unstarted');
        if (how === 'is restarted') restart();
        await world.run(3000);
        world.set('estop', 'good');
        await expectUnstarted();
      },
    );
  });

  describe("Nav2's own start-up", () => {
    test('is left to finish before it is put down, however long localisation takes', async () => {
      launching(options, 'autostart');
      world.nav2.isLocalised = false;
      world.set('robot_state', 'bad');
      world.start();
      await world.run(15_000);
      expect([ourRequests(), world.isEscalated]).toEqual([[], false]);
      world.nav2.isLocalised = true;
      await world.run(3000);
      expect(world.nav2.states().slice(0, 3)).toEqual(['inactive', 'inactive', 'inactive']);
      world.set('robot_state', 'good');
      await expectToDrive();
      expect([world.nav2.errors, world.bus.logs.filter(({ level }) => level !== 'info')]).toEqual([
        [],
        [],
      ]);
    });

    test.each(['good', 'bad'])(
      'that fails for want of an initial pose is ours to finish (robot_state %s)',
      async (state) => {
        launching(options, 'autostart');
        world.nav2.isLocalised = false;
        world.set('robot_state', state);
        world.start();
        await world.run(25_000);
        world.nav2.isLocalised = true;
        world.set('robot_state', 'good');
        await expectToDrive();
      },
    );
  });

  describe('our own pause', () => {
    test('is undone after our restart, with no error in Nav2', async () => {
      await driving(options);
      await stop();
      restart();
      world.set('estop', 'good');
      await world.run(100);
      await expectToDrive();
      expect(world.nav2.errors).toEqual([]);
    });

    test.each([0, 320, 360, 2000])(
      'is undone by a standby on another host, if the leader dies %d ms into it',
      async (delay) => {
        const leader = await driving(options);
        world.start('spare', { priority: -1 }, { hasOwnDisk: true });
        await world.run(1500);
        world.set('estop', 'bad');
        await world.run(delay);
        leader.process.isDead = true;
        await world.run(3000);
        world.set('estop', 'good');
        await expectToDrive();
      },
    );

    test('is in the log, as every request is', async () => {
      await driving(options);
      await stop();
      world.set('estop', 'good');
      await world.until('ACTIVE');
      expect(logged(/^Asked/)).toHaveLength(ourRequests().length);
      expect(ourRequests()).toHaveLength(mode === 'auto' ? 2 : 6);
      expect(logged(/navigate_to_pose answered the cancel: 1/)).toHaveLength(1);
    });
  });

  test('a Nav2 that we find paused, with no record, is left so until reset is called', async () => {
    world = createWorld(options);
    await manage('PAUSE');
    world.start();
    await expectLeftAlone('inactive', /was not paused by this controller/);
    await world.call('reset');
    await expectToDrive();
  });
});

test('a standby undoes the pause of a leader that is too old to say whose it was', async () => {
  const leader = await driving(MODES[0][1]);
  world.bus.onDelivery = ({ topic, callback }, message, _info, deliver) =>
    topic.endsWith('/replicas')
      ? callback(
          encodeString(JSON.stringify({ ...JSON.parse(decodeString(message)), nav2: undefined })),
        )
      : deliver();
  world.start('spare', { priority: -1 }, { hasOwnDisk: true });
  await world.run(1500);
  await stop();
  leader.process.isDead = true;
  await world.run(3000);
  world.set('estop', 'good');
  await expectToDrive();
});

test('in direct mode a server that the operator deactivates beside ours is left so', async () => {
  await driving(MODES[1][1]);
  void world.nav2.servers[3].change('deactivate', 'operator');
  await world.run(5000);
  expect([world.state, world.speed > 0]).toEqual(['ACTIVE', true]);
  await stop();
  world.set('estop', 'good');
  await world.drive();
  expect(world.nav2.states()).toEqual(['active', 'active', 'active', 'inactive']);
});

test('with no manager at all, we start the servers', async () => {
  launching({ bonded: false }, 'unstarted');
  world.start();
  await world.drive();
});
