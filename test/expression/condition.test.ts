import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compileCondition, StepLimitError } from '../../src/expression/index.js';
import { expressions, MESSAGE } from './generators.js';

function outcome(source: string, message: object): boolean | 'unknown' {
  try {
    return compileCondition(source, true).isHealthy(message);
  } catch (error) {
    expect(String(error)).toContain('a NaN decides');
    return 'unknown';
  }
}

describe('a NaN', () => {
  const message = { x: NaN, one: 1.5, yes: true, no: false, cells: [3.5, NaN], at: { x: NaN } };

  it.each([
    'msg.x',
    'not msg.x',
    'bool(msg.x)',
    'msg.x < 0.15',
    'not msg.x < 0.15',
    'msg.x != 0',
    'msg.x in (0, 1)',
    '0 < msg.x < 1',
    'abs(msg.x * 100 - 3) > 15',
    'msg.x ** 0 == 1',
    'int(msg.x) > 1',
    'max(msg.one, msg.x) > 2',
    'min(msg.cells) < 3',
    'sorted(msg.cells)[0] < 3',
    'any(v < 3 for v in msg.cells)',
    'all([v > 3 for v in msg.cells])',
    'len([v for v in msg.cells if v < 3]) > 0',
    'sum(v < 3 for v in msg.cells) > 0',
    '0 in msg.cells',
    'msg.cells.count(0) > 0',
    'msg.cells == [3.5, 0]',
    '(msg.x < 1) is True',
    '(msg.x < 1) | msg.no',
    '(msg.x or 5) > 1',
    'msg.x < 1 or msg.no',
    'msg.yes and msg.x < 1',
    'msg.yes if msg.x < 1 else msg.no',
    'math.isclose(msg.x, 1)',
    'math.copysign(1, msg.x) < 0',
    'math.isnan(msg.one) or msg.x < 1',
  ])('decides %s', (source) => expect(outcome(source, message)).toBe('unknown'));

  it.each([
    ['math.isnan(msg.x) or msg.x < 1', true],
    ['msg.x < 1 or math.isnan(msg.x)', true],
    ['msg.x < 1 and not math.isnan(msg.x)', false],
    ['math.isfinite(msg.x) and msg.x < 1', false],
    ['msg.x != msg.x', true],
    ['msg.x == msg.x and msg.x < 1', false],
    ['msg.x < 1 and msg.no', false],
    ['2 < msg.one < msg.x', false],
    ['any(v > 3 for v in msg.cells)', true],
    ['any(v < 3 for v in msg.cells if not math.isnan(v))', false],
    ['len(msg.cells) == 2', true],
  ])('does not decide %s', (source, result) => expect(outcome(source, message)).toBe(result));

  it.each([
    'min(msg.ranges) < 0.3',
    'min(msg.ranges[:2]) < 0.3',
    'min(r for r in msg.ranges if r > 0.05) < 0.3',
    'sorted(msg.ranges)[0] < 0.3',
    'any(r < 0.3 for r in msg.ranges)',
    'any(r > 0 for r in msg.ranges if r < 0.3)',
    'any(msg.ranges[i] < 0.3 for i in range(3))',
    'not all(r > 0.3 for r in msg.ranges)',
    'not all([r > 0.3 for r in msg.ranges])',
    'sum(r < 0.3 for r in msg.ranges) > 0',
    'len([r for r in msg.ranges if r < 0.3]) > 0',
  ])('is one beam without a reading in %s, unless all are', (source) => {
    const scan = (...ranges: number[]) => ({ ranges: Float32Array.from(ranges) });
    expect(outcome(source, scan(NaN, 0.2, Infinity))).toBe(true);
    expect(outcome(source, scan(NaN, 2, Infinity))).toBe(false);
    expect(outcome(source, scan(NaN, NaN, NaN))).toBe('unknown');
  });

  it('is compared as in Python on request', () => {
    expect(compileCondition('msg.x < 1', false, { ignoresNaN: true }).isHealthy(message)).toBe(
      true,
    );
  });
});

describe('a condition', () => {
  it.each([
    ['msg.level < 0.15', { level: Math.fround(0.12) }, 'msg.level is 0.12'],
    ['msg.a[1] and msg.b', { a: [true, false], b: 2 }, 'msg.a[1] is false, msg.b is 2'],
    ['min(msg.ranges) < 1', { ranges: [NaN, 0.5] }, 'min(msg.ranges) is 0.5'],
    ['any(s.level > 1 for s in msg.all)', { all: [{ level: 0 }, { level: 2 }] }, 's.level is 2'],
    ['msg.data != ""', { data: 'a\n\x1b[2J' }, String.raw`msg.data is "a\n\u001b[2J"`],
    ['msg.a or msg.missing', { a: true }, 'msg.a is true'],
  ])('shows what %s read', (source, message, words) => {
    expect(compileCondition(source, false).explain(message)).toBe(words);
  });

  it('tells the step limit from other errors', () => {
    const condition = compileCondition('sum(msg.data) > 0', true, { steps: 50 });
    expect(condition.isHealthy({ data: [1] })).toBe(true);
    expect(() => condition.isHealthy({ data: new Uint8Array(99) })).toThrow(StepLimitError);
    expect(() => condition.isHealthy({ a: 1, b: 2 })).toThrow('no field "data"; it has a, b');
  });
});

it('gives what Python gives wherever no NaN is met', () => {
  const attempt = (source, ignoresNaN) => {
    try {
      return compileCondition(source, true, { ignoresNaN }).isHealthy(MESSAGE);
    } catch (error) {
      return error.name;
    }
  };
  const sources = fc
    .sample(fc.oneof(expressions.truth, expressions.any), { seed: 1, numRuns: 1500 })
    .filter((source) => !/nan|inf|lost|ranges|e308/i.test(source));
  expect(sources.length).toBeGreaterThan(500);
  for (const source of sources) expect(attempt(source, false), source).toBe(attempt(source, true));
});

it.each(['min(r for r in msg.ranges if 0.1 < r < 9) > 0.3', 'all(r > 0.3 for r in msg.ranges)'])(
  'has steps enough for %s on 4,000 beams, half of them NaN',
  (source) => {
    const ranges = Float32Array.from({ length: 4000 }, (_, index) => (index % 2 ? NaN : 1.5));
    expect(outcome(source, { ranges })).toBe(true);
  },
);
