import { distance } from 'fastest-levenshtein';
import { didYouMean } from './didYouMean.js';
import {
  defaultsOf,
  keysFor,
  problemWith,
  specOf,
  type Parameter,
  type ParameterSchema,
  type ValuesOf,
} from './parameter.js';
import { matchesNode, parameterSections } from './parameterSections.js';
import { parseYaml, type YamlNode } from './parseYaml.js';
import { readTextFile } from './readTextFile.js';
import type { ParameterSource } from './rosArgs.js';
import { UserError } from './userError.js';

/** Whose parameters to read, by fully qualified name. */
export interface ParameterReader {
  fullName: string;
  /** A section that all replicas read before their own. */
  sharedName?: string;
}

export interface LoadedParameters<Schema extends ParameterSchema> {
  values: ValuesOf<Schema>;
  /** Where each value that is not a default was set: `file:line`, or the `-p` argument. */
  origins: Map<string, string>;
  warnings: string[];
}

interface Assignment {
  key: string;
  node: YamlNode;
  origin: string;
  /** It stands in a section for all nodes, so it may be meant for another. */
  isForAnyNode: boolean;
}

/** Resolves parameter files and `-p` rules by ROS's rules. Throws with every mistake that it finds. */
export function loadParameters<Schema extends ParameterSchema>(
  schema: Schema,
  sources: readonly ParameterSource[],
  reader: ParameterReader,
): LoadedParameters<Schema> {
  const values: Record<string, unknown> = defaultsOf(schema);
  const origins = new Map<string, string>();
  const warnings: string[] = [];
  const problems: string[] = [];

  const assignments = sources.flatMap((source) =>
    source.type === 'file'
      ? fromFile(source.path, reader, warnings)
      : fromRule(source.text, reader),
  );
  for (const { key, node, origin, isForAnyNode } of assignments) {
    const [owner = '', ...fieldPath] = key.split('.');
    if (fieldPath.length > 0 && specOf(schema, owner)?.holds === 'fields') {
      values[owner] = withField(String(values[owner]), fieldPath, plainValue(node));
      origins.set(owner, origin);
      continue;
    }
    const spec = specOf(schema, key);
    if (!spec) {
      const keys = keysFor(schema, key);
      const looksLikeOurs = keys.some(
        (ours) => distance(ours, key) <= 2 || ours.startsWith(`${owner}.`),
      );
      if (isForAnyNode && !looksLikeOurs) continue;
      problems.push(`${origin}: unknown parameter "${key}". ${didYouMean(key, keys)}`);
      continue;
    }
    const value = valueFor(spec, node);
    const problem = problemWith(spec, value);
    if (problem) problems.push(`${origin}: ${key} ${problem}`);
    values[key] = value;
    origins.set(key, origin);
  }
  if (problems.length > 0) throw new UserError(problems.join('\n'));
  return { values: values as ValuesOf<Schema>, origins, warnings };
}

/** A YAML value as plain data. */
export function plainValue(node: YamlNode): unknown {
  if (node.type === 'list') return node.items.map(plainValue);
  if (node.type === 'scalar') return node.value;
  return Object.fromEntries(node.entries.map((entry) => [entry.key, plainValue(entry.node)]));
}

/** ROS flattens a map into dotted keys. This puts one back into a parameter that holds fields. */
function withField(fields: string, path: string[], value: unknown): string {
  const put = (map: unknown, [name, ...rest]: string[]): unknown => {
    if (name === undefined) return value;
    const others: Record<string, unknown> = typeof map === 'object' ? { ...map } : {};
    return { ...others, [name]: put(others[name], rest) };
  };
  return JSON.stringify(put(plainValue(parseYaml(fields || '{}', fields)), path));
}

function valueFor(spec: Parameter, node: YamlNode): unknown {
  if (node.type === 'map' && spec.holds === 'fields') return JSON.stringify(plainValue(node));
  if (node.type === 'map') return {};
  // ROS has no empty list, so people write [""].
  if (node.type === 'list')
    return node.items.map((item) => valueFor(spec, item)).filter((item) => item !== '');
  if (spec.type === 'bool' && /^[yYnN]$/.test(node.text)) return /y/i.test(node.text);
  return node.value;
}

function fromFile(
  file: string,
  { fullName, sharedName = fullName }: ParameterReader,
  warnings: string[],
): Assignment[] {
  const sections = parameterSections(parseYaml(readTextFile(file), file), file);
  const ours = new Set(
    [sharedName, fullName].flatMap((name) =>
      sections.filter(({ pattern }) => matchesNode(pattern, name)),
    ),
  );

  const bareName = sharedName.slice(sharedName.lastIndexOf('/'));
  const anyNamespace = `"/**${bareName}:"`;
  if (ours.size === 0) {
    const found = sections.map(({ pattern }) => pattern).join(', ') || 'none';
    throw new UserError(
      `${file}:${sections[0]?.line ?? 1}: no section for the node ${fullName} (found: ${found}). ` +
        `Put its ros__parameters under ${anyNamespace}`,
    );
  }
  for (const section of sections) {
    if (section.pattern !== bareName || ours.has(section)) continue;
    warnings.push(
      `${file}:${section.line}: this section is for ${bareName}, not ${fullName}. ${anyNamespace} fits any namespace`,
    );
  }
  return [...ours].flatMap(({ pattern, entries }) =>
    entries.map(({ key, line, node }) => ({
      key,
      node,
      origin: `${file}:${line}`,
      isForAnyNode: pattern.endsWith('*'),
    })),
  );
}

function fromRule(
  text: string,
  { fullName, sharedName = fullName }: ParameterReader,
): Assignment[] {
  const origin = `-p ${text}`;
  const [, target, key, value] = /^(?:([^:]+):)?([^:]+):=(.*)$/s.exec(text) ?? [];
  if (key === undefined || value === undefined)
    throw new UserError(`${origin}: expected name:=value`);
  const pattern = target?.includes('/') ? target : `/**/${target ?? '*'}`;
  if (!matchesNode(pattern, fullName) && !matchesNode(pattern, sharedName)) return [];
  return [{ key, node: parseYaml(value || "''", origin), origin, isForAnyNode: false }];
}
