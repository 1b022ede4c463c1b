import type { Finding } from './field.js';

const MOST_FINDINGS = 50;
const MOST_REPEATS = 12;

/** One file's findings of one type as `file:line: text`, in order. Repeats share one entry. */
export function formatFindings(findings: readonly Finding[], type: Finding['type']): string[] {
  const groups = new Map<string, { first: Finding; others: Set<number> }>();
  for (const finding of findings.filter((it) => it.type === type).sort((a, b) => a.line - b.line)) {
    const group = groups.get(finding.text) ?? { first: finding, others: new Set() };
    if (finding.line !== group.first.line) group.others.add(finding.line);
    groups.set(finding.text, group);
  }
  const entries = [...groups.values()].map(({ first, others }) => {
    const lines = [...others].slice(0, MOST_REPEATS).join(', ');
    const more = others.size > MOST_REPEATS ? ' and more' : '';
    const also = lines && ` (also line${others.size > 1 ? 's' : ''} ${lines}${more})`;
    return `${first.file}:${first.line}: ${first.text}${also}`;
  });
  // Warnings are never cut short, since the file is going to run.
  if (type === 'warning' || entries.length <= MOST_FINDINGS) return entries;
  return [...entries.slice(0, MOST_FINDINGS), `and ${entries.length - MOST_FINDINGS} more`];
}
