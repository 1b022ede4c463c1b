import { describe, expect, test } from 'vitest';
import { createCommandWatch } from '../../src/interlock/checks/commandWatch.js';
import { createCommandAges } from '../../src/interlock/commandAge.js';
import { createDelayEstimator } from '../../src/interlock/delayEstimator.js';
import { createRig, go, WALL } from './rig.js';

/** One character is 100 ms, and a dash is silence. The answer has m for moving, i for idle and a dot for settled. */
function playCommands(commands, { settle_time = 0.3, newGoalAt } = {}) {
  const watch = createCommandWatch({ settle_time });
  return [...commands]
    .map((mark, step) => {
      if (mark !== '-') watch.hear(go(mark / 10), step * 100);
      return { moving: 'm', idle: 'i', settled: '.' }[watch.activity(step * 100, newGoalAt)];
    })
    .join('');
}

// prettier-ignore
describe("Nav2's commands", () => {
  test.each([
    ['settle after settle_time of zero or silence',  '-55000055----', {},
                                                     '.mmii..mmmm..'],
    ['are idle in silence, until they have settled', '5------', { settle_time: 0.5 },
                                                     'mmmii..'],
    ['never settle by a settle_time of 0',           '-50--', { settle_time: 0 },
                                                     'imiii'],
    ["need not settle if they are a new goal's",     '550555', { newGoalAt: 300 },
                                                     'mmi...'],
    ['must if they began before it, until the smoother would have ceased',
                                                     '5555555555555555', { newGoalAt: 100 },
                                                     'mmmmmmmmmmmmmm..'],
  ])('%s', (_name, commands, settings, expected) => {
    expect(playCommands(commands, settings)).toBe(expected);
  });

  test('are not those of a person', () => {
    const rig = createRig();
    rig.drive(go(1), 'manual');
    expect(rig.interlock.commands.activity(rig.now)).toBe('settled');
  });
});

describe('the age of a stamped command', () => {
  /** Each is when it arrives, and how far its stamp is behind our wall clock. */
  function agesOf(commands) {
    const ageOf = createCommandAges(false);
    return commands.map(([now, lag]) =>
      ageOf({ stamp: WALL + now - lag, rosTime: WALL + now }, now),
    );
  }

  test('is its delay, also if an earlier one has overtaken it', () => {
    const ages = agesOf([[0, 0], [100, 30], [200, 900], [300, 0]]); // prettier-ignore
    expect(ages).toEqual([0, 30, 900, 0]);
  });

  test("is none once an unbroken stream has shown its sender's clock to be behind", () => {
    const ages = agesOf([0, 1000, 2000, 3000, 4000].map((now) => [now, 5000]));
    expect(ages).toEqual([5000, 5000, 5000, 0, 0]);
  });

  test('stays if the late ones come only now and then', () => {
    const ages = agesOf([0, 2000, 4000, 6000].map((now) => [now, 5000]));
    expect(ages).toEqual([5000, 5000, 5000, 5000]);
  });

  test('does not follow a jump of our wall clock', () => {
    const ageOf = createCommandAges(false);
    ageOf({ stamp: WALL, rosTime: WALL }, 0);
    expect(ageOf({ stamp: WALL + 100, rosTime: WALL + 3_600_000 }, 100)).toBe(0);
  });
});

describe("the delay of a topic's messages", () => {
  /** Each is when it arrives, and how long after its stamp. */
  function delaysOf(messages) {
    const delayOf = createDelayEstimator(0);
    return messages.map(([now, gap, earliest = now]) => delayOf(now - gap, now, earliest));
  }

  // prettier-ignore
  test.each([
    ['counts from the fastest so far',            [[1000, -50], [2000, 0]],                     [0, 50]],
    ['takes three messages to show an offset',    [[0, 500], [4000, 400], [8000, 600]],         [500, 400, 200]],
    ['takes three seconds too',                   [[9000, 500], [9100, 500], [9200, 500]],      [500, 500, 500]],
    ['is none for two with one stamp that are on time, and grows with the second',
                                                  [[1000, 0], [1200, 200]],                     [0, 200]],
    ['is what it was for a backlog',              [[1000, 0], [2000, 700, 1100], [2001, -50, 1100], [2200, 0]], [0, 700, 0, 0]],
    ['starts anew when the clock is set back',    [[0, 0], [1000, 0], [2000, 5000], [3000, 5300]], [0, 0, 0, 300]],
  ])('%s', (_name, messages, delays) => expect(delaysOf(messages)).toEqual(delays));
});
