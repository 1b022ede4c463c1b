import { describe, expect, test } from 'vitest';
import { createMotionWatch } from '../../src/interlock/checks/motion.js';
import { createOrphanWatch } from '../../src/interlock/checks/orphanGoal.js';
import { watchForPause } from '../../src/interlock/checks/pausedClock.js';

const STEP_MS = 250;

/** One character is 250 ms, and speeds are in tenths; a space is silence. The answer has R for runaway and N for not following. */
function playMotion({ commanded, measured, ours = '', axis = 0 }) {
  const watch = createMotionWatch({ rest_linear_speed: 0.02, rest_angular_speed: 0.05 });
  const velocity = (mark) =>
    Array.from({ length: 6 }, (_, index) => (index === axis ? mark / 10 : 0));
  return [...measured]
    .map((mark, step) => {
      const now = step * STEP_MS;
      if (commanded[step] !== ' ') watch.noteCommand(velocity(commanded[step]), now);
      if (mark !== ' ') watch.noteOdometry(velocity(mark), ours[step] !== 'n', now);
      if (watch.runaway(now)) return 'R';
      return watch.notFollowing(now) ? 'N' : '.';
    })
    .join('');
}

// prettier-ignore
describe('runaway', () => {
  test.each([0, 5])('is a base that moves on axis %d for half a second while commanded zero', (axis) => {
    expect(playMotion({ commanded: '0         ',
                        measured:  '0990999900', axis })).toBe(
                                   '......RR..');
  });

  test('is not a heavy base that brakes slowly, or one that overshoots a little', () => {
    expect(playMotion({ commanded: '5559990            ',
                        measured:  '6669999988766544321' })).toBe(
                                   '...................');
  });

  test('is a base that does not brake at all', () => {
    expect(playMotion({ commanded: '990         ',
                        measured:  '999999999999' })).toBe(
                                   '..........RR');
  });

  test('does not begin while a person drives, or as they hand back; once begun it lasts through its stop', () => {
    expect(playMotion({ commanded: '0                 ',
                        ours:      'nnnn.........nnnnn',
                        measured:  '555554310099999900' })).toBe(
                                   '............RRRR..');
  });
});

// prettier-ignore
describe('not_following', () => {
  test('is a base that stands for two seconds while commanded to move', () => {
    expect(playMotion({ commanded: '555555555555',
                        measured:  '000000000012' })).toBe(
                                   '........NN..');
  });

  test('is not a slow start, a creeping command, or silent odometry', () => {
    expect(playMotion({ commanded: '55555550000000000555555555555',
                        measured:  '000001200000000000           ' })).toBe(
                                   '.............................');
  });
});

/** Navigation is live (n), or has ended: by an abort (a) or otherwise (-). The digits are follow_path's live goals. */
function playGoals(navigation, following) {
  const watch = createOrphanWatch();
  return [...navigation]
    .map((mark, step) => {
      watch.see(
        {
          following: Number(following[step]),
          isNavigating: mark === 'n',
          wasAborted: mark === 'a',
        },
        step * STEP_MS,
      );
      return watch.finding(step * STEP_MS) ? 'O' : '.';
    })
    .join('');
}

// prettier-ignore
describe('orphan_goal', () => {
  test.each([
    ['a follow_path that outlives its navigation', 'nnnnaaaaaaa',
                                                   '01211111110',
                                                   '........OO.'],
    ['one that was in flight at the abort',        'nnaaaaaa',
                                                   '00011111',
                                                   '......OO'],
    ['not one that ends a moment later',           'nnnaaaaaa',
                                                   '011110000',
                                                   '.........'],
    ['not one sent directly',                      '--------',
                                                   '01111111',
                                                   '........'],
    ['not one sent directly right after a success','nnn--------',
                                                   '01101111111',
                                                   '...........'],
    ['not one that a failed navigation passed by', '----nnaaaaaa',
                                                   '111111111111',
                                                   '............'],
  ])('is %s', (_name, navigation, following, expected) => {
    expect(playGoals(navigation, following)).toBe(expected);
  });
});

// prettier-ignore
test.each([
  ['a clock that ran and stands',     '12344445', '.....PP.'],
  ['not one that has never advanced', '00555555', '........'],
  ['not one that is heard once',      '11111111', '........'],
  ['a fast one that stands',          '159999',   '.....P'],
  ['not one that ticks seldom',       '1122334455', '..........'],
  ['not one that starts again',       '78111123', '........'],
])('a paused simulator is %s', (_name, clock, expected) => {
  let step = 0;
  const { finding } = watchForPause(() => Number(clock[step]) * (clock.length > 8 ? 500 : 100));
  expect([...clock].map((_, index) => (finding((step = index) * STEP_MS) ? 'P' : '.')).join('')).toBe(expected);
});
