import { compileTyped, type CompileOptions, type Typed } from './compileTyped.js';
import { fail } from './errors.js';
import type { ValueKind } from './typing/typeCheck.js';
import { asFloat, isCompound, typeName } from './values.js';

/** An integer that a number would round becomes its digits. */
export type Scalar = number | string | boolean | null;

/** An expression that gives a value, such as a speed or the name of a source. */
export interface ValueExpression<Result> extends Typed<ValueExpression<Result>> {
  /** Throws `EvaluationError` as a condition does. The result is NaN where a NaN decides it. */
  read(message: unknown): Result;
}

/** Throws `ExpressionError`, a `UserError`, for anything outside the language. */
export function compileValue(
  source: string,
  kind: 'number' | 'number or bool',
  options?: CompileOptions,
): ValueExpression<number>;
export function compileValue(
  source: string,
  kind: ValueKind,
  options?: CompileOptions,
): ValueExpression<Scalar>;
export function compileValue(
  source: string,
  kind: ValueKind,
  options: CompileOptions = {},
): ValueExpression<Scalar> {
  const { findings, refusal, run } = compileTyped(source, { kind }, options);
  return {
    source,
    findings,
    refusal,
    forType: (type) => compileValue(source, kind, { ...options, type }),
    read(message) {
      const value = run(message);
      if (kind === 'number' && typeof value === 'boolean') fail('expected a number, not bool');
      if (kind !== 'scalar') return asFloat(value);
      if (isCompound(value)) fail(`expected a single value, not ${typeName(value)}`);
      if (typeof value !== 'bigint') return value;
      return Number.isSafeInteger(Number(value)) ? Number(value) : `${value}`;
    },
  };
}
