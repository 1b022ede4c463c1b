import { UserError } from '../../config/userError.js';
import type { MonitorConfig } from '../../monitor/config/index.js';
import type { ImportArguments } from '../../monitor/importers/importOptions.js';
import { readMonitorFiles, warnIfToothless } from '../../monitor/importers/index.js';
import { describeMonitorFile } from './describeMonitorFile.js';
import { describeParameterFile } from './describeParameterFile.js';

export interface Report {
  /** What each usable file says, in plain words. */
  descriptions: string[][];
  /** The monitor's rules, if any file is for the monitor. */
  config?: MonitorConfig;
  warnings: string[];
  refusals: string[];
}

/** Reads files with the same code that `monitor` and `run` use, and needs no ROS. */
export function checkFiles(paths: readonly string[], options: ImportArguments): Report {
  const { config, files, refusals } = readMonitorFiles(paths, options);
  const report: Report = { descriptions: [], warnings: [], refusals };
  for (const file of files) {
    if (file.format !== 'ROS parameters') {
      report.config = config;
      report.descriptions.push(describeMonitorFile(file));
      report.warnings.push(...file.warnings);
    }
    // Analyzers may share a parameter file with the controller.
    const hasAnalyzers = file.format === 'diagnostic_aggregator';
    if (file.format !== 'ROS parameters' && !hasAnalyzers) continue;
    try {
      const { lines, warnings } = describeParameterFile(file.file, hasAnalyzers);
      if (lines.length > 0) report.descriptions.push(lines);
      report.warnings.push(...warnings);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      refusals.push(error.message);
    }
  }
  if (report.config && refusals.length === 0) report.warnings.push(...warnIfToothless(config));
  return report;
}
