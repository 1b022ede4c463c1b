import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Rig } from '../../src/sim/rig/rig.js';
import { publishInputs } from '../../test/support/publishInputs.js';
import { keepBusy } from '../keepBusy.js';
import { readUsage } from '../readUsage.js';
import { summarise } from '../summarise.js';

const LOOPS_PER_CORE = 3;
const SAMPLE_MS = 5000;
/** Between the second and the last quarter of the run; the first is for warming up. */
const LEVEL_WITHIN_MB = 2;

/** Drives a healthy robot with a standby and every core busy. Resolves to whether nothing stopped it and memory stayed level. */
export async function driveUnderLoad(rig: Rig, minutes: number): Promise<boolean> {
  const { sandbox, observer } = rig;
  const leader = rig.startController();
  rig.startController({ priority: -1 }, ['-r', '__node:=standby']);
  publishInputs(rig);
  await rig.untilState('ACTIVE');
  keepBusy(sandbox, LOOPS_PER_CORE * availableParallelism(), minutes * 60 + 60);
  await rig.operator.goTo({ x: 1e5, y: 0 });
  await sandbox.until('motion', () => observer.robot().velocity.linear > 0.1);

  let falseStops = 0;
  observer.onHappening((happening) => {
    if (happening.type === 'state' && happening.state === 'DEACTIVATING') falseStops++;
  });
  const memory: number[] = [];
  while (memory.length * SAMPLE_MS < minutes * 60_000) {
    await sleep(SAMPLE_MS);
    memory.push(readUsage(leader.pid).residentMb);
  }

  const quarter = (index: number): number =>
    summarise(memory.slice((index * memory.length) / 4, ((index + 1) * memory.length) / 4)).p50;
  console.log(
    `${minutes} minutes and ${observer.robot().pose.x.toFixed(0)} m with ${LOOPS_PER_CORE} busy loops to a core: ${falseStops} false stops`,
  );
  console.log(
    `resident memory by quarter: ${[0, 1, 2, 3].map((index) => quarter(index).toFixed(1)).join(', ')} MB`,
  );
  const lines = (pattern: RegExp): number => leader.output().match(pattern)?.length ?? 0;
  const falseReports = lines(/the base moves at|follow_path drives on/g);
  console.log(
    `${lines(/Holding: /g)} holds, and ${falseReports} reports of a runaway, a standing base or an orphan`,
  );
  if (falseStops + falseReports > 0) console.log(leader.output());
  return (
    falseStops + falseReports === 0 &&
    observer.robot().velocity.linear > 0.1 &&
    quarter(3) - quarter(1) <= LEVEL_WITHIN_MB
  );
}
