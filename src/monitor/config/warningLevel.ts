import type { CheckConfig } from './checkSchema.js';

/** The check as it would be with the keys under `warn` in place of its own, if it has any. */
export function warningLevelOf<Config extends CheckConfig>(config: Config): Config | undefined {
  if (!('warn' in config) || !config.warn) return undefined;
  const { warn } = config;
  const hasOwnCondition = 'healthy_while' in warn || 'fault_when' in warn;
  const replaced = hasOwnCondition ? { healthy_while: undefined, fault_when: undefined } : {};
  return { ...config, ...replaced, ...warn, warn: undefined };
}
