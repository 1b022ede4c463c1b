import { messageOf } from '../../config/userError.js';
import { describeProcesses } from '../sandbox/describeProcesses.js';
import { formatReport, hasHeld, type Report } from './report.js';
import type { Scenario } from './scenarios.js';
import type { World } from './startWorld.js';

const LINES_ON_FAILURE = 15;

/** Plays and prints each scenario. Resolves to whether all of them held. */
export async function playScenarios(
  world: World,
  scenarios: readonly [name: string, Scenario][],
  print: (text: string) => void,
): Promise<boolean> {
  const failed: string[] = [];
  print('Times count from the trigger, by the DDS send stamps that a separate process sees.');
  for (const [name, scenario] of scenarios) {
    print(`\n${name}: ${scenario.title}`);
    const report = await scenario.play(world).catch((error: unknown): Report => ({
      steps: [],
      checks: [{ text: messageOf(error), holds: false }],
    }));
    print(formatReport(report).join('\n'));
    if (!hasHeld(report)) failed.push(name);
  }
  if (failed.length > 0) print(`\n${describeProcesses(world.sandbox.processes, LINES_ON_FAILURE)}`);
  const score = `${scenarios.length - failed.length} of ${scenarios.length} held`;
  print(failed.length > 0 ? `\n${score}. Failed: ${failed.join(', ')}.` : `\n${score}.`);
  return failed.length === 0;
}
