import { createHash } from 'node:crypto';
import type { ControllerParameters } from '../config/controllerSchema.js';
import { tableRows, type TableRow } from '../interlock/rows.js';

export const TOPIC_KEYS = [
  'topic',
  'message_type',
  'healthy_while',
  'fault_when',
  'clears_when',
  'tolerate',
  'per',
  'min_sources',
  'timeout',
  'if_silent',
];

const usedRows = (parameters: ControllerParameters): TableRow[] =>
  tableRows(parameters).filter(({ isUsed }) => isUsed);

/**
 * Every key of every rule at its effective value, as `ros2 param` shows it beside the other
 * parameters.
 */
export function withRuleParameters(parameters: ControllerParameters): ControllerParameters {
  const shown = { ...parameters };
  // An e-stop's name cannot be a parameter's; `estop_topics` shows it.
  for (const row of usedRows(parameters).filter(({ name }) => !name.includes(':'))) {
    for (const [key, value] of Object.entries(row.settings)) {
      const isImplied = key === 'allows_manual' && row.settings.latch && !(key in row.given);
      if (isImplied || (!row.judgesTopic && TOPIC_KEYS.includes(key))) continue;
      Object.assign(shown, { [`rules.${row.name}.${key}`]: value });
    }
  }
  return shown;
}

/** Equal for replicas that judge alike. */
export function fingerprintOfRules(
  parameters: ControllerParameters,
  resolve = (topic: string): string => topic,
): string {
  const rows = usedRows(parameters).map(({ name, settings }) =>
    JSON.stringify([
      name,
      { ...settings, topic: settings.topic && resolve(settings.topic), description: '' },
    ]),
  );
  const limits = [parameters.max_linear_speed, parameters.max_angular_speed, parameters.enforce];
  return createHash('sha256')
    .update([...rows.sort(), ...limits].join())
    .digest('hex')
    .slice(0, 8);
}
