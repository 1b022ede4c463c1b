import { parseYaml } from './parseYaml.js';
import { readTextFile } from './readTextFile.js';
import { UserError } from './userError.js';
import { repeatsIn, trapsIn } from './yaml/traps.js';
import { plainValue, type YamlNode } from './yaml/yamlNode.js';

const MOST_REFUSALS = 20;

/** The keys and indexes that lead from the root to a value. */
export type YamlPath = readonly PropertyKey[];

/** A file as plain data, which can still say where and how each value was written. */
export interface YamlFile {
  file: string;
  value: unknown;
  /** The line of the value at `path`, or of the nearest thing above it that exists. */
  lineOf(path: YamlPath): number;
  /** The scalar at `path` before it got a type: "1.10" for the number 1.1. */
  textOf?(path: YamlPath): string | undefined;
  /** Each starts with the file and the line. */
  warnings?: string[];
}

/** Reads a file of our own. A repeated key is refused, since one of its values would be lost. */
export function readYamlFile(file: string, text = readTextFile(file)): YamlFile {
  return toYamlFile(file, parseYaml(text, file), 'refusal');
}

/** Refuses what YAML would change unseen. Of a repeated key, the last value counts. */
export function toYamlFile(
  file: string,
  root: YamlNode,
  ifRepeated: 'refusal' | 'warning',
): YamlFile {
  const traps = [
    ...trapsIn(root),
    ...repeatsUnder(root).map((it) => ({ ...it, type: ifRepeated })),
  ];
  const ofType = (type: string): string[] => [
    ...new Set(
      traps.filter((it) => it.type === type).map((it) => `${file}:${it.line}: ${it.text}`),
    ),
  ];
  const refusals = ofType('refusal').slice(0, MOST_REFUSALS);
  if (refusals.length > 0) throw new UserError(refusals.join('\n'));
  return {
    file,
    warnings: ofType('warning'),
    value: plainValue(root),
    lineOf: (path) => find(root, path, root.line).line,
    textOf(path) {
      const { node } = find(root, path, root.line);
      return node?.type === 'scalar' ? node.text : undefined;
    },
  };
}

function repeatsUnder(node: YamlNode): { line: number; text: string }[] {
  if (node.type === 'scalar') return [];
  if (node.type === 'list') return node.items.flatMap(repeatsUnder);
  return [...repeatsIn(node.entries), ...node.entries.flatMap((entry) => repeatsUnder(entry.node))];
}

function find(
  node: YamlNode,
  [step, ...rest]: YamlPath,
  line: number,
): { node?: YamlNode; line: number } {
  if (step === undefined) return { node, line };
  if (node.type === 'scalar') return { line };
  if (node.type === 'list') {
    const item = node.items[Number(step)];
    return item ? find(item, rest, item.line) : { line };
  }
  const entry = node.entries.findLast(({ key }) => key === String(step));
  return entry ? find(entry.node, rest, entry.line) : { line };
}
