import { didYouMean } from '../../config/didYouMean.js';
import type { Field } from './field.js';
import { isAggregatorFile } from './importAggregator.js';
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

/** A mistyped `ros__parameters` counts, so that the parameter reader can name that mistake. */
const hasParameters = (field: Field): boolean =>
  field.isMap &&
  field.keys().some((key) => /^ros_*param/.test(key) || hasParameters(field.get(key)));

function formatOfList(entries: Field[]): Format {
  const mapping = entries.find((entry) => entry.has('arg') && entry.has('stat'));
  mapping?.refuse(
    "this is a file for sentor's topic mapping, which draws maps and watches nothing",
  );
  const isStrands = entries.some((entry) => entry.has('monitors') || entry.has('actions'));
  return isStrands ? 'strands watchdog_node' : 'sentor (ROS 1)';
}

/** Tells the format from the shape of a YAML file, or refuses it. */
export function detectFormat(file: Field): Format {
  if (!file.isSet) return 'empty';
  if (Array.isArray(file.value)) return formatOfList(file.items());
  if (!file.isMap) file.refuse('expected YAML with "key: value" lines, or a list');

  // A copy, so that looking does not count as reading a key.
  const root = file.withValue(file.value);
  const entries = root.keys().map((key) => root.get(key));
  const isCnsEntry = (entry: Field): boolean => CNS_KEYS.some((key) => entry.has(key));
  if (SENTOR_KEYS.some((key) => root.has(key)) && !entries.some(isCnsEntry))
    return 'sentor (ROS 2)';
  if (root.has('checks') || root.has('reactions')) return 'native';
  if (root.has('analyzers') || isAggregatorFile(root)) return 'diagnostic_aggregator';
  if (hasParameters(root)) return 'ROS parameters';
  if (entries.some(isCnsEntry)) return 'CNS watchdog';
  if (root.has('diagnostics')) return 'native';

  const [first] = entries;
  if (!first) return 'empty';
  if (entries.every((entry) => entry.isMap && entry.key.startsWith('/'))) return 'CNS watchdog';
  const hint = didYouMean(first.key, [...NATIVE_KEYS, ...SENTOR_KEYS, 'analyzers']);
  return first.refuse(`no known format starts with "${first.key}". ${hint}`);
}
