import { Subject, type Observable } from 'rxjs';
import { describeReasons, storiesOf } from '../formats/causeWords.js';
import { worstBudgetOf, type Tally } from '../formats/tally.js';
import type { Reason, Snapshot, StopReport } from '../formats/telemetry.js';
import { seconds, forbidsDriving, type Fault } from '../interlock/rule.js';
import { openInquiry, type Inquiry } from './causes/inquiry.js';
import type { Tracer } from './causes/tracer.js';
import { permissionOf, type Situation } from './situation.js';
import type { Journal } from './journal.js';
import type { StopMeter } from './stopMeter.js';

/** A long episode's time is noted this often, so that a power cut loses little of it. */
const NOTE_EVERY_MS = 60_000;
const MAX_TEXT = 240;

const WORDS = {
  slow: { noun: 'Slow', doing: 'Slowing', unenforced: 'Would have slowed' },
  hold: { noun: 'Hold', doing: 'Holding', unenforced: 'Would have held' },
  stop: { noun: 'Stop' },
  report: { noun: 'Report' },
};

/** A rule that has yet to be heard has not gone wrong. */
export const isCountedReport = ({ reaction, silence }: Fault): boolean =>
  reaction === 'report' && !silence?.isUnheard;

/** One stop, hold, slow or report, from its beginning until it is all in the tallies. */
interface Episode {
  reaction: Tally['reaction'];
  number: number;
  inquiry: Inquiry;
  stop?: StopReport;
  /** The last leader has counted it. */
  isInherited?: boolean;
  /** On the wall clock; the rest are on the monotonic one. */
  time: number;
  since: number;
  endedAt?: number;
  talliedUntil?: number;
}

export type StopCause = Pick<Reason, 'code' | 'text'>;

export interface Episodes {
  /** Since this process started. */
  counts: Snapshot['counts'];
  tallies$: Observable<Tally>;
  /** Call it after the meter has seen the same situation. */
  see(situation: Situation): void;
  /** Takes in the causes that have been learnt, and tallies what is due. */
  tick(now: number): void;
  /** The cause of the stop that is under way, for the next leader. */
  stoppedFor(): StopCause | undefined;
  /** Tallies everything, since the process ends. */
  finish(now: number): void;
}

export interface EpisodeParts {
  journal: Journal;
  meter: StopMeter;
  tracer: Tracer;
  robot: string;
  enforce: boolean;
  /** What the last leader said of its stop. */
  inheritedStop: () => StopCause | undefined;
}

const textOf = (causes: readonly Reason[]): string =>
  (storiesOf(causes)[0]?.cause ?? '').slice(0, MAX_TEXT);

/** Follows each stop, hold, slow and report: what caused it, and how long it lasted. */
export function createEpisodes(parts: EpisodeParts): Episodes {
  const { journal, meter, tracer, robot, enforce } = parts;
  let wasLeading = false;
  const counts = { slow: 0, hold: 0, stop: 0 };
  const tallies$ = new Subject<Tally>();
  const untallied = new Set<Episode>();
  /** By their rule. They overlap with each other, and with what runs. */
  const reports = new Map<string, Episode>();
  let running: Episode | undefined;
  let faults: Fault[] = [];

  const titleOf = ({ reaction, number }: Episode): string =>
    `${WORDS[reaction].noun} ${number}${enforce ? '' : ', which would have happened,'}`;

  function begin(reaction: keyof typeof counts, inquiry: Inquiry, now: number): Episode {
    const number = ++counts[reaction];
    running = { reaction, number, inquiry, time: Date.now(), since: now };
    untallied.add(running);
    return running;
  }

  function beginStop(now: number): void {
    const begun = meter.lastBegun();
    if (!begun) return;
    const episode = begin('stop', begun.inquiry, now);
    episode.stop = begun.report;
    episode.time = begun.report.time;
  }

  function carryOn(cause: StopCause | undefined, now: number): void {
    if (!cause) return;
    const causes = [{ ...cause, source: '', remedy: '', chain: [], alongside: [] }];
    const inquiry = { ...openInquiry(tracer, [], now), causes: () => causes, update: () => false };
    running = {
      reaction: 'stop',
      number: 0,
      inquiry,
      isInherited: true,
      time: Date.now(),
      since: now,
    };
    untallied.add(running);
  }

  function beginRestraint(reaction: 'slow' | 'hold', now: number): void {
    const first = faults.filter((fault) => fault.reaction === reaction);
    if (first.length === 0) return;
    const causes = begin(reaction, openInquiry(tracer, first, now), now).inquiry.causes();
    const text = `${WORDS[reaction][enforce ? 'doing' : 'unenforced']}: ${describeReasons(causes)}`;
    journal.write({ type: 'restraint', reaction, causes, took: null }, text, 'info');
  }

  function seeReports({ isLeading, now }: Situation): void {
    const standing = isLeading ? faults.filter(isCountedReport) : [];
    for (const [source, episode] of reports) {
      if (standing.some((fault) => fault.source === source)) continue;
      episode.endedAt = now;
      reports.delete(source);
    }
    for (const fault of standing.filter(({ source }) => !reports.has(source))) {
      const inquiry = openInquiry(tracer, [fault], now);
      const episode: Episode = {
        reaction: 'report',
        number: 0,
        inquiry,
        time: Date.now(),
        since: now,
      };
      reports.set(fault.source, episode);
      untallied.add(episode);
    }
  }

  function end(episode: Episode, situation: Situation): void {
    const { reaction, inquiry, since } = episode;
    episode.endedAt = situation.now;
    running = undefined;
    if (reaction === 'stop' || reaction === 'report') return;
    const took = situation.now - since;
    const text = `${titleOf(episode)} ended after ${seconds(took)}; the permission is ${permissionOf(situation)}`;
    journal.write({ type: 'restraint', reaction, causes: inquiry.causes(), took }, text, 'info');
  }

  function inquire(episode: Episode, now: number): void {
    const { inquiry, stop, reaction } = episode;
    const isShut = reaction === 'stop' || reaction === 'hold';
    const isNews = inquiry.update(isShut ? faults.filter(forbidsDriving) : [], now);
    if (stop) stop.causes = inquiry.causes();
    if (!isNews || reaction === 'report') return;
    const text = `${titleOf(episode)} has this cause: ${describeReasons(inquiry.causes())}`;
    // A stop's own line will say so, unless it has been written.
    const isToCome = stop !== undefined && meter.isLineToCome(stop);
    journal.write({ type: 'cause' }, text, isToCome ? 'debug' : 'info');
  }

  function tally(episode: Episode, now: number): void {
    const { reaction, inquiry, stop, since, talliedUntil } = episode;
    const until = episode.endedAt ?? now;
    const isFirst = talliedUntil === undefined;
    const time = Math.floor(isFirst ? episode.time : Date.now());
    const [root] = inquiry.causes();
    tallies$.next({
      robot,
      // A report is made all the same.
      enforce: enforce || reaction === 'report',
      reaction,
      code: root?.code ?? 'unknown',
      text: textOf(inquiry.causes()),
      count: isFirst && !episode.isInherited ? 1 : 0,
      first: time,
      last: time,
      lost: Math.max(0, Math.round(until - (talliedUntil ?? since))),
      worst: stop && enforce ? worstBudgetOf(stop) : null,
    });
    episode.talliedUntil = until;
    if (episode.endedAt !== undefined) untallied.delete(episode);
  }

  function isDue({ inquiry, since, endedAt, talliedUntil }: Episode, now: number): boolean {
    if (endedAt !== undefined) return !inquiry.isAwaited();
    if (talliedUntil === undefined) return !inquiry.isOpen(now);
    // Often at first, so that `history` is not far behind.
    return now - talliedUntil >= Math.min(talliedUntil - since, NOTE_EVERY_MS);
  }

  return {
    counts,
    tallies$,

    stoppedFor() {
      const causes = running?.reaction === 'stop' ? running.inquiry.causes() : [];
      return causes[0] && { code: causes[0].code, text: textOf(causes) };
    },

    see(situation) {
      const { now, isNewStop, isLeading } = situation;
      const permission = permissionOf(situation);
      faults = situation.faults;
      seeReports(situation);
      if (running && (running.reaction !== permission || isNewStop || !isLeading))
        end(running, situation);
      const isTakingOver = isLeading && !wasLeading;
      wasLeading = isLeading;
      if (isNewStop) beginStop(now);
      else if (isTakingOver) carryOn(parts.inheritedStop(), now);
      else if (!running && (permission === 'slow' || permission === 'hold'))
        beginRestraint(permission, now);
    },

    tick(now) {
      for (const episode of untallied) {
        if (episode.inquiry.isOpen(now)) inquire(episode, now);
        if (isDue(episode, now)) tally(episode, now);
      }
    },

    finish(now) {
      for (const episode of untallied) {
        episode.endedAt ??= now;
        tally(episode, now);
      }
    },
  };
}
