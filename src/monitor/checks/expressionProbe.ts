import { conditionOf } from '../config/compileCheck.js';
import type { CheckOf } from '../config/index.js';
import { certainError, HEALTHY, type Probe } from '../engine/probe.js';
import { createContentProbe } from './contentProbe.js';
import { followType } from './followType.js';
import type { Senses } from './senses.js';

export function createExpressionProbe(config: CheckOf<'expression'>, senses: Senses): Probe {
  const { topic } = config;
  const types = followType(config, senses);
  const typedCondition = types.typed(conditionOf(config));
  const probe = createContentProbe(config, types.senses, (message) => {
    const condition = typedCondition();
    if (condition.isHealthy(message)) return HEALTHY;
    const values = condition.explain(message);
    const reason = `on ${topic}, ${condition.fault}${values && ` (${values})`}`;
    return certainError('bad_value', reason, values);
  });
  return types.guard(probe);
}
