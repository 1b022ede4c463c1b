import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createPauseWatch } from '../../src/monitor/senses/pauseWatch.js';
import { createRig, expectTimeline } from './rig.js';

const lidar = { type: 'topic', topic: 'scan', timeout: 0.35, latch: true };
const estop = { type: 'expression', topic: 'estop', fault_when: 'msg.data > 5', timeout: 0.35 };
const steady = { type: 'topic', topic: 'scan', rate: 10, margin: 0, window: 1 };
const watchdog = { type: 'watchdog', timeout: 0.35 };

test.each([
  [
    'a stall shorter than the timeout costs nothing',
    lidar,
    `input      00000000
     blackout   --zz----
     safety     ^^zz^^^^
     watching   ^^zz^^^^`,
  ],
  [
    'after a longer one the heartbeat is withheld until the source is heard anew',
    lidar,
    `input      0-0-0-0-0-0-0
     blackout   ---zzzzz-----
     levels     ...zzzzzww...
     safety     ^^^zzzzz??^^^
     watching   ^^^zzzzz__^^^
     reactions  ---zzzzz-----`,
  ],
  [
    'a source that died in the stall is never vouched for again',
    lidar,
    `input      0000----------
     blackout   --zzzzzz------
     safety     ^^zzzzzz????__
     reactions  --zzzzzz----!-`,
  ],
  [
    'a bad value in the backlog is a fault at once',
    estop,
    `input      0000900000
     blackout   --zzzzzz--
     safety     ^^zzzzzz_^`,
  ],
  [
    'a publisher that has left is not excused',
    lidar,
    `input      0000xxxxx
     blackout   --zzzzzz-
     safety     ^^zzzzzz_`,
  ],
  [
    'a fault from before the stall stands',
    { ...lidar, latch: false },
    `input      0----------
     blackout   -----zzzz--
     safety     ^^^^_zzzz__`,
  ],
  [
    'a stall does not use up the grace, in which a latching check finds its publisher',
    { ...lidar, grace: 0.55 },
    `input      -------------0000
     blackout   --zzzzzzzzz------
     safety     __zzzzzzzzz__^^^^
     reactions  --zzzzzzzzz------`,
  ],
  [
    'a watchdog that was fed through a stall does not expire',
    watchdog,
    `input      00000000000
     blackout   --zzzzzz---
     safety     ^^zzzzzz?^^`,
  ],
  [
    'one that was not, does',
    watchdog,
    `input      00-------------0
     blackout   --zzzzzz--------
     safety     ^^zzzzzz????____`,
  ],
  [
    'through a pause the heartbeat goes on, and the robot waits for its sources',
    lidar,
    `input      000------------000
     blackout   ---ppppppppppp----
     safety     ^^^^^^^^^^^^^^^^^^
     watching   ^^^^^^_________^^^
     reactions  ------------------`,
  ],
  [
    'a source that does not come back has only the rest of its timeout',
    lidar,
    `input      000---------------
     blackout   ---ppppppppp------
     safety     ^^^^^^^^^^^^^^^___`,
  ],
  [
    'a bad value in a pause is a fault at once',
    estop,
    `input      00------9--
     blackout   --ppppppppp
     safety     ^^^^^^^^___`,
  ],
  [
    'a watchdog does not expire in a pause',
    watchdog,
    `input      00--------000
     blackout   --pppppppp---
     safety     ^^^^^^^^^^^^^`,
  ],
])('%s', (_title, check, timeline) => expectTimeline(createRig(check), timeline));

test('odometry that may be silent at rest is not vouched for after a stall either', () => {
  expectTimeline(
    createRig({ ...lidar, while_commanded: 'commands' }),
    `
    input      0000----------
    commands   11111111111111
    blackout   --zzzzzz------
    safety     ^^zzzzzz????__
  `,
  );
});

test.each([
  ['a pause', '-', 'p'],
  ['a stall of the monitor', '0', 'z'],
  ['a stall of the whole computer', '-', 'z'],
])('%s does not count against a rate or a link', (_title, input, blackout) => {
  for (const check of [steady, { type: 'link', topic: 'scan', rate: 10, window: 1 }]) {
    for (const length of [3, 7, 50]) {
      const rig = createRig(check);
      rig.play('0'.repeat(40));
      const { safety } = rig.play(`0${input.repeat(length)}${'0'.repeat(30)}`, '', {
        blackout: `-${blackout.repeat(length)}`,
      });
      expect(safety).not.toContain('_');
    }
  }
});

test('no run of stalls and pauses hides a dead source for more than twice its timeout', () => {
  const blackouts = fc.array(fc.constantFrom('-', '--', 'z-', 'zzzzz-', 'p', 'pppppp'));
  const property = fc.property(blackouts, blackouts, (before, after) => {
    const [alive, dead] = [`-${before.join('')}-`, `${after.join('')}${'-'.repeat(9)}`];
    const input = alive.replaceAll('p', 'P').replace(/[-z]/g, '0') + '-'.repeat(dead.length);
    const { safety } = createRig(lidar).play(input, '', { blackout: alive + dead });
    expect(safety.slice(0, alive.length)).not.toContain('_');
    const untilFault = dead.slice(0, safety.indexOf('_') - alive.length);
    expect(safety.at(-1)).toBe('_');
    expect(untilFault.replace(/z+-?|p/g, '').length).toBeLessThanOrEqual(7);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

/** Looks every 50 ms at a clock that steps every `step` ms, but not between `from` and `to`. */
function pausesSeen(step, from = Infinity, to = Infinity) {
  const watch = createPauseWatch();
  const seen = [];
  for (let now = 0; now < 20_000; now += 50) {
    const running = Math.min(now, from) + Math.max(0, now - to);
    const since = watch.look(1000 + Math.floor(running / step) * step, now, 0);
    if (since !== undefined) seen.push(now);
  }
  return seen;
}

test.each([1, 20, 100, 130, 250])(
  'a clock with steps of %i ms is paused only when it stands',
  (step) => {
    expect(pausesSeen(step)).toEqual([]);
    const seen = pausesSeen(step, 10_000, 15_000);
    expect(seen[0]).toBeGreaterThan(10_000);
    expect(seen[0]).toBeLessThanOrEqual(10_000 + step + 150);
    expect(seen.at(-1)).toBeGreaterThanOrEqual(14_950);
    expect(seen.at(-1)).toBeLessThan(15_000 + step);
  },
);

test('neither a clock that has never run, nor a stall of our own, is a pause', () => {
  const watch = createPauseWatch();
  expect([watch.look(0, 0, 0), watch.look(0, 5000, 0)]).toEqual([undefined, undefined]);
  watch.look(7, 5050, 0);
  expect(watch.look(7, 6050, 1000)).toBeUndefined();
});
