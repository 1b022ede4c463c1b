import { assignmentsOf, type Assignment, type Assignments } from './assignments.js';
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
import { parseYaml, type YamlNode } from './parseYaml.js';
import type { ParameterSource } from './rosArgs.js';
import { isTheControllers, looksLikeKeyOf, type ParameterReader } from './sectionReach.js';
import { UserError } from './userError.js';
import { valueOf } from './yaml/dialects.js';
import { invisibleIn } from './yaml/syntaxCauses.js';
import { trapsInEntry } from './yaml/traps.js';
import { plainValue } from './yaml/yamlNode.js';

export type { ParameterReader };

export interface LoadedParameters<Schema extends ParameterSchema> {
  values: ValuesOf<Schema>;
  /** Where each value that is not a default was set: `file:line`, or the `-p` argument. */
  origins: Map<string, string>;
  warnings: string[];
}

type Remark = Assignments['remarks'][number];

/** Resolves parameter files and `-p` rules by ROS's rules. Throws with every mistake that it finds. */
export function loadParameters<Schema extends ParameterSchema>(
  schema: Schema,
  sources: readonly ParameterSource[],
  reader: ParameterReader,
): LoadedParameters<Schema> {
  const values: Record<string, unknown> = defaultsOf(schema);
  const origins = new Map<string, string>();

  function assign(assignment: Assignment): Remark[] {
    const { key, node, origin } = assignment;
    const [owner = '', ...fieldPath] = key.split('.');
    const isField = fieldPath.length > 0 && specOf(schema, owner)?.holds === 'fields';
    const spec = specOf(schema, isField ? owner : key);
    if (!spec) return aboutUnknown(assignment, schema);
    const traps = trapsInEntry(assignment);
    if (traps.some(({ type }) => type === 'refusal')) return traps;

    const name = isField ? owner : key;
    values[name] = isField
      ? withField(String(values[name]), fieldPath, plainValue(node))
      : valueFor(spec, node);
    origins.set(name, origin);
    const problem = problemWith(spec, values[name]);
    if (!problem) return traps;
    const needsQuotes = /^must be (a list of )?text/.test(problem) && wasTyped(spec, node);
    return [
      { type: 'refusal', text: `${key} ${problem}${needsQuotes ? '; put it in quotes' : ''}` },
    ];
  }

  function overrule(key: string): void {
    const earlier = specOf(schema, key)?.overrules;
    if (!earlier || values[earlier.key] !== earlier.value) return;
    Reflect.deleteProperty(values, earlier.key);
    origins.delete(earlier.key);
  }

  const remarks = sources.flatMap((source) => {
    const { assignments, remarks } = assignmentsOf(source, reader, schema);
    for (const { key } of assignments) overrule(key);
    return remarks.concat(
      replacedRules(assignments, values, origins),
      assignments.flatMap((each) =>
        assign(each).map(({ type, text }) => ({ type, text: `${each.origin}: ${text}` })),
      ),
    );
  });
  for (const key of origins.keys()) if (values[key] === false) overrule(key);
  const textsOf = (wanted: Remark['type']): string[] =>
    remarks.filter(({ type }) => type === wanted).map(({ text }) => text);
  const refusals = textsOf('refusal');
  if (refusals.length > 0) throw new UserError(refusals.join('\n'));
  const warnings = [...textsOf('warning'), ...(reader.knowsPeers ? [] : textsOf('peer'))];
  return { values: values as ValuesOf<Schema>, origins, warnings };
}

/** A later file may change a rule. One that gives a whole new rule under its name has lost it. */
function replacedRules(
  assignments: Assignment[],
  values: Record<string, unknown>,
  origins: ReadonlyMap<string, string>,
): Remark[] {
  return assignments.flatMap(({ key, node, origin }): Remark[] => {
    const [, name] = /^rules\.([^.]+)\.topic$/.exec(key) ?? [];
    const conditions = ['healthy_while', 'fault_when'].map((it) => `rules.${name}.${it}`);
    if (!name || !origins.has(key) || values[key] === plainValue(node)) return [];
    if (!assignments.some((it) => conditions.includes(it.key))) return [];
    const text = `${origin}: rule "${name}" replaces the one at ${origins.get(key)}, so ${String(values[key])} goes unwatched; to keep both, give each a name of its own`;
    return [{ type: 'warning', text }];
  });
}

/** Under `/**` a key may be another node's. It is refused there only if it cannot be. */
function aboutUnknown(
  { key, node, ruleKeysBeside }: Assignment,
  schema: ParameterSchema,
): Remark[] {
  const hint = (): string => didYouMean(key, keysFor(schema, key));
  const refusal = (advice: string): Remark[] => [
    { type: 'refusal', text: `unknown parameter "${key}". ${advice}`.trim() },
  ];
  const isNear = looksLikeKeyOf(schema, key);
  const invisible = invisibleIn(key);
  if (invisible && (isNear || !ruleKeysBeside)) return refusal(`It has ${invisible}`);

  const hasRules = specOf(schema, 'rules.any.topic') !== undefined;
  // ROS has no lists of maps, so such a one is not another node's.
  const isListOfMaps = node.type === 'list' && node.items[0]?.type === 'map';
  if (hasRules && /^rules(\.[^.]+)?$/.test(key) && (isListOfMaps || !ruleKeysBeside)) {
    return refusal('Each rule is a name with its keys under it, as in rules: {door: {topic: ...}}');
  }
  if (!ruleKeysBeside || (hasRules && isTheControllers(key))) return refusal(hint());

  const rule = key.split('.', 2).join('.');
  if (ruleKeysBeside.some((each) => each.startsWith(`${rule}.`))) return refusal(hint());
  if (ruleKeysBeside.length > 0 && specOf(schema, `rules.any.${rule.replace(/^rules\./, '')}`)) {
    return [{ type: 'warning', text: `"${key}" is not under a rule; check its indentation` }];
  }
  return isNear
    ? [{ type: 'warning', text: `"${key}" is taken for another node's. ${hint()}` }]
    : [];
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

/** Whether YAML has made something other than text of what was meant as text. */
function wasTyped(spec: Parameter, node: YamlNode): boolean {
  if (spec.type === 'string_array') return node.type === 'list';
  return node.type !== 'scalar' || node.value !== null;
}

function valueFor(spec: Parameter, node: YamlNode): unknown {
  if (node.type === 'map' && spec.holds === 'fields') return JSON.stringify(plainValue(node));
  if (node.type === 'map') return plainValue(node);
  // ROS has no empty list, so people write [""].
  if (node.type === 'list') {
    return node.items
      .map((item) => valueFor({ ...spec, takesOne: false }, item))
      .filter((item) => item !== '');
  }
  // Only rcl gives a type to words such as `n` and `inf`, or none to 0o17.
  const byYaml = valueOf(node, node.tag, 'native');
  if (spec.takesOne && typeof node.value === 'string') return node.value ? [node.value] : [];
  const wanted = typeof spec.default === 'object' ? 'string' : typeof spec.default;
  return typeof node.value !== wanted && typeof byYaml === wanted ? byYaml : node.value;
}
