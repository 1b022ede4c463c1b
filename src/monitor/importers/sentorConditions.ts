import { compileExpression } from '../../expression/index.js';
import { AS_IN_PYTHON } from './draft.js';
import type { Field } from './field.js';
import { guessPolarity, type Polarity } from './guessPolarity.js';
import type { Severity } from './importOptions.js';

/** What both dialects of sentor write in the same way. */

export interface Flags {
  safety: boolean;
  autonomy: boolean;
}

export function readFlags(condition: Field, safetyByDefault = false): Flags {
  return {
    safety: condition.get('safety_critical').flag(safetyByDefault),
    autonomy: condition.get('autonomy_critical').flag(),
  };
}

export function severityOf({ safety, autonomy }: Flags): Severity {
  if (safety) return autonomy ? 'critical' : 'safety';
  return autonomy ? 'warning' : 'info';
}

/** Early files give a condition as bare text, which stands for the map `{key: text}`. */
export const asMap = (condition: Field, key: string): Field =>
  typeof condition.value === 'string' ? condition.withValue({ [key]: condition.value }) : condition;

export const readSignal = (signal: Field): 'published' | 'not published' =>
  signal.get('condition').choice(['published', 'not published']);

/** The name and the expression of a lambda's check. `matters` asks for the polarity warning. */
export function readLambda(
  lambda: Field,
  topic: string,
  polarity: Polarity,
  matters: boolean,
): { name: string; fault_when?: string; healthy_while?: string } & typeof AS_IN_PYTHON {
  const at = lambda.get(lambda.has('function') ? 'function' : 'expression');
  const source = at.text().trim();
  if (/^\w+$/.test(source) && (lambda.has('file') || lambda.has('package'))) {
    at.refuse(
      `the Python function ${source} cannot be imported; write it as a lambda, or as a "module" check in a native file`,
    );
  }
  const expression = at.blame(() => compileExpression(source));
  const guess = guessPolarity(expression, topic);
  if (matters && guess && guess !== polarity) {
    at.warn(
      `this rule looks inverted: ${topic} counts as healthy only while ` +
        `${expression.describe(polarity === 'health')}. If a true lambda means ` +
        `${guess === 'fault' ? 'a fault' : 'health'} in this file, pass --polarity ${guess}`,
    );
  }
  return {
    name: `${topic}: ${expression.describe(polarity === 'health')}`,
    [polarity === 'fault' ? 'fault_when' : 'healthy_while']: source,
    ...AS_IN_PYTHON,
  };
}
