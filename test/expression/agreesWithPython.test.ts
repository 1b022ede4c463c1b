import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate } from '../../src/expression/evaluate.js';
import { compileExpression, EvaluationError, ExpressionError } from '../../src/expression/index.js';
import { createBudget } from '../../src/expression/limits.js';
import { fromMessage, isSequence, iterate } from '../../src/expression/values.js';
import { expressions, MESSAGE, MESSAGE_IN_PYTHON, damaged, transcendentals } from './generators.js';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const sample = (generator, numRuns) => [...new Set(fc.sample(generator, { seed, numRuns }))];

function inPython(sources: string[]) {
  const output = execFileSync('python3', [`${import.meta.dirname}/oracle.py`], {
    input: JSON.stringify({ message: MESSAGE_IN_PYTHON, sources }),
    maxBuffer: 2 ** 28,
  });
  return JSON.parse(output.toString(), (_key, value) => {
    if (value?.float) return Buffer.from(value.float, 'hex').readDoubleBE();
    return value?.int ? BigInt(value.int) : value;
  });
}

const typed = (value) =>
  isSequence(value) ? { [value.type]: [...iterate(value, () => {})].map(typed) } : value;

function here(source: string) {
  try {
    const variables = new Map([['msg', fromMessage(MESSAGE)]]);
    return { value: typed(evaluate(compileExpression(source).tree, variables, createBudget())) };
  } catch (error) {
    if (error instanceof EvaluationError || error instanceof ExpressionError) return { error };
    throw error;
  }
}

function bothWays(sources: string[]) {
  const answers = inPython(sources);
  return sources.map((source, index) => ({ source, python: answers[index], ours: here(source) }));
}

/** The stated limits, where Python would carry on. */
const isPastALimit = (error) => /steps|bits|formatting with %/.test(error?.message);

test('generated expressions give the value and the type that Python gives, or raise as it does', () => {
  const { any, number, truth } = expressions;
  const results = bothWays(sample(fc.oneof(any, number, truth), 8000));
  const compared = results.filter(({ ours }) => !isPastALimit(ours.error));
  for (const { source, python, ours } of compared) {
    if (python.raises) expect(ours, `${source} raises ${python.raises}`).toHaveProperty('error');
    else expect(ours, source).toEqual(python);
  }
  expect(compared.filter(({ python }) => !python.raises).length).toBeGreaterThan(2500);
  expect(compared.filter(({ python }) => python.raises).length).toBeGreaterThan(300);
  expect(results.length - compared.length).toBeLessThan(50);
});

test('the math functions agree with Python to twelve digits and raise for the same arguments', () => {
  for (const { source, python, ours } of bothWays(sample(transcendentals, 2000))) {
    if (python.raises) expect(ours, `${source} raises ${python.raises}`).toHaveProperty('error');
    else if (!Number.isFinite(python.value) || python.value === 0)
      expect(ours, source).toEqual(python);
    else expect(ours.value / python.value, source).toBeCloseTo(1, 12);
  }
});

test('nothing is accepted that Python finds malformed', () => {
  const works = (source) => !here(source).error;
  const accepted = sample(damaged, 5000).filter(works);
  expect(accepted.length).toBeGreaterThan(100);
  expect(bothWays(accepted).filter(({ python }) => python.raises === 'SyntaxError')).toEqual([]);
});
