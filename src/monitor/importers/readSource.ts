import { nested, parseParameterFile } from '../../config/parameterSections.js';
import { parseYaml, parseYamlDocuments, type YamlNode } from '../../config/parseYaml.js';
import { readYamlFile, toYamlFile, type YamlFile } from '../../config/readYamlFile.js';
import { UserError } from '../../config/userError.js';
import { plainValue } from '../../config/yaml/yamlNode.js';
import { detectFormat, type Format } from './detectFormat.js';
import { namesAnalyzer } from './importAggregator.js';
import { readIniFile } from './readIniFile.js';

interface Source {
  format: Format;
  source: YamlFile;
}

/** A mistyped `ros__parameters` counts, so that the parameter reader can name that mistake. */
const hasParameters = (node: YamlNode): boolean =>
  node.type === 'map' &&
  node.entries.some((entry) => /^\W*ros_*param/i.test(entry.key) || hasParameters(entry.node));

/** Of a parameter file, only the aggregator's section is the monitor's business. */
function readAnalyzers(file: string, text: string): Source {
  const sections = parseParameterFile(text, file);
  const [first, ...others] = sections.filter(({ entries, line }) =>
    namesAnalyzer(plainValue(nested(entries, line))),
  );
  if (!first) return { format: 'ROS parameters', source: { file, value: null, lineOf: () => 1 } };
  const second = others.find(({ pattern }) => pattern !== first.pattern);
  if (second) {
    throw new UserError(
      `${file}:${second.line}: a second node with analyzers starts here; the monitor has one tree`,
    );
  }
  const entries = sections.flatMap((it) => (it.pattern === first.pattern ? it.entries : []));
  const source = toYamlFile(file, nested(entries, first.line), 'warning');
  return { format: 'diagnostic_aggregator', source };
}

/** Tells a file's format, and reads its values by the rules of the tool that it was written for. */
export function readSource(file: string, text: string): Source {
  if (/\.ini$/i.test(file)) {
    const source = readIniFile(file, text);
    return {
      format: Object.keys(source.value ?? {}).length > 0 ? 'CNS watchdog' : 'empty',
      source,
    };
  }
  const documents = parseYamlDocuments(text, file, 'PyYAML');
  if (documents.some(hasParameters)) return readAnalyzers(file, text);
  const root = (documents.length === 1 && documents[0]) || parseYaml(text, file, 'PyYAML');
  const format = detectFormat(root, file);
  const source = format === 'native' ? readYamlFile(file, text) : toYamlFile(file, root, 'warning');
  return { format, source };
}
