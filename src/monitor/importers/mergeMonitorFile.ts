import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../../config/userError.js';
import type { MonitorConfig } from '../config/index.js';
import type { MonitorFile } from './readMonitorFile.js';

/** Adds one file's rules to those of the files before it. */
export function mergeMonitorFile(earlier: MonitorConfig, next: MonitorFile): MonitorConfig {
  const { file, config, lineOf } = next;
  for (const list of ['checks', 'reactions'] as const) {
    const taken = new Set(earlier[list].map(({ name }) => name));
    for (const [index, { name }] of config[list].entries()) {
      if (!taken.has(name)) continue;
      throw new UserError(
        `${file}:${lineOf([list, index])}: an earlier file has the name "${name}" too`,
      );
    }
  }

  let diagnostics = earlier.diagnostics ?? config.diagnostics;
  if (earlier.diagnostics && config.diagnostics) {
    const analyzers = [...earlier.diagnostics.analyzers, ...config.diagnostics.analyzers];
    diagnostics = { ...earlier.diagnostics, analyzers };
    if (!isDeepStrictEqual(diagnostics, { ...config.diagnostics, analyzers })) {
      throw new UserError(
        `${file}:${lineOf(['diagnostics'])}: an earlier file gives the diagnostics tree another path or other settings`,
      );
    }
  }
  return {
    checks: [...earlier.checks, ...config.checks],
    reactions: [...earlier.reactions, ...config.reactions],
    diagnostics,
  };
}
