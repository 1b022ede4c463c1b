import type { YamlEntry, YamlNode } from './parseYaml.js';
import { UserError } from './userError.js';

/** One `ros__parameters` block, and the node names that it is for. */
export interface ParameterSection {
  /** Absolute, and possibly with the wildcards `*` and `**`. */
  pattern: string;
  line: number;
  /** Nested maps are flattened into dotted keys, as ROS does. */
  entries: YamlEntry[];
}

/** The sections of a ROS parameter file, in order. */
export function parameterSections(root: YamlNode, file: string): ParameterSection[] {
  if (root.type === 'scalar' && root.value === null) return [];
  if (root.type !== 'map')
    throw new UserError(`${file}:${root.line}: expected node names at the top level`);
  return root.entries.flatMap((entry) => sectionsUnder(entry, '', file));
}

function sectionsUnder(
  { key, line, node }: YamlEntry,
  namespace: string,
  file: string,
): ParameterSection[] {
  if (key === 'ros__parameters') {
    if (!namespace)
      throw new UserError(`${file}:${line}: ros__parameters must stand under a node name`);
    if (node.type === 'map')
      return [{ pattern: namespace, line, entries: flatten(node.entries, '') }];
    if (node.type === 'scalar' && node.value === null)
      return [{ pattern: namespace, line, entries: [] }];
    throw new UserError(`${file}:${line}: ros__parameters must hold "name: value" lines`);
  }
  if (node.type !== 'map') {
    throw new UserError(
      `${file}:${line}: "${key}" is not under ros__parameters; check that word's two underscores and the indentation`,
    );
  }
  const name = `${namespace}/${key.replace(/^\/|\/$/g, '')}`;
  return node.entries.flatMap((entry) => sectionsUnder(entry, name, file));
}

function flatten(entries: YamlEntry[], prefix: string): YamlEntry[] {
  return entries.flatMap((entry) =>
    entry.node.type === 'map'
      ? flatten(entry.node.entries, `${prefix}${entry.key}.`)
      : [{ ...entry, key: prefix + entry.key }],
  );
}

/** ROS's matching: `*` is one name segment, `**` any number of them. */
export function matchesNode(pattern: string, fullName: string): boolean {
  const name = fullName.split('/').filter(Boolean);
  // How many of the name's segments the pattern so far can have consumed.
  let consumed = [0];
  for (const part of pattern.split('/').filter(Boolean)) {
    const least = Math.min(...consumed);
    consumed =
      part === '**'
        ? [...name.keys(), name.length].filter((count) => count >= least)
        : consumed
            .filter((count) => count < name.length && (part === '*' || part === name[count]))
            .map((count) => count + 1);
  }
  return consumed.includes(name.length);
}
