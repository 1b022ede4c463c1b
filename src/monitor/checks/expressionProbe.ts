import type { CheckOf } from '../config/index.js';
import { certainError, HEALTHY, type Probe } from '../engine/probe.js';
import { compileExpression } from '../../expression/index.js';
import { createContentProbe } from './contentProbe.js';
import type { Senses } from './senses.js';

export function createExpressionProbe(config: CheckOf<'expression'>, senses: Senses): Probe {
  const faultyOutcome = config.fault_when !== undefined;
  const expression = compileExpression(config.fault_when ?? config.healthy_while ?? '');
  const fault = certainError(`on ${config.topic}, ${expression.describe(faultyOutcome)}`);
  return createContentProbe(config, senses, (message) =>
    expression.holds(message) === faultyOutcome ? fault : HEALTHY,
  );
}
