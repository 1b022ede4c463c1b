import { DiagnosticLevel, type DiagnosticStatus } from '../../ros/messages.js';
import type { AggregatorConfig, GenericAnalyzerConfig } from './aggregatorSchema.js';
import { createAnalyzer, joinPath, MOST_ITEMS } from './analyzer.js';
import { headerOf, rollUp } from './rollUp.js';

const { ERROR, STALE } = DiagnosticLevel;

export interface Aggregator {
  /**
   * Takes in the statuses of one message on /diagnostics. With `critical`, it returns a status for
   * /diagnostics_toplevel_state when they hold a new error.
   */
  update(statuses: readonly DiagnosticStatus[], now: number): DiagnosticStatus | undefined;
  /** As if that status had never come. */
  forget(name: string): void;
  /** `tree` is for /diagnostics_agg, and `toplevel` for /diagnostics_toplevel_state. */
  report(now: number): { tree: DiagnosticStatus[]; toplevel: DiagnosticStatus };
  /** An error that no analyzer took, and that has left the tree by silence alone. */
  lostError(now: number): DiagnosticStatus | undefined;
  forgetLostErrors(now: number): void;
}

const OTHER: GenericAnalyzerConfig = {
  type: 'generic',
  path: 'Other',
  name: [],
  startswith: [''],
  contains: [],
  regex: [],
  expected: [],
  find_and_remove_prefix: [],
  remove_prefix: [],
  timeout: 5,
  num_items: -1,
  discard_stale: true,
};

/** Sorts diagnostics into a tree by diagnostic_aggregator's rules. Times are milliseconds. */
export function createAggregator(config: AggregatorConfig): Aggregator {
  const rootPath = joinPath('', config.path.replace(/^\//, ''));
  const root = createAnalyzer({ type: 'group', path: rootPath, analyzers: config.analyzers }, '');
  const other = createAnalyzer(OTHER, rootPath);
  const otherErrors = new Map<string, { status: DiagnosticStatus; at: number }>();
  let reportedLevel: number = STALE;

  const lostErrors = (now: number): DiagnosticStatus[] =>
    [...otherErrors.values()]
      .filter(({ at }) => now - at > OTHER.timeout * 1000)
      .map(({ status }) => status);

  function offerToOther(status: DiagnosticStatus, now: number): void {
    other.offer(status, now);
    otherErrors.delete(status.name);
    if (status.level >= ERROR && otherErrors.size < MOST_ITEMS)
      otherErrors.set(status.name, { status, at: now });
  }

  function unmatched(now: number): DiagnosticStatus[] {
    const branch = other.report(now);
    if (!branch?.below.length) return [];
    const blame = { level: ERROR, message: 'Unanalyzed items found in "Other"' };
    return [{ ...branch.header, ...(config.other_as_errors && blame) }, ...branch.below];
  }

  return {
    update(statuses, now) {
      for (const sent of statuses) {
        const status = sent.level >= 0 && sent.level <= STALE ? sent : { ...sent, level: ERROR };
        if (!root.offer(status, now)) offerToOther(status, now);
      }
      const isNewError = reportedLevel !== ERROR && statuses.some(({ level }) => level === ERROR);
      if (!config.critical || !isNewError) return undefined;
      reportedLevel = ERROR;
      return headerOf('toplevel_state_critical', ERROR);
    },
    forget(name) {
      root.forget(name);
      other.forget(name);
      otherErrors.delete(name);
    },
    lostError: (now) => lostErrors(now)[0],
    forgetLostErrors(now) {
      for (const { name } of lostErrors(now)) otherErrors.delete(name);
    },
    report(now) {
      const branch = root.report(now);
      const named = branch && rootPath !== '' ? [branch.header] : [];
      const tree = [...named, ...(branch?.below ?? []), ...unmatched(now)];
      reportedLevel = tree.length > 0 ? rollUp(tree) : ERROR;
      return { tree, toplevel: headerOf('toplevel_state', reportedLevel) };
    },
  };
}
