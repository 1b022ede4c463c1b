import { describe, expect, test } from 'vitest';
import { judgeMessage, whyTooLarge } from '../../src/interlock/judgement.js';
import { inputRules } from '../../src/interlock/rows.js';
import { refusalOf, typedAs, warningsOf } from '../../src/interlock/typedExpressions.js';
import { createRig, on, parametersOf } from './rig.js';

const expressionsOf = (keys) =>
  inputRules(parametersOf({ rules: { a: { topic: 'a', ...keys } } })).at(-1).expressions;
const judge = (keys, message) => judgeMessage(expressionsOf(keys), message);
const NEAR = { fault_when: 'msg.range < 2' };

describe('a judgement', () => {
  test.each([
    [{ healthy_while: 'msg.data' }, { data: true }, 'good'],
    [{ healthy_while: 'msg.data' }, { data: false }, 'bad'],
    [NEAR, { range: 2 }, 'good'],
    [NEAR, { range: 1 }, 'bad'],
    [NEAR, { range: NaN }, 'error'],
    [NEAR, {}, 'error'],
    [{ ...NEAR, per: 'msg.frame' }, { range: 3 }, 'error'],
    [{ ...NEAR, clears_when: 'msg.level > 1' }, { range: 3 }, 'error'],
  ])('by %j of %j is %s', (keys, message, health) => {
    expect(judge(keys, message)).toMatchObject({ health, endsFault: health === 'good' });
  });

  test('names its source in text, even if the rest cannot be judged', () => {
    const keys = { ...NEAR, per: 'msg.id' };
    expect(judge(keys, { id: 7, range: 3 }).source).toBe('7');
    expect(judge(keys, { id: 7 })).toMatchObject({ source: '7', health: 'error' });
  });

  test('gives the value against its threshold, and one kind for every such value', () => {
    const words = judge(NEAR, { range: 1.5 }).describe();
    expect(words).toMatchObject({ kind: 'bad', value: expect.stringContaining('1.5') });
    expect(words.text).toMatch(/^is in fault: msg.range is 1.5.* 2$/);
    const other = judge({ fault_when: 'msg.data < 2' }, { data: 1 }).describe();
    expect(other.text).toMatch(/^is in fault: msg.data is 1/);
  });

  test('gives a Bool or a String as it is, and each as a kind of its own', () => {
    const words = (data) => judge({ fault_when: 'True' }, { data }).describe();
    expect(words(true)).toEqual({ value: true, kind: 'is true', text: 'is true' });
    expect(words('idle')).toEqual({ value: 'idle', kind: 'is "idle"', text: 'is "idle"' });
  });

  test('does not speak of the limit while its condition is healthy', () => {
    const keys = { ...NEAR, reaction: 'slow', max_linear_speed: '2 - msg.range' };
    expect(judge(keys, { range: 3 }).describe().value).toBe('msg.range is 3');
  });

  test('shows both limits that it has read, or why there is none', () => {
    const keys = { max_linear_speed: 'msg.range', max_angular_speed: '2 * msg.range' };
    expect(judge(keys, { range: 1 }).describe()).toMatchObject({
      kind: 'bad',
      value: 'msg.range is 1.00, 2 * msg.range is 2.00',
    });
    expect(judge(keys, { range: 0 }).describe()).toMatchObject({
      kind: 'bad',
      value: 'msg.range is 0',
    });
  });

  test('is bounded in its work, and says where a heavy message belongs', () => {
    const heavy = judge(
      { fault_when: 'any(r < 1 for r in msg.ranges)' },
      { ranges: Array(2000).fill(5) },
    );
    expect(heavy.describe()).toMatchObject({
      kind: 'error',
      text: expect.stringMatching(/^cannot be judged: .*; judge it in the monitor/),
    });
    expect(judge(NEAR, {}).describe().text).not.toMatch(/monitor/);
  });
});

test('a message of over 8 KiB is not judged, and belongs in the monitor', () => {
  expect(whyTooLarge('scan', 8192)).toBeUndefined();
  expect(whyTooLarge('scan', 8193)).toMatch(/^a message on scan has 8193 bytes.*in the monitor/);
});

test("an operator is told a rule's description first, but not for an error or silence", () => {
  const rig = createRig({ rules: { a: on('a', { description: 'The lid is open' }) } });
  expect(rig.reasons()[0]).toMatch(/^a has never been heard/);
  rig.say('a', true);
  expect(rig.reasons()).toEqual(['The lid is open (a is true)']);
  rig.say('a', 'junk');
  expect(rig.reasons()[0]).toMatch(/^a cannot be judged: /);
});

describe('once the type of its topic is known', () => {
  const definition = [
    {
      name: 'demo/msg/Load',
      definitions: [
        { name: 'FULL', type: 'uint8', isConstant: true, value: 2 },
        { name: 'level', type: 'uint8' },
        { name: 'label', type: 'string' },
      ],
    },
  ];
  const typed = (keys) => typedAs(definition, expressionsOf(keys));

  test("every expression of a rule may use the type's constants", () => {
    const expressions = typed({
      fault_when: 'msg.level >= msg.FULL',
      clears_when: 'msg.level < msg.FULL - 1',
      per: 'msg.level // msg.FULL',
      max_linear_speed: '1 / msg.FULL',
      max_angular_speed: '2 / msg.FULL',
    });
    const judgement = judgeMessage(expressions, { level: 1, label: '' });
    expect(judgement).toMatchObject({ health: 'good', endsFault: false, source: '0' });
    expect(judgement.limit()).toEqual({ linear: 0.5, angular: 1 });
    expect([refusalOf(expressions), warningsOf(expressions)]).toEqual([undefined, []]);
  });

  test.each(['fault_when', 'clears_when', 'per', 'max_linear_speed', 'max_angular_speed'])(
    'an unknown field in %s is refused',
    (key) => {
      const expressions = typed({ [key]: 'msg.levle' });
      expect([refusalOf(expressions), warningsOf(expressions)]).toEqual([
        expect.stringContaining('levle'),
        [],
      ]);
    },
  );

  test('a speed limit that is no number is refused', () => {
    expect(refusalOf(typed({ max_linear_speed: 'msg.label' }))).toMatch('number');
  });

  test('what may be meant gets a warning', () => {
    const expressions = typed({ healthy_while: 'msg.label' });
    expect([refusalOf(expressions), warningsOf(expressions)]).toEqual([
      undefined,
      [expect.stringContaining('msg.label')],
    ]);
  });
});
