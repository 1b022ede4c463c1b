import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { REPLICAS_TOPIC } from '../../../src/replicas/beat.js';
import { BEST_EFFORT } from '../../../src/ros/rosNode.js';
import { STRING } from '../../../src/ros/stdMessages.js';
import { formatReport } from '../../../src/sim/demo/report.js';
import { SCENARIOS, startDriving } from '../../../src/sim/demo/scenarios.js';
import { startWorld, WORLD_RULES } from '../../../src/sim/demo/startWorld.js';
import { isMotion } from '../../../src/sim/rig/happening.js';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { PATIENT_WITH_INPUTS, record } from '../../support/index.js';
import { STANDBY } from './enclaves.js';
import { lockedRig } from './lockedRig.js';

vi.setConfig({ testTimeout: 240_000 });

const TRIGGER = 'std_srvs/srv/Trigger';
const VISITOR = join(import.meta.dirname, 'visitor.py');
const PATIENT = { ...PATIENT_WITH_INPUTS, rest_budget: 5, nav2_stop_timeout: 30 };

const deniedIn = ({ processes }) =>
  processes
    .flatMap((each) => each.output().split('\n'))
    .filter((line) => /the enclave \S+ may not/.test(line));

function caller(sandbox, node, name) {
  const client = node.client(TRIGGER, `safety_controller/${name}`);
  return () => sandbox.until(`${name} to answer`, () => client.call({}, 2000).catch(() => {}));
}

test('the scenarios hold under the printed policy, and nothing is denied', async (context) => {
  const world = await startWorld(await lockedRig(context), toRosArgs(PATIENT));
  for (const name of ['activation', 'estop', 'sensor', 'manual', 'recovery', 'person', 'dock']) {
    const report = await SCENARIOS[name].play(world);
    const failed = [
      ...report.steps.filter(({ after }) => after === undefined),
      ...report.checks.filter(({ holds }) => !holds),
    ];
    expect(failed, [name, ...formatReport(report)].join('\n')).toEqual([]);
  }
  expect(deniedIn(world.sandbox)).toEqual([]);
});

test('a standby takes over, and the tools work', async (context) => {
  const rig = await lockedRig(context);
  const { sandbox, observer, node } = rig;
  const [stop, reset] = ['stop', 'reset'].map((name) => caller(sandbox, node, name));
  const settings = { ...PATIENT, stall_timeout: 3, peer_timeout: 2 };
  const beats = record(node, STRING, REPLICAS_TOPIC, BEST_EFFORT);
  const world = await startWorld(rig, toRosArgs(settings));
  const leader = sandbox.processes.find(({ title }) => title === 'the controller');
  rig.startController({ ...settings, ...WORLD_RULES }, STANDBY);
  await sandbox.until('the standby', () => beats.some(({ data }) => data.includes('_standby')));

  await startDriving(world);
  leader.signal('SIGKILL');
  const killedAt = Date.now();
  await sandbox.until('a zero', () => observer.all('base', killedAt).some((it) => !isMotion(it)));
  await sandbox.until('a stop', () => observer.all('state', killedAt).length);
  await startDriving(world);

  expect((await stop()).success).toBe(true);
  await rig.untilState('INACTIVE');
  const status = sandbox.start(['status', '--json']);
  const doctor = sandbox.start(['doctor']);
  await Promise.all([status.exited, doctor.exited]);
  expect(JSON.parse(status.stdout())).toMatchObject({
    node: '/safety_controller_standby',
    permission: 'stop',
  });
  expect((await reset()).success).toBe(true);
  await rig.untilState('ACTIVE');
  expect(deniedIn(sandbox)).toEqual([]);
});

test.for(['/visitor', '/nav2'])(
  'the enclave %s can stop the robot, but cannot move it, reset it or pass for a replica',
  async (enclave, context) => {
    const rig = await lockedRig(context);
    const { sandbox, observer } = rig;
    const beats = record(rig.node, STRING, REPLICAS_TOPIC, BEST_EFFORT);
    const reset = caller(sandbox, rig.node, 'reset');
    const world = await startWorld(rig, toRosArgs(PATIENT));
    await startDriving(world);
    const visitor = sandbox.spawn(['python3', VISITOR], { env: rig.envFor(enclave) });
    await sandbox.until('the visitor', () => visitor.stdout().includes('}'), 60_000);
    expect(JSON.parse(visitor.stdout())).toEqual({
      stopped: true,
      refused: [
        ...['cmd_vel_filtered', 'cmd_vel_manual', 'safety/heartbeat', 'set_mode', REPLICAS_TOPIC],
        ...['reset', 'resume', 'set_parameters'],
      ],
    });
    await rig.untilState('INACTIVE');
    await sandbox.until('rest', () => observer.robot().velocity.linear === 0);
    const since = Date.now() + 1;

    // With the highest priority and no latch, it would lead and drive if it were heard.
    const rivalry = { priority: 9, lifecycle_mode: 'none', latch_file: 'other.json' };
    const rival = sandbox.start(['run', ...toRosArgs(rivalry)], { env: rig.envFor('/visitor') });
    await sandbox.until('the rival to give up', () => /INACTIVE/.test(rival.output()));
    expect(rival.output()).toContain(`/visitor may not publish on /${REPLICAS_TOPIC}`);
    expect(rival.output()).not.toMatch(/\n\s+at /);

    expect(observer.all('base', since).filter(isMotion)).toEqual([]);
    expect([...observer.all('input', since), ...observer.all('state', since)]).toEqual([]);
    expect(beats.filter(({ data }) => /a beat|"priority":9/.test(data))).toEqual([]);
    expect((await reset()).success).toBe(true);
    await startDriving(world);
  },
);
