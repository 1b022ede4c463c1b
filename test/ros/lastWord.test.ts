import { expect, test } from 'vitest';
import { createLastWord } from '../../src/monitor/senses/lastWord.js';

/**
 * A frame is 100 ms. Capitals are latched publishers, small letters volatile ones, and
 * `!` is a message. Gives `o` where the last word is orphaned, and `a` where an answer is handed on.
 */
function play(frames, { spoke = '' } = {}) {
  let listed = '';
  const lastWord = createLastWord(() => ({
    take: () => ([...listed].some((id) => spoke.includes(id)) ? Buffer.of(1) : undefined),
    close() {},
  }));
  const shown = frames.split(' ').map((frame, index) => {
    const now = index * 100;
    if (frame.endsWith('!')) lastWord.hear(now);
    listed = frame.replace(/[!-]/g, '');
    const publishers = [...listed].map((id) => ({ id, reliable: true, latched: id < 'a' }));
    if (lastWord.see(publishers, now)) return 'a';
    return lastWord.isOrphaned(now) ? 'o' : '.';
  });
  return shown.join('');
}

const lasting = (frame, count = 12) => Array(count).fill(frame).join(' ');

test.for([
  ['was up before it spoke', `AB! ${lasting('B')} B!`, '...........oo.'],
  ['comes after a gap', `A! - ${lasting('B', 11)} B!`, '...........oo.'],
  ['is volatile, and came after it spoke', `a! ab ${lasting('b')} b!`, '............oo.'],
  [
    'is up while its last message is still on the way',
    `AB! B B! ${lasting('B', 10)}`,
    '...........oo',
  ],
])('a silent successor that %s does not keep the last word alive', ([, frames, expected]) => {
  expect(play(frames)).toBe(expected);
});

test('when a latched tool leaves, the word of the driver stands again', () => {
  expect(play(`A! AB! ${lasting('A')}`, { spoke: 'A' })).toBe('....a.........');
});

test.for([
  ['one that never spoke', `A! AB ${lasting('A')}`],
  ['a volatile tool beside a volatile driver', `a! ab! ${lasting('a')}`],
])('%s may leave unnoticed', ([, frames]) => {
  expect(play(frames)).toBe('..............');
});
