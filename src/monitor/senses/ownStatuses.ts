import { DiagnosticLevel, type DiagnosticStatus } from '../../ros/messages.js';
import type { Sample } from '../checks/senses.js';
import { MOST_ITEMS } from '../diagnostics/index.js';
import type { StatusOwners } from './statusOwners.js';

const REVIEW_EVERY_MS = 250;
/** Each start of a driver is a new publisher. */
const MOST_PUBLISHERS = 64;

/** One publisher's latest word under one name. */
export interface Report extends Pick<Sample, 'at' | 'takenAt'> {
  publisher: string;
  status: DiagnosticStatus;
}

export interface OwnStatuses {
  hear(report: Report): void;
  /** Asks again whose each one is: a robot may be recognised only after it has been heard. */
  review(now: number): void;
  /** Why a status of this name, or of any, was heard and not counted. */
  doubtAbout(name: string | undefined): string | undefined;
}

interface Kept extends Report {
  use: 'counted' | 'ignored' | 'doubted' | 'waiting';
}

/**
 * Lets through the statuses that are this robot's. One that may be counts only against it: its fault
 * does, and its OK does not. `forget` takes back all that `count` was given under a name.
 */
export function createOwnStatuses(
  owners: StatusOwners,
  count: (report: Report) => void,
  forget: (name: string) => void,
): OwnStatuses {
  const byName = new Map<string, Map<string, Kept>>();
  let reviewedAt = -Infinity;

  /** Returns what is to be counted, if anything. */
  function judge(kept: Kept, now: number): Report | undefined {
    // A robot's last word does not become ours when that robot leaves the graph.
    if (kept.use === 'ignored' || kept.use === 'doubted') return undefined;
    const { publisher, status } = kept;
    const owner = owners.ownerOf(publisher, status.name, now);
    if (owner !== 'unsure') {
      kept.use = owner === 'ours' ? 'counted' : owner ? 'ignored' : 'waiting';
      return owner === 'ours' ? kept : undefined;
    }
    kept.use = status.level === DiagnosticLevel.OK ? 'doubted' : 'counted';
    if (kept.use === 'doubted') return undefined;
    const message = `${status.message} (${owners.whyUnsure(publisher)})`;
    return { ...kept, status: { ...status, message } };
  }

  function recount(name: string, now: number): void {
    forget(name);
    for (const kept of byName.get(name)?.values() ?? []) {
      const report = judge(kept, now);
      if (report) count(report);
    }
  }

  return {
    hear(heard) {
      const { publisher, status, takenAt } = heard;
      const reports = byName.get(status.name) ?? new Map<string, Kept>();
      if (byName.size < MOST_ITEMS) byName.set(status.name, reports);
      const wasCounted = reports.get(publisher)?.use === 'counted';
      const kept: Kept = { ...heard, use: 'waiting' };
      // The latest goes last, so that a recount keeps their order.
      reports.delete(publisher);
      reports.set(publisher, kept);
      if (reports.size > MOST_PUBLISHERS) reports.delete(reports.keys().next().value ?? '');
      const report = judge(kept, takenAt);
      if (report) count(report);
      else if (wasCounted) recount(status.name, takenAt);
    },

    review(now) {
      if (now - reviewedAt < REVIEW_EVERY_MS) return;
      reviewedAt = now;
      for (const [name, reports] of byName) {
        for (const kept of reports.values()) {
          const wasCounted = kept.use === 'counted';
          const report = judge(kept, now);
          if (report && !wasCounted) count(report);
          else if (!report && wasCounted) recount(name, now);
        }
      }
    },

    doubtAbout(name) {
      const lists = name === undefined ? [...byName.values()] : [byName.get(name)];
      const doubted = lists
        .flatMap((reports) => [...(reports?.values() ?? [])])
        .find(({ use }) => use === 'doubted');
      return doubted && owners.whyUnsure(doubted.publisher);
    },
  };
}
