import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Rig } from '../../src/sim/rig/rig.js';
import { publishInputs } from '../../test/support/publishInputs.js';
import { keepBusy } from '../keepBusy.js';
import { readUsage } from '../readUsage.js';
import { judgeMemory } from './judgeMemory.js';

const LOOPS_PER_CORE = 3;
const SAMPLE_MS = 5000;

/** Drives a healthy robot with a standby and every core busy. Resolves to whether nothing stopped it and memory stayed level. */
export async function driveUnderLoad(rig: Rig, minutes: number): Promise<boolean> {
  const { sandbox, observer } = rig;
  rig.startNav2();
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

  console.log(
    `${minutes} minutes and ${observer.robot().pose.x.toFixed(0)} m with ${LOOPS_PER_CORE} busy loops to a core: ${falseStops} false stops`,
  );
  const isLevel = judgeMemory(memory);
  const lines = (pattern: RegExp): number => leader.output().match(pattern)?.length ?? 0;
  const falseReports = lines(/the base moves at|follow_path drives on/g);
  console.log(
    `${lines(/Holding: /g)} holds, and ${falseReports} reports of a runaway, a standing base or an orphan`,
  );
  const causes =
    leader
      .output()
      .match(/(?<=Holding: ).*/g)
      ?.map((text) => text.replace(/[\d.]+/g, 'N')) ?? [];
  for (const cause of new Set(causes))
    console.log(`  ${causes.filter((each) => each === cause).length} for: ${cause}`);
  if (falseStops + falseReports > 0) console.log(leader.output());
  return falseStops + falseReports === 0 && observer.robot().velocity.linear > 0.1 && isLevel;
}
