import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { judgeStop } from '../../src/sim/demo/judgeStop.js';
import { formatReport, hasHeld } from '../../src/sim/demo/report.js';
import type { Rig } from '../../src/sim/rig/rig.js';
import {
  HEALTHY_INPUTS,
  INPUT_TOPICS,
  isFault,
  isMotion,
  select,
  type Happening,
} from '../../src/sim/rig/happening.js';
import { publishInputs } from '../../test/support/publishInputs.js';
import { readUsage } from '../readUsage.js';
import { summarise } from '../summarise.js';
import { judgeMemory } from './judgeMemory.js';

/** Half of what commands.py sends after each stop. With fewer, the gate was not put to the test. */
const MIN_BLOCKED_PER_STOP = 3;
/** The waits that only pass time. Everything else, the recorder included, is as shipped. */
const NO_WAITS = { recovery_hold: 0, max_recovery_hold: 0, settle_time: 0 };
/** A stop comes at any point of Nav2's cycle of 50 ms. */
const MAX_DRIVE_MS = 50;
const STOPS_TO_A_LINE = 500;

/** Stops a driving robot again and again, by each input in turn. Resolves to whether every stop held, and memory stayed level. */
export async function stopAtRandom(rig: Rig, count: number): Promise<boolean> {
  const { sandbox, observer, operator } = rig;
  rig.startNav2({ transition_time: 0 });
  const controller = rig.startController(NO_WAITS);
  const set = publishInputs(rig);
  // Not from this process, whose pauses would let the robot come to rest before its stop.
  sandbox.spawn(['python3', resolve('bench/soak/commands.py')]);
  /** Since the last drive began. */
  const seen: Happening[] = [];
  observer.onHappening((happening) => seen.push(happening));
  const times = new Map<string, number[]>();
  const memory: number[] = [];
  const began = performance.now();
  let failures = 0;
  let blocked = 0;

  for (let stop = 1; stop <= count; stop++) {
    await rig.untilState('ACTIVE');
    const since = Date.now();
    seen.length = 0;
    await operator.goTo({ x: observer.robot().pose.x + 9, y: 0 });
    await sandbox.until('motion', () => observer.robot().velocity.linear > 0.1);
    await sleep(Math.random() * MAX_DRIVE_MS);

    const topic = INPUT_TOPICS[stop % INPUT_TOPICS.length] ?? 'estop';
    set({ [topic]: topic === 'robot_state' ? 'disabled' : !HEALTHY_INPUTS[topic] });
    await sandbox.until(
      'the stop to end',
      () => observer.state() === 'INACTIVE' && observer.robot().velocity.linear === 0,
    );

    // One topic can be read behind another. What never comes is for the report to show.
    const isAllSeen = (): boolean => {
      const first = select(seen, 'input', since).find(isFault);
      return !!first && judgeStop(seen, first).steps.every(({ after }) => after !== undefined);
    };
    await sandbox.until('every step', isAllSeen, 5000).catch(() => {});

    const trigger = select(seen, 'input', since).find(isFault);
    if (!trigger) throw new Error('the trigger was not seen');
    const report = judgeStop(seen, trigger);
    for (const { text, after = -1, budget } of report.steps) {
      if (budget)
        times
          .set(text, times.get(text) ?? [])
          .get(text)
          ?.push(after);
    }
    blocked += select(seen, 'offered', trigger.at).filter(isMotion).length;
    if (!hasHeld(report)) {
      failures++;
      console.log([`Stop ${stop} failed:`, ...formatReport(report)].join('\n'));
    }
    memory.push(readUsage(controller.pid).residentMb);
    if (stop % STOPS_TO_A_LINE === 0) {
      const { p50, max } = summarise(memory.slice(-STOPS_TO_A_LINE));
      const seconds = ((performance.now() - began) / 1000).toFixed(0);
      console.log(
        `${stop} stops in ${seconds} s: ${p50.toFixed(1)} MB at the median, ${max.toFixed(1)} MB at most`,
      );
    }
    set(HEALTHY_INPUTS);
  }

  for (const [step, samples] of times) {
    const { p50, p99, max } = summarise(samples);
    console.log(`${step}: p50 ${p50.toFixed(1)}, p99 ${p99.toFixed(1)}, max ${max.toFixed(1)} ms`);
  }
  console.log(
    `${count} stops, ${failures} failed; ${blocked} commands to move came after a trigger`,
  );
  const isLevel = judgeMemory(memory);
  return isLevel && failures === 0 && blocked >= count * MIN_BLOCKED_PER_STOP;
}
