import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { MANAGER_COMMANDS } from '../../src/sim/nav2/lifecycle.js';
import { sandboxFor } from '../support/index.js';
import { findInstalled } from './packages.js';

const SERVERS = ['first', 'second', 'third'];

// A monitor that polled throughout made about one command in fifty fail.
test("the monitor's node checks cost a manager none of 300 commands", async (context) => {
  const sandbox = await sandboxFor(context);
  const start = (program, name, ...parameters) =>
    sandbox.spawn([
      findInstalled(`lib/nav2_${program}/${program}`),
      ...['--ros-args', '-r', `__node:=${name}`, ...parameters.flatMap((each) => ['-p', each])],
    ]);
  for (const name of SERVERS) start('velocity_smoother', name);
  start('lifecycle_manager', 'manager', `node_names:=[${SERVERS.join()}]`, 'bond_timeout:=0.0');
  const file = join(sandbox.home, 'monitor.yaml');
  const checks = SERVERS.map((node) => ({ name: node, type: 'node', node, state: 'active' }));
  writeFileSync(file, JSON.stringify({ checks }));
  const monitor = sandbox.start(['monitor', '--config', file]);
  const node = await sandbox.node();
  const manage = node.client('nav2_msgs/srv/ManageLifecycleNodes', 'manager/manage_nodes');
  await sandbox.until('the manager', () => manage.isReady());
  await sandbox.until('the monitor', () =>
    SERVERS.every((name) => monitor.output().includes(`${name} is unconfigured`)),
  );

  for (let count = 0; count < 300; count++) {
    const command = MANAGER_COMMANDS.indexOf(count % 2 ? 'RESET' : 'STARTUP');
    expect(await manage.call({ command }, 10_000)).toEqual({ success: true });
    await sleep(count % 40);
  }
});
