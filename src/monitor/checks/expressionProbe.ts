import { compileCondition } from '../../expression/index.js';
import type { CheckOf } from '../config/index.js';
import { certainError, HEALTHY, type Probe } from '../engine/probe.js';
import { createContentProbe } from './contentProbe.js';
import type { Senses } from './senses.js';

export function createExpressionProbe(config: CheckOf<'expression'>, senses: Senses): Probe {
  const { topic, healthy_while, fault_when } = config;
  const condition = compileCondition(healthy_while ?? fault_when ?? '', fault_when === undefined, {
    ignoresNaN: config.if_nan === 'compare',
  });
  return createContentProbe(config, senses, (message) => {
    if (condition.isHealthy(message)) return HEALTHY;
    const values = condition.explain(message);
    const reason = `on ${topic}, ${condition.fault}${values && ` (${values})`}`;
    return certainError('bad_value', reason, values);
  });
}
