import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { describe, test } from 'vitest';
import { formatReport } from '../../../src/sim/demo/report.js';
import { SCENARIOS } from '../../../src/sim/demo/scenarios.js';
import { startWorld } from '../../../src/sim/demo/startWorld.js';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { need, PATIENT_WITH_INPUTS, rigFor, sandboxFor } from '../../support/index.js';

const RCLPY_ROBOT = fileURLToPath(new URL('rclpy_robot.py', import.meta.url));
const STOP = [
  'zero velocity is sent to the base',
  'Nav2 accepts the cancel',
  'the controller is INACTIVE',
];
const RELEASE = [
  'the controller is ACTIVATING',
  "Nav2's servers are active",
  'the controller is ACTIVE',
];
const ORDER = {
  activation: RELEASE,
  estop: ['estop is true', ...STOP],
  sensor: ['the last scan; the monitor waits 2 s', ...STOP],
  manual: [...STOP, 'the joystick moves the robot'],
  recovery: ['estop is false', ...RELEASE],
  person: [
    'the base is slowed to 0.2 m/s',
    'zero velocity is sent to the base',
    'the robot drives on',
    'the base is back at full speed',
  ],
  dock: [
    'zero velocity is sent to the base',
    'the robot backs away',
    'the field is clear',
    'the dock is in the field again',
    'the robot is docked',
  ],
};

describe.concurrent(
  'activation, e-stop, a silent sensor, manual mode, recovery, a passer-by and a dock',
  () => {
    test.for(['manager', 'direct'] as const)(
      'each have their outcome, in order, in %s mode',
      async (lifecycleMode, context) => {
        const { expect } = context;
        const world = await startWorld(
          await rigFor(context, { lifecycleMode }),
          toRosArgs({ ...PATIENT_WITH_INPUTS, rest_budget: 5, nav2_stop_timeout: 30 }),
        );

        for (const [name, order] of Object.entries(ORDER)) {
          // A hold leaves Nav2 alone, so one mode is enough.
          if (name === (lifecycleMode === 'direct' ? 'person' : 'dock')) continue;
          const report = await SCENARIOS[name].play(world);
          const shown = [name, ...formatReport(report)].join('\n');
          const happened = report.steps
            .filter(({ after }) => after !== undefined)
            .toSorted((a, b) => a.after - b.after);
          expect(happened.length, shown).toBe(report.steps.length);
          expect(
            happened.map(({ text }) => text).filter((text) => order.includes(text)),
            shown,
          ).toEqual(order);
          expect(
            report.checks.filter(({ holds }) => !holds),
            shown,
          ).toEqual([]);
        }

        const smoother = world.observer
          .all('server')
          .filter(({ name }) => name === 'velocity_smoother');
        expect(
          smoother.some(({ state }) => state === 'deactivating'),
          'PAUSE was used',
        ).toBe(lifecycleMode === 'manager');
      },
    );

    test('e-stop and recovery work with rclpy as the inputs, the servers and the base', async (context) => {
      const hasBindings = spawnSync('python3', ['-c', 'import nav2_msgs.action']).status === 0;
      need(context, hasBindings, "Python's headers (python3-dev) when set-up builds nav2_msgs");
      const sandbox = await sandboxFor(context);
      sandbox.start([
        'run',
        ...toRosArgs({ ...PATIENT_WITH_INPUTS, lifecycle_mode: 'direct', estop_topics: ['estop'] }),
      ]);
      const robot = sandbox.spawn(['python3', RCLPY_ROBOT]);
      context.expect((await robot.exited).code).toBe(0);

      const seen = robot.stdout().trim().split('\n');
      const afterPress = seen.slice(seen.indexOf('estop pressed') + 1);
      context.expect(afterPress.filter((line) => line.startsWith('base'))).toEqual(['base 0.0']);
      context
        .expect(afterPress.filter((line) => line.startsWith('state')))
        .toEqual(['state DEACTIVATING', 'state INACTIVE', 'state ACTIVATING', 'state ACTIVE']);
      context
        .expect(afterPress.filter((line) => !/^(base|state)/.test(line)))
        .toEqual([
          'goal canceled',
          'bt_navigator inactive',
          'planner_server inactive',
          'controller_server inactive',
          'estop released',
          'controller_server active',
          'planner_server active',
          'bt_navigator active',
        ]);
    });
  },
);
