import { readTextFile } from '../../config/readTextFile.js';
import type { YamlFile } from '../../config/readYamlFile.js';
import { RefusalWithWarnings, UserError } from '../../config/userError.js';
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
import { typeMonitorCheck } from './typeMonitorCheck.js';

export interface MonitorFile {
  file: string;
  format: Format;
  config: MonitorConfig;
  /** Takes a path in `config`, such as `['checks', 3]`, to the line of the file that it came from. */
  lineOf: YamlFile['lineOf'];
  /** Each starts with the file and the line. */
  warnings: string[];
  /** The checks whose fields could not be checked, each with the reason. */
  untyped: Map<string, string>;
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

/** Adds to `findings`, and returns what could not be typed. An imported file only gets warnings. */
function typeChecks(
  { checks }: MonitorConfig,
  source: YamlFile,
  isNative: boolean,
  findings: Finding[],
): MonitorFile['untyped'] {
  const untyped = new Map<string, string>();
  for (const [index, check] of checks.entries()) {
    const typed = typeMonitorCheck(check);
    for (const { type, text, path } of typed.findings) {
      // The older tools have their own words for times, and their own limits.
      if (!isNative && path[0] === 'timeout') continue;
      findings.push({
        type: isNative ? type : 'warning',
        file: source.file,
        line: source.lineOf(['checks', index, ...path]),
        text: isNative ? `checks[${index}].${path.join('.')}: ${text}` : text,
      });
    }
    const name = isNative ? check.name : `line ${source.lineOf(['checks', index])}`;
    if (typed.untyped) untyped.set(name, typed.untyped);
  }
  return untyped;
}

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
  const config = parseMonitorConfig(native);
  const untyped = typeChecks(config, native, format === 'native', findings);
  const mistakes = formatFindings(findings, 'refusal');
  if (mistakes.length > 0)
    throw new RefusalWithWarnings(mistakes, formatFindings(findings, 'warning'));
  return {
    file,
    format,
    config,
    untyped,
    lineOf: (path) => native.lineOf(path),
    warnings: [...warnings, ...(source.warnings ?? []), ...formatFindings(findings, 'warning')],
  };
}
