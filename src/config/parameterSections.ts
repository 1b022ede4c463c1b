import { parseYamlDocuments } from './parseYaml.js';
import { UserError } from './userError.js';
import { invisibleIn } from './yaml/syntaxCauses.js';
import type { YamlEntry, YamlNode } from './yaml/yamlNode.js';

export interface ParameterEntry extends YamlEntry {
  /** The map that it stands in: one object for all that stand in the same. */
  heading?: { key: string; line: number };
}

/** One `ros__parameters` block, and the node names that it is for. */
export interface ParameterSection {
  /** Absolute, and possibly with the wildcards `*` and `**`. */
  pattern: string;
  line: number;
  /** Nested maps are flattened into dotted keys, as ROS does. */
  entries: ParameterEntry[];
}

/** The sections of a ROS parameter file, in order, with the values that rcl gives them. */
export function parseParameterFile(text: string, file: string): ParameterSection[] {
  return parseYamlDocuments(text, file, 'rcl').flatMap((root) => parameterSections(root, file));
}

function parameterSections(root: YamlNode, file: string): ParameterSection[] {
  const refuse = (line: number, problem: string, ...keys: string[]): never => {
    const invisible = invisibleIn(keys.join(''));
    const cause = invisible ? `this line, or one above it, has ${invisible}` : problem;
    throw new UserError(`${file}:${line}: ${cause}`);
  };

  function sectionsIn(entries: YamlEntry[], names: string[]): ParameterSection[] {
    let scope = names;
    return entries.flatMap(({ key, line, node }) => {
      // rcl compares only the start of this word.
      if (!key.startsWith('ros__parameters')) {
        if (node.type === 'map') return sectionsIn(node.entries, [...scope, key]);
        return refuse(line, aboutStray(key, names), ...names, key);
      }
      if (names.length === 0) refuse(line, 'ros__parameters must stand under a node name');
      const invisible = invisibleIn(names.join(''));
      if (invisible) refuse(line, '', ...names);
      // To rcl, what follows this block stands beside the node, however far it is indented.
      scope = names.slice(0, -1);
      const pattern = names.map((name) => `/${name.replace(/^\/|\/$/g, '')}`).join('');
      if (node.type === 'map') return [{ pattern, line, entries: flatten(node.entries) }];
      if (node.type === 'scalar' && node.value === null) return [{ pattern, line, entries: [] }];
      const written = node.type === 'scalar' ? node.text : '';
      return refuse(line, 'ros__parameters must hold "name: value" lines', written);
    });
  }

  if (root.type === 'map') return sectionsIn(root.entries, []);
  if (root.type === 'scalar' && root.value === null) return [];
  const written = root.type === 'scalar' ? root.text : '';
  return refuse(root.line, 'expected node names at the top level', written);
}

function aboutStray(key: string, names: string[]): string {
  if (names.length === 0 && ['checks', 'reactions', 'monitors'].includes(key)) {
    return `"${key}" belongs in a file for the monitor, which takes it as --config`;
  }
  return `"${key}" is not under ros__parameters; check that word's two underscores and the indentation`;
}

function flatten(
  entries: YamlEntry[],
  heading?: ParameterEntry['heading'],
  outerTag?: string,
): ParameterEntry[] {
  return entries.flatMap(({ key: name, line, tag = outerTag, node }) => {
    const key = heading ? `${heading.key}.${name}` : name;
    return node.type === 'map'
      ? flatten(node.entries, { key, line }, tag ?? node.tag?.replace(/^!!map$/, ''))
      : [{ key, line, tag, node, heading }];
  });
}

/** A section's dotted keys as nested maps again. */
export function nested(entries: YamlEntry[], line: number): YamlNode {
  const root: YamlEntry[] = [];
  const maps = new Map<string, YamlEntry[]>();
  for (const entry of entries) {
    const path = entry.key.split('.', 64);
    let siblings = root;
    for (const [index, key] of path.slice(0, -1).entries()) {
      const prefix = path.slice(0, index + 1).join('.');
      const inner = maps.get(prefix) ?? [];
      const { line } = entry;
      if (!maps.has(prefix))
        siblings.push({ key, line, node: { type: 'map', line, entries: inner } });
      maps.set(prefix, inner);
      siblings = inner;
    }
    siblings.push({ ...entry, key: path.at(-1) ?? '' });
  }
  return { type: 'map', line, entries: root };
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
