import { parseYaml, type YamlNode } from './parseYaml.js';
import { readTextFile } from './readTextFile.js';
import { UserError } from './userError.js';

/** The keys and indexes that lead from the root to a value. */
export type YamlPath = readonly PropertyKey[];

/** A file as plain data, which can still say where each value was written. */
export interface YamlFile {
  file: string;
  value: unknown;
  /** The line of the value at `path`, or of the nearest thing above it that exists. */
  lineOf(path: YamlPath): number;
}

/** Reads a YAML file. A repeated key is refused, since one of its values would be lost. */
export function readYamlFile(file: string, text = readTextFile(file)): YamlFile {
  const root = parseYaml(text, file);
  return { file, value: toValue(root, file), lineOf: (path) => lineOf(root, path, root.line) };
}

function toValue(node: YamlNode, file: string): unknown {
  if (node.type === 'scalar') return node.value;
  if (node.type === 'list') return node.items.map((item) => toValue(item, file));
  const lines = new Map<string, number>();
  for (const { key, line } of node.entries) {
    if (lines.has(key)) {
      throw new UserError(`${file}:${line}: "${key}" is already set on line ${lines.get(key)}`);
    }
    lines.set(key, line);
  }
  return Object.fromEntries(node.entries.map((entry) => [entry.key, toValue(entry.node, file)]));
}

function lineOf(node: YamlNode, [step, ...rest]: YamlPath, line: number): number {
  if (step === undefined || node.type === 'scalar') return line;
  if (node.type === 'list') {
    const item = node.items[Number(step)];
    return item ? lineOf(item, rest, item.line) : line;
  }
  const entry = node.entries.find(({ key }) => key === String(step));
  return entry ? lineOf(entry.node, rest, entry.line) : line;
}
