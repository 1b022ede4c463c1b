import { didYouMean, isNear } from '../../config/didYouMean.js';
import { UserError } from '../../config/userError.js';
import { invisibleIn } from '../../config/yaml/syntaxCauses.js';
import { plainValue, type YamlEntry, type YamlNode } from '../../config/yaml/yamlNode.js';
import { namesAnalyzer } from './importAggregator.js';
import { CNS_KEYS } from './importCns.js';

export type Format =
  | 'native'
  | 'sentor (ROS 1)'
  | 'sentor (ROS 2)'
  | 'strands watchdog_node'
  | 'CNS watchdog'
  | 'diagnostic_aggregator'
  | 'ROS parameters'
  | 'empty';

const NATIVE_KEYS = ['checks', 'reactions', 'diagnostics'];
const SENTOR_KEYS = ['monitors', 'node_monitors'];
const SENTOR_ENTRY_KEYS = ['signal_when', 'signal_lambdas', 'execute', 'include', 'topic_tags'];
const IMPORTED =
  'The monitor reads its own format, and the files of sentor, strands watchdog_node, the CNS watchdog and diagnostic_aggregator';

/** Files that lie beside a watchdog's, by keys that they have at the top or in their first item. */
const OTHER_FILES: [keys: string[], what: string][] = [
  [['arg', 'stat'], "a file for sentor's topic mapping, which draws maps and watches nothing"],
  [['topics', 'locks'], 'a file for twist_mux'],
  [['subscribers', 'publisher'], 'a file for cmd_vel_mux'],
  [['units'], "a file for Autoware's diagnostic graph"],
  [['launch'], 'a launch file'],
  [['services'], 'a Docker Compose file'],
  [['repositories'], 'a list of repositories'],
  [['image', 'resolution'], 'a map'],
  [['Panels'], 'a file for RViz'],
];

const entriesOf = (node?: YamlNode): YamlEntry[] => (node?.type === 'map' ? node.entries : []);
const keysOf = (node?: YamlNode): string[] => entriesOf(node).map(({ key }) => key);
const hasAny = (node: YamlNode, keys: string[]): boolean =>
  keysOf(node).some((key) => keys.includes(key));

/** `rate` and `timeout` are in anybody's files, so most of the keys must be the watchdog's. */
function isCns(root: YamlNode): boolean {
  const entries = entriesOf(root);
  const keys = entries.flatMap(({ node }) => keysOf(node));
  const known = keys.filter((key) => CNS_KEYS.includes(key));
  if (keys.length > 0 && known.length >= keys.length / 2) return true;
  if (known.some((key) => /entity_id|_script|_action|restart_/.test(key))) return true;
  return entries.every(({ key, node }) => key.startsWith('/') && node.type === 'map' && !keys[0]);
}

function formatOfList(items: YamlNode[]): Format | undefined {
  const anyHas = (...keys: string[]): boolean => items.some((item) => hasAny(item, keys));
  if (items.length === 0) return 'empty';
  if (anyHas('monitors', 'actions')) return 'strands watchdog_node';
  if (anyHas('arg') && anyHas('stat')) return undefined;
  const isSlip = (key: string): boolean => SENTOR_ENTRY_KEYS.some((known) => isNear(key, known));
  return items.flatMap(keysOf).some(isSlip) ? 'sentor (ROS 1)' : undefined;
}

function formatOfMap(root: YamlNode): Format | undefined {
  const has = (keys: string[]): boolean =>
    entriesOf(root).some(({ key, node }) => keys.includes(key) && !hasAny(node, CNS_KEYS));
  if (keysOf(root).length === 0) return 'empty';
  if (has(['checks', 'reactions'])) return 'native';
  if (has(SENTOR_KEYS)) return 'sentor (ROS 2)';
  if (hasAny(root, ['analyzers']) || namesAnalyzer(plainValue(root)))
    return 'diagnostic_aggregator';
  if (has(['diagnostics'])) return 'native';
  return isCns(root) ? 'CNS watchdog' : undefined;
}

function whyUnknown(root: YamlNode): string {
  const keys = keysOf(root.type === 'list' ? root.items[0] : root);
  const [first] = keys;
  const invisible = invisibleIn(root.type === 'scalar' ? root.text : keys.join(''));
  if (invisible) return `this line, or one below it, has ${invisible}`;
  if (root.type === 'scalar') {
    if (root.text.startsWith('<')) return 'this file is XML, not YAML';
    const isIni = /^\w+ *=/.test(root.text);
    return `expected YAML with "key: value" lines, or a list${isIni ? '; an INI file must end in .ini' : ''}`;
  }
  const other = OTHER_FILES.find(([telling]) => telling.every((key) => keys.includes(key)));
  if (other) return `this is ${other[1]}. ${IMPORTED}`;
  if (keys.includes('name') && keys.includes('type'))
    return 'checks must be listed under "checks:"';
  const node = keys.find((key) => /^\/\*|safety_(controller|monitor)$/.test(key));
  if (node) return `the parameters of ${node} must stand under ros__parameters`;
  if (keys.includes('rules')) {
    return `"rules" belongs under ros__parameters, in the controller's parameter file`;
  }
  const hint =
    root.type === 'map' &&
    first &&
    didYouMean(first, [...NATIVE_KEYS, ...SENTOR_KEYS, 'analyzers']);
  if (hint) return `no known format starts with "${first}". ${hint}`;
  const start = first === undefined ? '' : `, which starts with "${first}",`;
  return `this file${start} is for a tool that is not imported. ${IMPORTED}. A parameter file has ros__parameters`;
}

/** Tells the format from the shape of a YAML file that is no parameter file, or refuses it. */
export function detectFormat(root: YamlNode, file: string): Format {
  if (root.type === 'scalar' && root.value === null) return 'empty';
  const format =
    (root.type === 'list' && formatOfList(root.items)) ||
    (root.type === 'map' && formatOfMap(root));
  if (format) return format;
  throw new UserError(`${file}:${root.line}: ${whyUnknown(root)}`);
}
