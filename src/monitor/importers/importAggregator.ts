import type { z } from 'zod';
import { aggregatorSchema, MATCHER_KEYS } from '../diagnostics/aggregatorSchema.js';
import { validated, type Importer } from './draft.js';
import type { Field } from './field.js';

const TOOL = 'diagnostic_aggregator';
const TYPES = ['GenericAnalyzer', 'AnalyzerGroup', 'DiscardAnalyzer', 'IgnoreAnalyzer'];
const analyzerSchema = aggregatorSchema.shape.analyzers.unwrap().element;

type AnalyzerInput = z.input<typeof analyzerSchema>;

/** ROS 2 lets analyzers stand directly in their group, or under `analyzers`. */
function membersOf(group: Field): Field[] {
  const dotted = group.keys().find((key) => key.endsWith('.type'));
  if (dotted) group.get(dotted).refuse(`write "${dotted}" as nested keys`);
  const values = group.value as Record<string, unknown>;
  const direct = group
    .keys()
    .filter((key) => key !== 'analyzers' && group.withValue(values[key]).isMap);
  const nested = group.get('analyzers');
  return [...direct.map((key) => group.get(key)), ...nested.keys().map((key) => nested.get(key))];
}

const readMembers = (group: Field): AnalyzerInput[] =>
  membersOf(group).flatMap((member) => member.attempt(readAnalyzer));

function readAnalyzer(field: Field): AnalyzerInput[] {
  const type = field.get('type').text().replace(`${TOOL}/`, '');
  if (!TYPES.includes(type)) {
    field
      .get('type')
      .refuse(`the plugin ${type} cannot be loaded; the types are ${TYPES.join(', ')}`);
  }
  if (type === 'IgnoreAnalyzer') return [];
  const path = field.get('path').text(type === 'DiscardAnalyzer' ? '' : undefined);
  const matchers = (): object =>
    Object.fromEntries(MATCHER_KEYS.map((key) => [key, field.get(key).texts()]));

  let analyzer: AnalyzerInput;
  if (type === 'AnalyzerGroup') {
    if (membersOf(field).length === 0) field.refuse('this group has no analyzers');
    const analyzers = readMembers(field);
    if (analyzers.length === 0) return [];
    analyzer = { type: 'group', path, analyzers };
  } else if (type === 'DiscardAnalyzer') {
    analyzer = { type: 'discard', ...matchers() };
  } else {
    analyzer = {
      type: 'generic',
      path,
      ...matchers(),
      remove_prefix: field.get('remove_prefix').texts(),
      timeout: field.get('timeout').number(5),
      num_items: field.get('num_items').integer(-1),
      discard_stale: field.get('discard_stale').flag(),
    };
  }
  field.warnOfUnread(TOOL);
  return [validated(field, analyzerSchema, analyzer)];
}

/** The `ros__parameters` maps of a ROS 2 file, under however many namespaces. */
function sectionsOf(field: Field): Field[] {
  if (!field.isMap) return [];
  if (field.has('ros__parameters')) return [field.get('ros__parameters')];
  return field.keys().flatMap((key) => sectionsOf(field.get(key)));
}

function namesAnalyzer(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, inner]) =>
    typeof inner === 'string'
      ? /(^|\.)type$/.test(key) && /Analyzer(Group)?$/.test(inner)
      : namesAnalyzer(inner),
  );
}

export const isAggregatorFile = (root: Field): boolean => namesAnalyzer(root.value);

export const importAggregator: Importer = (root, draft, { severity }) => {
  const [section = root, second] = sectionsOf(root).filter(isAggregatorFile);
  second?.refuse('a second node with analyzers starts here; the monitor has one tree');
  draft.value.diagnostics = validated(section, aggregatorSchema, {
    path: section.get(section.has('base_path') ? 'base_path' : 'path').text(''),
    pub_rate: section.get('pub_rate').number(1),
    other_as_errors: section.get('other_as_errors').flag(),
    history_depth: section.get('history_depth').integer(1000),
    critical: section.get('critical').flag(),
    analyzers: readMembers(section),
  });
  section.get('use_sim_time').flag(); // The node's business, and no part of the tree.
  section.warnOfUnread(TOOL);
  if (severity) draft.addCheck(section, { type: 'diagnostics', name: 'diagnostics', severity });
};
