import { conditionOf, perOf } from '../config/compileCheck.js';
import type { CheckOf } from '../config/index.js';
import { certainError, HEALTHY, type Probe, type Reading } from '../engine/probe.js';
import { createContentProbe } from './contentProbe.js';
import { followType } from './followType.js';
import type { Senses } from './senses.js';

export function createExpressionProbe(config: CheckOf<'expression'>, senses: Senses): Probe {
  const { topic } = config;
  const types = followType(config, senses);
  const typedCondition = types.typed(conditionOf(config));
  const per = perOf(config);
  const typedPer = per && types.typed(per);

  function nameOf(message: unknown): string | null {
    const name = typedPer?.().read(message) ?? null;
    return name === null ? null : String(name);
  }

  function read(message: unknown): Reading {
    const condition = typedCondition();
    if (condition.isHealthy(message)) return HEALTHY;
    const values = condition.explain(message);
    const reason = `on ${topic}, ${condition.fault}${values && ` (${values})`}`;
    return certainError('bad_value', reason, values);
  }

  const options = { ...config, nameOf: per && nameOf };
  return types.guard(createContentProbe(options, types.senses, () => ({ read })));
}
