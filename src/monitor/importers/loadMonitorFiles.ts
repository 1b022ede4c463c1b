import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { RefusalWithWarnings, UserError } from '../../config/userError.js';
import type { MonitorConfig } from '../config/index.js';
import { parseImportOptions, type ImportArguments } from './importOptions.js';
import { mergeMonitorFile } from './mergeMonitorFile.js';
import { readMonitorFile, type MonitorFile } from './readMonitorFile.js';

export interface MonitorFiles {
  /** The rules of all the files together. */
  config: MonitorConfig;
  files: MonitorFile[];
  /** Why each of the other files cannot be used. */
  refusals: string[];
  warningsOfRefused: string[];
}

/** Reads as many of the files as can be read. As in sentor, a path may be a comma-separated list. */
export function readMonitorFiles(paths: readonly string[], given: ImportArguments): MonitorFiles {
  const options = parseImportOptions(given);
  const result: MonitorFiles = {
    config: { checks: [], reactions: [] },
    files: [],
    refusals: [],
    warningsOfRefused: [],
  };
  for (const path of paths.flatMap((each) => (existsSync(each) ? each : each.split(',')))) {
    try {
      if (result.files.some(({ file }) => resolve(file) === resolve(path))) {
        throw new UserError(`${path}: this file is given twice`);
      }
      const file = readMonitorFile(path, options, result.config);
      result.config = mergeMonitorFile(result.config, file);
      result.files.push(file);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      result.refusals.push(error.message);
      if (error instanceof RefusalWithWarnings) result.warningsOfRefused.push(...error.warnings);
    }
  }
  // A file that was cut short must not turn into a monitor that always reports health.
  const own = result.files.filter(({ format }) => format !== 'ROS parameters');
  if (result.refusals.length === 0 && own.every(({ format }) => format === 'empty')) {
    result.refusals = own.map(({ file }) => `${file}: empty, so there is nothing to watch`);
  }
  return result;
}

/** Says so if no fault can stop the robot, which is easy to arrive at with an imported file. */
export function warnIfToothless({ checks }: MonitorConfig): string[] {
  if (checks.some(({ severity }) => severity !== 'info')) return [];
  return ['no rule in these files drops a heartbeat, so none of them can stop the robot'];
}

/** Loads the files of `monitor --config`. If anything cannot be honoured, nothing is. */
export function loadMonitorFiles(
  paths: readonly string[],
  given: ImportArguments = {},
): { config: MonitorConfig; warnings: string[] } {
  const { config, files, refusals } = readMonitorFiles(paths, given);
  for (const { file } of files.filter(({ format }) => format === 'ROS parameters')) {
    refusals.push(`${file}:1: this is a parameter file; pass it as --ros-args --params-file`);
  }
  if (refusals.length > 0) throw new UserError(refusals.join('\n'));
  const warnings = [...files.flatMap((file) => file.warnings), ...warnIfToothless(config)];
  return { config, warnings };
}
