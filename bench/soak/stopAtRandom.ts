import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { judgeStop } from '../../src/sim/demo/judgeStop.js';
import { formatReport, hasHeld } from '../../src/sim/demo/report.js';
import type { Rig } from '../../src/sim/rig/rig.js';
import { HEALTHY_INPUTS, INPUT_TOPICS, isFault, isMotion } from '../../src/sim/rig/happening.js';
import { publishInputs } from '../../test/support/publishInputs.js';
import { readUsage } from '../readUsage.js';
import { summarise } from '../summarise.js';

/** Half of what commands.py sends after each stop. With fewer, the gate was not put to the test. */
const MIN_BLOCKED_PER_STOP = 20;

/** Stops a driving robot again and again, by each input in turn. Resolves to whether every stop held. */
export async function stopAtRandom(rig: Rig, count: number): Promise<boolean> {
  const { sandbox, observer, operator } = rig;
  const { pid } = rig.startController({
    recovery_hold: 0.1,
    max_recovery_hold: 0.1,
    settle_time: 0.1,
  });
  const set = publishInputs(rig);
  // Not from this process, whose pauses would let the robot come to rest before its stop.
  sandbox.spawn(['python3', resolve('bench/soak/commands.py')]);
  const times = new Map<string, number[]>();
  let failures = 0;
  let blocked = 0;

  for (let stop = 1; stop <= count; stop++) {
    await rig.untilState('ACTIVE');
    const since = Date.now();
    await operator.goTo({ x: observer.robot().pose.x + 9, y: 0 });
    await sandbox.until('motion', () => observer.robot().velocity.linear > 0.1);
    await sleep(Math.random() * 300);

    const topic = INPUT_TOPICS[stop % INPUT_TOPICS.length] ?? 'estop';
    set({ [topic]: topic === 'robot_state' ? 'disabled' : !HEALTHY_INPUTS[topic] });
    await sandbox.until(
      'the stop to end',
      () => observer.state() === 'INACTIVE' && observer.robot().velocity.linear === 0,
    );

    // One topic can be read behind another. What never comes is for the report to show.
    const isAllSeen = (): boolean => {
      const first = observer.all('input', since).find(isFault);
      return (
        !!first &&
        judgeStop(observer.happenings, first).steps.every(({ after }) => after !== undefined)
      );
    };
    await sandbox.until('every step', isAllSeen, 5000).catch(() => {});

    const trigger = observer.all('input', since).find(isFault);
    if (!trigger) throw new Error('the trigger was not seen');
    const report = judgeStop(observer.happenings, trigger);
    for (const { text, after = -1, budget } of report.steps) {
      if (budget)
        times
          .set(text, times.get(text) ?? [])
          .get(text)
          ?.push(after);
    }
    blocked += observer.all('offered', trigger.at).filter(isMotion).length;
    if (!hasHeld(report)) {
      failures++;
      console.log([`Stop ${stop} failed:`, ...formatReport(report)].join('\n'));
    }
    if (stop % 100 === 0) console.log(`${stop} stops, ${readUsage(pid).residentMb.toFixed(1)} MB`);
    set(HEALTHY_INPUTS);
  }

  for (const [step, samples] of times) {
    const { p50, p99, max } = summarise(samples);
    console.log(`${step}: p50 ${p50.toFixed(1)}, p99 ${p99.toFixed(1)}, max ${max.toFixed(1)} ms`);
  }
  console.log(
    `${count} stops, ${failures} failed; ${blocked} commands to move came after a trigger`,
  );
  return failures === 0 && blocked >= count * MIN_BLOCKED_PER_STOP;
}
