import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { PATIENT_WITH_INPUTS, rigFor } from '../../support/index.js';

const CHECKS = `checks:
  - {name: located, type: transform, from: map, to: base_link, timeout: 1.5, only_while_navigating: true}
  - {name: sighted, type: blind, topic: scan, open_space: true, duration: 0.2}
  - {name: server, type: node, node: controller_server, state: active, timeout: 20}`;

test('a lidar that is blind from boot, and a lost localisation, stop the robot until they are back', async (context) => {
  const rig = await rigFor(context);
  const { sandbox, observer, operator } = rig;
  const says = (text: RegExp) =>
    sandbox.until(
      () => `${text}, not "${observer.reason()}"`,
      () => text.test(observer.reason()),
    );
  const file = join(sandbox.home, 'monitor.yaml');
  writeFileSync(file, CHECKS);
  const monitor = sandbox.start([
    ...['monitor', '--config', file],
    ...toRosArgs({ safe_operation_timeout: 0.1 }),
  ]);
  rig.startRobot({ faults: ['blind_scan'] });
  rig.startNav2();
  rig.startController({
    ...PATIENT_WITH_INPUTS,
    estop_topics: [],
    manual_cmd_vel_topic: '',
    require_robot_state: false,
    require_autonomous_mode: false,
  });

  await sandbox.until('the map to tell', () =>
    monitor.output().includes('the map has obstacles in range, so it is blind'),
  );
  await operator.setFaults('sim_robot', []);
  await rig.untilState('ACTIVE');

  const lostAt = Date.now();
  await operator.setFaults('sim_robot', ['frozen_localisation']);
  await says(/map -> odom is .* old .*this stands until it is seen healthy, or .* acknowledge/);
  await rig.untilState('INACTIVE');
  await sleep(1500);
  const beats = observer.all('input', lostAt).filter(({ topic }) => topic === 'safety/heartbeat');
  expect(beats.map(({ value }) => value)).toEqual([false]);

  await operator.setFaults('sim_robot', []);
  await rig.untilState('ACTIVE');
  expect(monitor.output()).not.toMatch(/server is ERROR/);
});
