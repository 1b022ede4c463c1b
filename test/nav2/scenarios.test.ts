import { describe, expect, test } from 'vitest';
import { DOCK_RULES } from '../../src/sim/demo/dock.js';
import { PERSON_RULES } from '../../src/sim/demo/person.js';
import { formatReport } from '../../src/sim/demo/report.js';
import { SCENARIOS } from '../../src/sim/demo/scenarios.js';
import { HAS_DOCK_TYPE } from '../../src/sim/nav2/actionTypes.js';
import { param } from './launch.js';
import { adding, expectHeld, realWorld } from './realWorld.js';

const editParameters = adding(
  'safety_controller',
  ...Object.entries({ ...PERSON_RULES, ...DOCK_RULES }).map(
    ([name, value]) => `${name}: ${JSON.stringify(value)}`,
  ),
);

describe.each([
  { lifecycle_mode: 'auto', use_composition: 'True', bondTimeout: '4.0' },
  { lifecycle_mode: 'direct', use_composition: 'False', bondTimeout: '0.0' },
])('in $lifecycle_mode mode, composed: $use_composition', ({ bondTimeout, ...args }) => {
  // A guarded tree could end the goal first, and these scenarios time the controller's cancel.
  const world = realWorld({ ...args, guard_trees: 'false' }, { editParameters });

  test(`the manager's bond_timeout is ${bondTimeout}`, async () => {
    const value = await param(
      world.sandbox,
      'get',
      '/lifecycle_manager_navigation',
      'bond_timeout',
    );
    expect(value).toContain(`Double value is: ${bondTimeout}`);
  });

  // Humble has no docking server.
  const played = Object.entries(SCENARIOS).filter(([name]) => name !== 'dock' || HAS_DOCK_TYPE);
  test.each(played)('the %s scenario holds', async (_, scenario) => {
    const report = await scenario.play(world);
    console.log(formatReport(report).join('\n'));
    expectHeld(report);
  });
});
