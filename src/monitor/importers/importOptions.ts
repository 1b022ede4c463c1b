import { UserError } from '../../config/userError.js';
import type { CheckConfig } from '../config/index.js';
import type { Polarity } from './guessPolarity.js';

export type Severity = CheckConfig['severity'];

export interface ImportOptions {
  /** What a true sentor lambda means, in place of what its dialect says. */
  polarity?: Polarity;
  /** For the formats that know nothing of heartbeats. */
  severity?: Severity;
}

/** For `parseArgs`, in every command that reads monitor files. */
export const importOptions = {
  polarity: { type: 'string' },
  severity: { type: 'string' },
} as const;

export const importOptionsHelp = `  --polarity fault|health   what a true lambda means in sentor files
                            (by default a fault in ROS 1 files, health in ROS 2 files)
  --severity LEVEL          the heartbeats that strands, CNS and diagnostic_aggregator rules
                            drop: critical (both), safety, warning or info (neither)`;

export type ImportArguments = Partial<Record<keyof ImportOptions, string>>;

function choose<const T extends string>(
  option: string,
  choices: T[],
  given?: string,
): T | undefined {
  const found = choices.find((choice) => choice === given);
  if (given === undefined || found) return found;
  throw new UserError(`--${option} takes ${choices.join(', ')}, not "${given}"`);
}

export function parseImportOptions({ polarity, severity }: ImportArguments): ImportOptions {
  return {
    polarity: choose('polarity', ['fault', 'health'], polarity),
    severity: choose('severity', ['critical', 'safety', 'warning', 'info'], severity),
  };
}
