import { readTextFile } from '../../config/readTextFile.js';
import type { YamlFile } from '../../config/readYamlFile.js';
import { UserError } from '../../config/userError.js';
import { parseMonitorConfig, type MonitorConfig } from '../config/index.js';
import { createDraft, type Importer } from './draft.js';
import type { Format } from './detectFormat.js';
import { Field, type Finding } from './field.js';
import { formatFindings } from './formatFindings.js';
import { importAggregator } from './importAggregator.js';
import { importCns } from './importCns.js';
import type { ImportOptions } from './importOptions.js';
import { importSentorRos1 } from './importSentorRos1.js';
import { importSentorRos2 } from './importSentorRos2.js';
import { importStrands } from './importStrands.js';
import { readSource } from './readSource.js';
import { refuseIfHuge } from './refuseIfHuge.js';

export interface MonitorFile {
  file: string;
  format: Format;
  config: MonitorConfig;
  /** Takes a path in `config`, such as `['checks', 3]`, to the line of the file that it came from. */
  lineOf: YamlFile['lineOf'];
  /** Each starts with the file and the line. */
  warnings: string[];
}

const IMPORTERS: Record<Exclude<Format, 'native'>, Importer> = {
  'sentor (ROS 1)': importSentorRos1,
  'sentor (ROS 2)': importSentorRos2,
  'strands watchdog_node': importStrands,
  'CNS watchdog': importCns,
  diagnostic_aggregator: importAggregator,
  'ROS parameters': () => {},
  empty: (root) => root.warn('this file is empty'),
};

/**
 * Reads a file of any format into the native one, or throws with every refusal by file and line.
 * Imported rules get names that are not in `earlier`.
 */
export function readMonitorFile(
  file: string,
  options: ImportOptions,
  earlier: MonitorConfig = { checks: [], reactions: [] },
): MonitorFile {
  const warnings: string[] = [];
  const { format, source } = readSource(file, readTextFile(file, warnings));
  refuseIfHuge(source);
  const findings: Finding[] = [];
  const draft = createDraft(earlier);
  if (format !== 'native') {
    new Field(source, findings).attempt((root) => IMPORTERS[format](root, draft, options));
  }
  const refusals = formatFindings(findings, 'refusal');
  if (refusals.length > 0) throw new UserError(refusals.join('\n'));

  const native: YamlFile =
    format === 'native'
      ? source
      : {
          file,
          value: draft.value,
          lineOf: ([list, index]) =>
            (list === 'checks' || list === 'reactions' ? draft.lines[list][Number(index)] : 1) ?? 1,
        };
  return {
    file,
    format,
    config: parseMonitorConfig(native),
    lineOf: (path) => native.lineOf(path),
    warnings: [...warnings, ...(source.warnings ?? []), ...formatFindings(findings, 'warning')],
  };
}
