import { RefusalWithWarnings, UserError } from '../../config/userError.js';
import type { MonitorConfig } from '../../monitor/config/index.js';
import type { ImportArguments } from '../../monitor/importers/importOptions.js';
import { readMonitorFiles, warnIfToothless } from '../../monitor/importers/index.js';
import { describeMonitorFile } from './describeMonitorFile.js';
import { describeParameterFile, describeRun, type Description } from './describeParameterFile.js';

export interface Report {
  /** What each usable file says, in plain words. */
  descriptions: string[][];
  /** The monitor's rules, if any file is for the monitor. */
  config?: MonitorConfig;
  warnings: string[];
  refusals: string[];
}

/**
 * Reads files with the same code that `monitor` and `run` use, and needs no ROS. With ROS arguments,
 * the parameter files are read together, as one `run` would read them.
 */
export function checkFiles(
  paths: readonly string[],
  options: ImportArguments,
  rosArgs: readonly string[] = [],
): Report {
  const { config, files, refusals, warningsOfRefused } = readMonitorFiles(paths, options);
  const report: Report = { descriptions: [], warnings: warningsOfRefused, refusals };
  function add(describe: () => Description): void {
    try {
      const { lines, warnings } = describe();
      if (lines.length > 0) report.descriptions.push(lines);
      report.warnings.push(...warnings);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      refusals.push(error.message);
      if (error instanceof RefusalWithWarnings) report.warnings.push(...error.warnings);
    }
  }

  const parameterFiles: string[] = [];
  for (const file of files) {
    if (file.format === 'ROS parameters') {
      if (rosArgs.length > 0) parameterFiles.push(file.file);
      else add(() => describeParameterFile(file.file, false));
      continue;
    }
    report.config = config;
    add(() => ({ lines: describeMonitorFile(file), warnings: file.warnings }));
    // Analyzers may share a parameter file with the controller.
    if (file.format === 'diagnostic_aggregator') add(() => describeParameterFile(file.file, true));
  }
  if (rosArgs.length > 0) add(() => describeRun(parameterFiles, rosArgs));
  if (report.config && refusals.length === 0) report.warnings.push(...warnIfToothless(config));
  return { ...report, warnings: [...new Set(report.warnings)] };
}
