import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadRclnodejs } from '../../../src/ros/loadRclnodejs.js';
import { need } from '../../support/index.js';
import { scenarioInNamespace } from '../../support/scenarioInNamespace.js';

const canMakeHosts =
  spawnSync('unshare', [
    '--net',
    '--mount',
    'sh',
    '-c',
    'ip tuntap add probe mode tap && mount -t tmpfs shm /dev/shm',
  ]).status === 0;

test(
  'replicas on two hosts stay safe through loss, delay and a partition',
  { timeout: 280_000 },
  async (context) => {
    const middleware = loadRclnodejs().addon.getRMWImplementationIdentifier();
    context.skip(middleware === 'rmw_zenoh_cpp', 'these hosts have no Zenoh routers');
    need(
      context,
      canMakeHosts,
      'iproute2, and the right to make network and mount namespaces and tap devices',
    );
    const [scenario, cable] = ['twoHosts.scenario.ts', 'cable.py'].map((name) =>
      join(import.meta.dirname, name),
    );
    const { code, lines } = await scenarioInNamespace(context, scenario, cable);
    expect(code).toBe(0);
    expect(lines).toEqual([
      'a stop crosses the bad cable',
      'the standby takes over in a partition',
      'the leader takes back at the next stop',
    ]);
  },
);
