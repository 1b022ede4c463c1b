import { describe, expect, test } from 'vitest';
import { createInput } from '../../src/interlock/input.js';
import { judgeMessage } from '../../src/interlock/judgement.js';
import { compileCondition } from '../../src/expression/index.js';

const STEP_MS = 250;
const WALL = 1.8e12;
const LETTERS = { good: '+', bad: 'x', stale: 's', unheard: '?', ignored: '.' };

const judged = (data) =>
  judgeMessage(
    { condition: compileCondition('msg.data == True', true), linear: Infinity, angular: Infinity },
    { data },
  );

const heartbeat = (rule = {}) =>
  createInput({
    name: 'beat',
    topic: 'beat',
    label: 'beat',
    ifSilent: 'stale',
    ageLimit: () => 1000,
    countsEachPublisher: false,
    description: '',
    minSources: 1,
    tolerance: 0,
    ...rule,
  });

/**
 * One character is 250 ms, one line a publisher: T and F are messages, a dash is silence and a space is
 * absence from the graph, or with a tilde perhaps that. The answer has + for good, x for bad, s for stale and ? for unheard.
 */
function play(lines, { sentAt = (now) => WALL + now, ...rule } = {}) {
  const input = heartbeat(rule);
  return [...lines[0]]
    .map((_, step) => {
      const now = step * STEP_MS;
      lines.forEach((line, index) => {
        if ('TF'.includes(line[step]))
          input.hear(
            {
              judgement: judged(line[step] === 'T'),
              publisher: `p${index}`,
              sentAt: sentAt(now),
              arrivedAt: WALL + now,
            },
            now,
          );
      });
      input.seePublishers(
        (id) => ({ ' ': 'gone', '~': 'unsure' })[lines[id[1]][step]] ?? 'present',
        undefined,
        now,
      );
      return LETTERS[input.read(now).condition];
    })
    .join('');
}

// prettier-ignore
describe('an input', () => {
  test('is unheard, then as it says, then stale at the limit', () => {
    expect(play(['--T--F-T------T'])).toBe(
                 '??+++xx++++sss+');
  });

  test('stays bad while two publishers disagree', () => {
    expect(play(['T-T-T-T-T-T-T',
                 '---F-F-F-T-T-'])).toBe(
                 '+++xxxxxx++++');
  });

  test('forgets a repeating publisher that died saying stop', () => {
    expect(play(['T-T-T-T-T-T',
                 'F-F--------'])).toBe(
                 'xxxxxx+++++');
  });

  test('keeps a stop that was said once for as long as its publisher is there', () => {
    expect(play(['T-T-T-T-T-T-',
                 '-F-------   '])).toBe(
                 '+xxxxxxxx+++');
  });

  test('keeps even a repeated stop if it is an e-stop', () => {
    expect(play(['T-T-T-T-T-T-',
                 'F-F------   '], { countsEachPublisher: true })).toBe(
                 'xxxxxxxxx+++');
  });

  test('without an age limit counts until its publisher leaves', () => {
    expect(play(['T---------  -T'], { ageLimit: () => 0 })).toBe(
                 '++++++++++sss+');
  });

  test('without an age limit is healthy only while its publisher surely lives, and bad while it may', () => {
    expect(play(['T--~~--F-~~ '], { ageLimit: () => 0 })).toBe(
                 '+++ss++xxxxs');
  });

  test('may be fine in silence, which never clears a fault', () => {
    expect(play(['--T------F-----      -T-----'], { ifSilent: 'ok', countsEachPublisher: true })).toBe(
                 '+++++++++xxxxxxxxxxxxx++++++');
  });

  test('may count only from when it is heard until its publisher leaves', () => {
    expect(play(['--T-----  '], { ifSilent: 'optional', endsWithPublisher: true })).toBe(
                 '..++++ss..');
  });

  test('does not take an old latched message for fresh', () => {
    expect(play(['T---'], { sentAt: () => WALL - 60_000 })).toBe(
                 'ssss');
  });

  test('does not take a backlog for fresh', () => {
    const sentAt = (now) => WALL + (now < 500 ? now : 250 + now / 100);
    expect(play(['TT------TTT'], { sentAt })).toBe(
                 '+++++ssssss');
  });

  test("learns within three seconds that a sender's clock is behind", () => {
    expect(play(['TTTTTTTTTTTTTTT'], { sentAt: (now) => WALL + now - 3_600_000 })).toBe(
                 'ssssssssssss+++');
  });

  test.each([3_600_000, -3_600_000])("ages as ever when a sender's clock jumps by %d ms", (jump) => {
    const sentAt = (now) => WALL + now + (now >= 1000 ? jump : 0);
    expect(play(['T-T-T-T-----'], { sentAt })).toBe(
                 '++++++++++ss');
  });
});

describe('a fault', () => {
  const sample = (value) => ({ judgement: judged(value), publisher: 'p', sentAt: 0, arrivedAt: 0 });

  test('by age is dated from the limit and states age and limit', () => {
    const input = heartbeat();
    input.hear(sample(true), 100);
    expect(input.changesAt(500)).toBe(1100);
    expect(input.finding(1300)).toMatchObject({
      since: 1100,
      text: 'beat is stale (age 1.20 s, limit 1.00 s)',
    });
  });

  test('is raised for a publisher that cannot be read, even beside a good one', () => {
    const input = heartbeat();
    input.hear(sample(true), 0);
    input.seePublishers(() => 'present', 'wrong type', 0);
    expect(input.finding(0).text).toBe('beat cannot be read: wrong type');
  });

  test("quotes a publisher's text, so that it cannot forge a line", () => {
    const input = heartbeat();
    input.hear(sample(`a\nb${'c'.repeat(1000)}`), 0);
    expect(input.finding(0).text).toMatch(/^beat is "a\\nbc{57}"$/);
  });

  test.each([3_600_000, -3_600_000])(
    'is raised for a backlog whose clock also jumped by %d ms',
    (jump) => {
      const input = heartbeat();
      input.hear({ ...sample(true), sentAt: WALL, arrivedAt: WALL }, 0);
      input.hear({ ...sample(true), sentAt: WALL + jump }, 5000, 100);
      expect(input.finding(5000).kind).toBe('stale');
    },
  );

  test('is raised however many backlogs in a row are equally late', () => {
    const input = heartbeat();
    for (const now of [2000, 4000, 6000, 8000]) {
      input.hear(
        { ...sample(true), sentAt: WALL + now - 1500, arrivedAt: WALL + now },
        now,
        now - 1900,
      );
    }
    expect(input.finding(8000).kind).toBe('stale');
  });

  test('is raised for an unstamped message that may be from before a stall', () => {
    const input = heartbeat();
    input.hear(sample(true), 5000, 2000);
    expect(input.finding(5000).kind).toBe('stale');
  });
});
