import type { z } from 'zod';
import { aggregatorSchema, MATCHER_KEYS } from '../diagnostics/aggregatorSchema.js';
import { validated, type Importer } from './draft.js';
import type { Field } from './field.js';

const TOOL = 'diagnostic_aggregator';
const TYPES = ['GenericAnalyzer', 'AnalyzerGroup', 'DiscardAnalyzer', 'IgnoreAnalyzer'];
const ANALYZER_KEYS = ['type', 'path', 'analyzers', ...MATCHER_KEYS];
const analyzerSchema = aggregatorSchema.shape.analyzers.unwrap().element;

type AnalyzerInput = z.input<typeof analyzerSchema>;

/** ROS 2 lets analyzers stand directly in their group, or under `analyzers` or any other key. */
function membersOf(group: Field): Field[] {
  const values = group.value as Record<string, unknown>;
  const direct = group.keys().flatMap((key) => {
    if (key === 'analyzers') return [];
    const unread = group.withValue(values[key]);
    if (ANALYZER_KEYS.some((each) => unread.has(each))) return [group.get(key)];
    return unread.isMap && namesAnalyzer(unread.value) ? membersOf(group.get(key)) : [];
  });
  const nested = group.get('analyzers');
  return [...direct, ...nested.keys().map((key) => nested.get(key))];
}

function readMembers(group: Field): AnalyzerInput[] {
  const members = membersOf(group);
  const hasAnalyzer = members.some(({ isMap }) => isMap);
  return members.flatMap((member) => {
    if (member.isMap || !member.isSet || !hasAnalyzer) return member.attempt(readAnalyzer);
    member.warn(`${member.key} is ignored directly under analyzers, as it is by ${TOOL}`);
    return [];
  });
}

function readAnalyzer(field: Field): AnalyzerInput[] {
  const type = field.get('type').text().replace(`${TOOL}/`, '');
  if (!TYPES.includes(type)) {
    field
      .get('type')
      .refuse(`the plugin ${type} cannot be loaded; the types are ${TYPES.join(', ')}`);
  }
  if (type === 'IgnoreAnalyzer') return [];
  const path = field.get('path').text(type === 'GenericAnalyzer' ? undefined : '');
  const matchers = (): object =>
    Object.fromEntries(MATCHER_KEYS.map((key) => [key, field.get(key).texts()]));

  let analyzer: AnalyzerInput;
  if (type === 'AnalyzerGroup') {
    if (membersOf(field).length === 0) field.refuse('this group has no analyzers');
    const analyzers = readMembers(field);
    // A group with no path adds no level to the tree.
    if (analyzers.length === 0 || path === '') {
      field.warnOfUnread(TOOL);
      return analyzers;
    }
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

/** A ROS 1 file that is loaded outside the node's tag has its settings under the node's name. */
function settingsOf(field: Field): Field {
  const [only, second] = field.keys();
  const isWrapped = only !== undefined && second === undefined && only !== 'analyzers';
  const inner = isWrapped && field.get(only);
  return inner && inner.isMap && !inner.has('type') ? settingsOf(inner) : field;
}

export function namesAnalyzer(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, inner]) =>
    typeof inner === 'string'
      ? /(^|\.)type$/.test(key) && /Analyzer(Group)?$/.test(inner)
      : namesAnalyzer(inner),
  );
}

export const importAggregator: Importer = (root, draft, { severity }) => {
  const section = settingsOf(root);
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
