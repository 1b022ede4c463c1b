import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  applyAssignments,
  compileExpression,
  EvaluationError,
  ExpressionError,
} from '../../src/expression/index.js';
import { damaged, MESSAGE, tokenSoup } from './generators.js';

const run = (source: string, message: unknown = MESSAGE) =>
  compileExpression(source).value(message);

test('any text either works or throws one of the two stated errors, and changes nothing', () => {
  const before = structuredClone(MESSAGE);
  const property = fc.property(fc.oneof(damaged, tokenSoup, fc.string()), (source) => {
    const attempts = [
      () => compileExpression(source).describe(false),
      () => run(source),
      () => applyAssignments([`req.${source}`]),
      () => applyAssignments([`req.data = ${source}`]),
    ];
    for (const attempt of attempts) {
      try {
        attempt();
      } catch (error) {
        if (!(error instanceof ExpressionError || error instanceof EvaluationError)) throw error;
      }
    }
  });
  fc.assert(property, { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: 5000 });
  expect(MESSAGE).toEqual(before);
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test.each([
  "__import__('os').system('true')",
  'msg.__class__',
  'msg.__proto__',
  "eval('1')",
  'process.exit(1)',
  'msg.frame.constructor()',
  'msg.names.pop()',
  'constructor(1)',
  '(lambda: 1)()',
  '(x := 1)',
  "f'{msg}'",
])('%s is refused when compiled', (source) => {
  expect(() => compileExpression(source)).toThrow(ExpressionError);
});

test.each([
  'msg.constructor',
  'msg.toString',
  'msg.ranges.buffer',
  'msg.names.length',
  "msg['ok']",
])('%s finds nothing of JavaScript', (source) =>
  expect(() => run(source)).toThrow(EvaluationError),
);

test('an assignment cannot reach a prototype', () => {
  expect(() => applyAssignments(['req.__proto__.polluted = 1'])).toThrow(ExpressionError);
  const fields = applyAssignments(['req.constructor.prototype.polluted = 1']);
  expect(JSON.stringify(fields)).toBe('{"constructor":{"prototype":{"polluted":1}}}');
  expect({}).not.toHaveProperty('polluted');
});

test.each([
  '9 ** 9 ** 9',
  '1 << 10 ** 12',
  "'a' * 10 ** 12",
  '[0] * 10 ** 12',
  '[] * 10 ** 300',
  'range(10 ** 18)',
  '[0 for a in range(999) for b in range(999) for c in range(999)]',
  '[[[0] * 999] * 999] * 999',
  '[[[0] * 999] * 999] * 999 == [[[0] * 999] * 999] * 999',
  "[s + s for s in ['a' * 9999] * 9999]",
])('%s stops at a limit', (source) => {
  expect(() => run(source)).toThrow(/steps|bits/);
});

test('long or deep text is refused before it can overflow the stack', () => {
  expect(() => run('1+'.repeat(1000) + '1')).toThrow('longer than 2000 characters');
  for (const opener of ['(', '[', '-', 'not ', '2**', 'abs(', '[r for r in ']) {
    expect(() => run(opener.repeat(100) + '1')).toThrow('nested more than 32 deep');
  }
  expect(run('1+'.repeat(999) + '1')).toBe(1000);
});

test('a whole laser scan fits in the step limit, and an image can be measured and indexed', () => {
  const message = { ranges: new Float32Array(4000).fill(2), data: new Uint8Array(6_000_000) };
  expect(run('all(0.1 < r < 30 or math.isinf(r) for r in msg.ranges)', message)).toBe(true);
  expect(run('len(msg.data) + msg.data[-1]', message)).toBe(6_000_000);
});
