import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { need } from '../../support/need.js';
import { onlyOnFastDds } from '../../support/onlyOnFastDds.js';
import { IN_NAMESPACE, scenarioInNamespace } from '../../support/scenarioInNamespace.js';

test('under a discovery server, the controller, the monitor and doctor see the robot', async (context) => {
  onlyOnFastDds(context, 'a discovery server');
  const [program, ...args] = [...IN_NAMESPACE, 'sh', '-c', 'command -v fast-discovery-server'];
  need(
    context,
    spawnSync(program, args).status === 0,
    'fast-discovery-server, iproute2, and the right to make network and mount namespaces',
  );
  const scenario = join(import.meta.dirname, 'plainClients.scenario.ts');
  expect(await scenarioInNamespace(context, scenario)).toEqual({
    code: 0,
    lines: [
      'the monitor finds its topic',
      'commands pass',
      'doctor finds no problem',
      'an e-stop cancels the goal',
    ],
  });
});
