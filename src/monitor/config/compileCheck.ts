import {
  compileCondition,
  compileValue,
  UNKNOWN,
  type CompileOptions,
  type Condition,
  type ValueExpression,
} from '../../expression/index.js';
import type { Scalar } from '../../expression/compileValue.js';
import type { CheckOf } from './checkSchema.js';

/** With `field_in_name`, `msg` is a field, of which nothing is known yet. */
const rootOf = ({ field_in_name }: { field_in_name: boolean }): CompileOptions =>
  field_in_name ? { type: UNKNOWN } : {};

export function conditionOf(check: CheckOf<'expression'>): Condition {
  const { healthy_while, fault_when, if_nan, if_mistaken } = check;
  return compileCondition(healthy_while ?? fault_when ?? '', fault_when === undefined, {
    ...rootOf(check),
    ignoresNaN: if_nan === 'compare',
    onlyWarns: if_mistaken === 'warn',
  });
}

export const perOf = (check: CheckOf<'expression'>): ValueExpression<Scalar> | undefined =>
  check.per === undefined ? undefined : compileValue(check.per, 'scalar', rootOf(check));

export const valueOf = (check: CheckOf<'statistic'>): ValueExpression<number> =>
  compileValue(check.value, 'number or bool', { ...rootOf(check), ignoresNaN: true });
