import { storiesOf } from '../../formats/causeWords.js';
import type { Reason } from '../../formats/telemetry.js';
import { forbidsDriving, type Reaction } from '../../interlock/rule.js';
import type { Check } from '../../monitor/engine/check.js';
import { openInquiry, type Inquiry } from '../../reporting/causes/inquiry.js';
import type { Tracer } from '../../reporting/causes/tracer.js';
import { isCountedReport } from '../../reporting/episodes.js';
import { toSeconds } from './margins.js';
import type { Standing } from './replayController.js';
import type { Episode } from './result.js';

/** A stop that begins this near to an incident's own, by the same rule, is that stop. */
const SAME_STOP_MS = 1000;

interface Entry {
  reaction: Reaction;
  start: number;
  end?: number;
  why: () => Pick<Episode, 'cause' | 'text'>;
}

export interface EpisodeLog {
  /** `checks` are the monitor's faults that no rule hears of. */
  see(standing: Standing, checks: readonly Check[], now: number): void;
  /** How often a rule went into fault. */
  faultsOf(rule: string): number;
  finish(now: number): Episode[];
}

/** Follows each stop, hold, slow and report. An incident has no /diagnostics, but knows what its own stop came from. */
export function createEpisodeLog(
  tracer: Tracer,
  incident: { at: number; causes: Reason[] } | undefined,
): EpisodeLog {
  const entries: Entry[] = [];
  const reports = new Map<string | Check, Entry>();
  const faultCounts = new Map<string, number>();
  let inquiries: { inquiry: Inquiry; reaction: Reaction }[] = [];
  let running: Entry | undefined;
  let inFault: string[] = [];

  function begin(reaction: Reaction, start: number, why: Entry['why']): Entry {
    const entry = { reaction, start, why };
    entries.push(entry);
    return entry;
  }

  function beginTraced(reaction: Reaction, faults: Standing['faults'], now: number): Entry {
    const inquiry = openInquiry(tracer, faults, now);
    inquiries.push({ inquiry, reaction });
    const known = incident && Math.abs(now - incident.at) < SAME_STOP_MS ? incident.causes : [];
    return begin(reaction, now, () => {
      const causes = inquiry
        .causes()
        .map((it) => known.find(({ source, chain }) => source === it.source && chain[0]) ?? it);
      return { cause: causes[0]?.code ?? 'unknown', text: storiesOf(causes)[0]?.cause ?? '' };
    });
  }

  function seeReports({ faults }: Standing, checks: readonly Check[], now: number): void {
    const reported = faults.filter(isCountedReport);
    for (const fault of reported.filter(({ source }) => !reports.has(source)))
      reports.set(fault.source, beginTraced('report', [fault], now));
    for (const check of checks.filter((each) => !reports.has(each))) {
      const [{ name }, { code = 'cannot_judge', reason }] = [check.config, check.reading];
      const why = { cause: `${name}:${code}`, text: `check ${name} failed: ${reason}` };
      reports.set(
        check,
        begin('report', now, () => why),
      );
    }
    const standing = [...reported.map(({ source }) => source), ...checks];
    for (const [key, entry] of reports) {
      if (standing.includes(key)) continue;
      entry.end = now;
      reports.delete(key);
    }
  }

  return {
    faultsOf: (rule) => faultCounts.get(rule) ?? 0,

    see(standing, checks, now) {
      const { permission, faults } = standing;
      tracer.see(faults, now);
      const sources = [...new Set(faults.map(({ source }) => source))];
      for (const source of sources.filter((each) => !inFault.includes(each)))
        faultCounts.set(source, (faultCounts.get(source) ?? 0) + 1);
      inFault = sources;

      if (permission !== (running?.reaction ?? 'drive')) {
        if (running) running.end = now;
        const first = faults.filter(({ reaction }) => reaction === permission);
        running = permission === 'drive' ? undefined : beginTraced(permission, first, now);
      }
      seeReports(standing, checks, now);
      inquiries = inquiries.filter(({ inquiry }) => inquiry.isOpen(now));
      for (const { inquiry, reaction } of inquiries) {
        const isShut = reaction === 'stop' || reaction === 'hold';
        inquiry.update(isShut ? faults.filter(forbidsDriving) : [], now);
      }
    },

    finish: (now) =>
      entries.map(({ reaction, start, end, why }) => ({
        reaction,
        ...why(),
        start: toSeconds(start),
        end: toSeconds(end ?? now),
        isOver: end !== undefined,
      })),
  };
}
