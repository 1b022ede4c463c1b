import { test } from 'vitest';
import { abandonGoal } from '../../../src/sim/demo/abandonGoal.js';
import { farAhead, startDriving } from '../../../src/sim/demo/scenarios.js';
import { startWorld } from '../../../src/sim/demo/startWorld.js';
import { isMotion } from '../../../src/sim/rig/happening.js';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { PATIENT_WITH_INPUTS, rigFor } from '../../support/index.js';

test(
  "each of the demo's faults shows on the wire, with its cause",
  { timeout: 240_000 },
  async (context) => {
    const { expect } = context;
    const world = await startWorld(
      await rigFor(context),
      toRosArgs({
        ...PATIENT_WITH_INPUTS,
        rest_budget: 30,
        nav2_stop_timeout: 30,
        'rules.runaway.reaction': 'stop',
        'rules.orphan_goal.reaction': 'stop',
      }),
    );
    const { observer, sandbox, controls } = world;

    const findingOf = (rule, since) =>
      sandbox.until(`${rule} to fire`, () =>
        observer.all('finding', since).find((each) => each.rule === rule && each.text),
      );

    /** The base got a zero and nothing after it, and the goal is gone. */
    async function expectStop(since, cause) {
      await sandbox.until(
        () => `a stop for ${cause} (${observer.reason()})`,
        () =>
          observer.all('reason', since).some(({ text }) => cause.test(text)) &&
          observer.all('state', since).some(({ state }) => state === 'INACTIVE') &&
          observer.liveGoals().length === 0 &&
          !isMotion(observer.all('base').at(-1)),
      );
      const stop = observer.all('state', since).find(({ state }) => state === 'DEACTIVATING');
      expect(observer.all('base', since).filter(isMotion).length).toBeGreaterThan(0);
      expect(observer.all('base', stop.at).filter(isMotion)).toEqual([]);
    }

    // A report, which is the default, touches nothing.
    await startDriving(world);
    let since = Date.now();
    await controls.set('stuckBase', true);
    const standing = await findingOf('not_following', since);
    expect(standing.text).toMatch(/moves at 0\.00 m\/s while commanded 0\.50 m\/s/);
    await sandbox.until('commands to go on', () =>
      observer.all('base', standing.at).some(isMotion),
    );
    expect(observer.all('permission', since)).toEqual([]);

    await startDriving(world);
    since = Date.now();
    await controls.set('runaway', true);
    await expectStop(since, /the base moves at 1\.00 m\/s while commanded/);
    await controls.set('runaway', false);
    // The stop itself has ended its evidence, so it is latched.
    const reset = world.node.client('std_srvs/srv/Trigger', 'safety_controller/reset');
    await sandbox.until(
      'the reset',
      async () => (await reset.call({}, 2000).catch(() => undefined))?.success,
    );

    await world.untilState('ACTIVE');
    since = Date.now();
    await abandonGoal(world, farAhead(world));
    await expectStop(since, /follow_path drives on/);
    expect(observer.all('goal', since)).toContainEqual(
      expect.objectContaining({ action: 'navigate_to_pose', status: 'aborted' }),
    );
    const fired = observer.all('finding').filter(({ text }) => text);
    expect([...new Set(fired.map(({ rule }) => rule))]).toEqual([
      'not_following',
      'runaway',
      'orphan_goal',
    ]);

    for (const [name, cause] of Object.entries({
      blindLidar: /lidar_blind/,
      frozenLidar: /lidar_frozen/,
      frozenLocalisation: /localisation/,
      fullDisk: /the disk is full/,
    })) {
      await startDriving(world);
      since = Date.now();
      await controls.set(name, true);
      await expectStop(since, cause);
    }
  },
);
