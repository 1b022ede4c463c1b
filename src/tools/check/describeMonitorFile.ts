import type { AnalyzerConfig } from '../../monitor/diagnostics/aggregatorSchema.js';
import { joinPath } from '../../monitor/diagnostics/analyzer.js';
import type { MonitorFile } from '../../monitor/importers/index.js';
import { describeCheck } from './describeCheck.js';
import { describeReaction } from './describeReaction.js';
import { describeUntyped } from './describeUnchecked.js';
import { clauses, count, seconds } from './words.js';

const LINE_COLUMN = 13;

function describeAnalyzer(analyzer: AnalyzerConfig, parent: string): string[] {
  if (analyzer.type === 'group') {
    const path = joinPath(parent, analyzer.path);
    return analyzer.analyzers.flatMap((member) => describeAnalyzer(member, path));
  }
  const whose = (verb: string, ...lists: string[][]): string | false => {
    const texts = lists.flat().map((text) => JSON.stringify(text));
    return texts.length > 0 && `${verb} ${texts.join(' or ')}`;
  };
  const statuses = `every status whose name ${clauses(
    ' or ',
    whose('is', analyzer.name, analyzer.expected),
    whose('starts with', analyzer.startswith, analyzer.find_and_remove_prefix),
    whose('contains', analyzer.contains),
    whose('matches', analyzer.regex),
  )}`;
  if (analyzer.type === 'discard') return [`${statuses} is hidden`];
  const { timeout, num_items, discard_stale } = analyzer;
  const health = clauses(
    ' and ',
    'is OK',
    timeout > 0 && !discard_stale && `at most ${seconds(timeout)} old`,
    num_items > 0 && `their number is ${num_items}`,
  );
  return [`${joinPath(parent, analyzer.path)}: healthy while ${statuses} ${health}`];
}

/** A heading, then each rule in plain words beside the line that it came from. */
export function describeMonitorFile({
  file,
  format,
  config,
  lineOf,
  untyped,
}: MonitorFile): string[] {
  const { checks, reactions, diagnostics } = config;
  const rules = [
    ...checks.map((check, index) => ({
      line: lineOf(['checks', index]),
      text: describeCheck(check),
    })),
    ...reactions.map((reaction, index) => ({
      line: lineOf(['reactions', index]),
      text: describeReaction(reaction),
    })),
  ].sort((a, b) => a.line - b.line);
  const tree =
    diagnostics?.analyzers.flatMap((each) =>
      describeAnalyzer(each, joinPath('', diagnostics.path)),
    ) ?? [];

  const contents = clauses(
    ', ',
    format,
    checks.length && count(checks.length, 'check'),
    reactions.length && count(reactions.length, 'reaction'),
    tree.length && count(tree.length, 'analyzer'),
  );
  return [
    `${file}: ${contents}`,
    ...rules.flatMap(({ line, text }) =>
      text.map((part, index) => (index === 0 ? `  line ${line} ` : '').padEnd(LINE_COLUMN) + part),
    ),
    ...[...tree, ...describeUntyped(untyped)].map((text) => `  ${text}`),
  ];
}
