import { quoted } from '../../interlock/judgement.js';
import { createSources, MAX_SOURCES, type Source as Heard } from '../../interlock/sources.js';
import {
  certainError,
  error,
  HEALTHY,
  howItEnds,
  inSeconds,
  isFaulty,
  late,
  saysHowItEnds,
  stale,
  standsUntil,
  unjudged,
  warning,
  withoutReaction,
  type LastingSource,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import {
  asSideFault,
  createTrack,
  type Judge,
  type Track,
  type TrackOptions,
} from './contentTrack.js';
import type { Sample, Senses, Source } from './senses.js';
import { createImpliedLimit, deafness, limitOf, silence, urgencyFor } from './silence.js';

/** For a check that reads every message, and has no `if_silent`, `hold` or `every`. */
export const forEachMessage = (timeout: number | undefined) =>
  ({ if_silent: 'stale', hold: 0, every: 1, urgency: urgencyFor(limitOf(timeout)) }) as const;

export interface ContentOptions extends Omit<Source, 'if_silent'>, TrackOptions {
  timeout?: number;
  min_sources?: number;
  merge_publishers?: boolean;
  /** Names a message's source, in place of its publisher. Null skips the message. */
  nameOf?: (message: unknown) => string | null;
}

/**
 * What the checks on a message's content share: sources, silence and the hold time. Each source has
 * a judge of its own, and is kept apart as a rule's is.
 */
export function createContentProbe(
  options: ContentOptions,
  senses: Senses,
  createJudge: () => Judge,
): Probe {
  const { topic, nameOf, min_sources = 1, merge_publishers: isMerged = false } = options;
  const isEventTopic = options.if_silent === 'ok';
  const implied = options.timeout === undefined && !isEventTopic ? createImpliedLimit() : undefined;
  let limit = limitOf(options.timeout);
  const sources = createSources<Track>({
    ageLimit: () => (limit < Infinity ? limit : 0),
    mayFallSilent: isEventTopic,
    countsEachPublisher: true,
    isFault: ({ faultySince }) => faultySince !== undefined,
    endsFault: ({ latest }) => !isFaulty(latest),
  });
  let listed: unknown;
  let readAt = -Infinity;
  let hasTooMany = false;
  let isTrusted = false;

  /** A message whose source cannot be told is its publisher's fault. */
  function identify(sample: Sample): { name?: string | null; judge?: Judge } {
    try {
      return { name: nameOf?.(sample.decode()) };
    } catch (cause) {
      return {
        judge: {
          read() {
            throw cause;
          },
        },
      };
    }
  }

  const feed = senses.watch({ ...options, namesPublishers: !isMerged }, (sample) => {
    if (sample.isRepeated && !isMerged) return;
    const { name, judge } = identify(sample);
    if (name === null) return;
    const publisher = isMerged ? '' : (sample.publisher ?? '');
    implied?.hear(sample.takenAt);
    const heard = sources.hear(
      { name, publisher, sentAt: 0, arrivedAt: 0 },
      (before) => {
        const track = before?.value ?? createTrack(options, judge ?? createJudge());
        track.hear(sample);
        isTrusted ||= !isFaulty(track.latest);
        return track;
      },
      sample.takenAt,
      sample.at,
    );
    hasTooMany ||= heard === 'too many';
    if (name !== undefined)
      sources.forget((it) => it.name === undefined && it.publisher === publisher);
  });

  const hasHeld = ({ value, heardAt }: Heard<Track>, now: number): boolean =>
    Math.min(now, heardAt + limit) - (value.faultySince ?? Infinity) >= options.hold * 1000;

  /** Its publisher has gone, and no other source may speak for it. */
  const isAbandoned = ({ name, presence }: Heard<Track>): boolean =>
    name !== undefined && presence === 'gone';

  function faultOf(source: Heard<Track>, fault: Reading): Reading {
    const { name } = source;
    let reason = name === undefined ? fault.reason : `for ${quoted(name)}, ${fault.reason}`;
    if (isAbandoned(source) && !saysHowItEnds(fault)) reason += howItEnds('it is heard');
    // Nobody would say an event again after our restart.
    return { ...fault, reason, ...(isEventTopic && !isMerged && { isLasting: true }) };
  }

  function absenceAmong(all: Heard<Track>[], now: number): Reading | undefined {
    if (hasTooMany) {
      const reason = `${topic} has over ${MAX_SOURCES} sources; look at its per`;
      return asSideFault(options, certainError('cannot_judge', reason));
    }
    const missing = isMerged ? undefined : all.find((it) => sources.isMissing(it, now));
    if (missing) {
      const who = missing.name === undefined ? 'a publisher' : quoted(missing.name);
      const length = inSeconds(now - missing.heardAt);
      const reason = `${who} on ${topic} has been silent for ${length}${howItEnds('it is heard')}`;
      return late(stale('silent', reason, length));
    }
    const fresh = min_sources > 1 ? all.filter((it) => sources.isFresh(it, now)).length : 1;
    if (fresh >= min_sources) return undefined;
    const reason = `${topic} has ${fresh} of ${min_sources} sources`;
    return late(stale('never_heard', reason, String(fresh)));
  }

  /** What is left when no source is in fault for good, and none is missing. */
  function lesserAmong(all: Heard<Track>[], faulty: Heard<Track> | undefined): Reading {
    if (faulty) {
      const fault = faultOf(faulty, faulty.value.latest);
      // The hold bridges a dip in a healthy source. It does not make an unhealthy one healthy.
      if (isTrusted) return warning(fault.reason);
      return withoutReaction({ ...fault, level: 'STALE', isCertain: false, isLasting: false });
    }
    const readings = all.map(({ value }) => value.latest);
    return (
      readings.find(({ level }) => level === 'WARN') ??
      readings.find((it) => it.isUnjudged) ??
      HEALTHY
    );
  }

  function lastingSources(): LastingSource[] {
    const all = isMerged ? [] : [...sources.all()];
    return all.flatMap((source) => {
      const { name, publisher, value, isInherited } = source;
      const isHeld = sources.isInFault(source, readAt) && hasHeld(source, readAt);
      if (isHeld && (isEventTopic || isInherited))
        return [{ name, publisher, reason: value.latest.reason }];
      // The silence of a topic's only publisher shows again by itself.
      if (!sources.isMissing(source, readAt) || (name === undefined && all.length === 1)) return [];
      return [{ name, publisher, reason: `a source on ${topic} has fallen silent` }];
    });
  }

  function inherit({ name, publisher, reason }: LastingSource, now: number): void {
    // The check may have been rewritten since, and then no message could end this.
    if (isMerged || (name !== undefined && !nameOf)) return;
    const fault = withoutReaction(error('latched', reason));
    const track = createTrack(options, createJudge());
    track.latest = saysHowItEnds(fault) ? fault : standsUntil('it is heard', fault);
    track.faultySince = -Infinity;
    sources.inherit({ name, publisher, sentAt: 0, arrivedAt: 0 }, track, now);
  }

  const tracks = (): Track[] => Array.from(sources.all(), ({ value }) => value);

  return {
    patience: (options.timeout ?? 0) * 1000,
    read(now) {
      [limit, readAt] = [implied?.of(feed) ?? limit, now];
      const hasInherited = [...sources.all()].some((it) => it.isInherited);
      if (!isMerged && (hasInherited || listed !== feed.publishers())) {
        listed = feed.publishers();
        sources.seePublishers((id) => feed.presenceOf(id), now);
      }
      const all = [...sources.all()];
      let missed: Reading | undefined;
      for (const source of all) {
        const fault = source.value.catchUp(now);
        missed ??= fault && faultOf(source, fault);
        // A source that falls silent takes a dip with it, but not a fault.
        if (now - source.heardAt > limit && !hasHeld(source, now))
          source.value.faultySince = undefined;
      }
      if (missed) return missed;

      const faulty = all.filter((it) => sources.isInFault(it, now));
      const held = faulty.find((it) => hasHeld(it, now));
      const last = sources.latest()?.isInherited ? undefined : sources.latest();
      const silent = silence(topic, feed, last?.heardAt, limit, now);
      if (held && (!silent || isEventTopic)) return faultOf(held, held.value.latest);
      if (!silent) return absenceAmong(all, now) ?? lesserAmong(all, faulty[0]);

      const unknown = isEventTopic ? deafness(topic, feed) : silent;
      isTrusted = !unknown;
      if (unknown) return asSideFault(options, unknown);
      return last ? HEALTHY : unjudged(HEALTHY);
    },
    dueAt() {
      const times = tracks().map((track) => track.dueAt());
      return Math.min(sources.changesAt(readAt), ...times.filter((at) => at >= readAt));
    },
    isTiming: () => tracks().some(({ judge }) => judge.isTiming?.()),
    lastingSources,
    inherit,
    acknowledge() {
      for (const track of tracks()) track.acknowledge();
      if (!isMerged) sources.forget((source) => sources.isMissing(source, readAt));
      sources.forget((it) => it.isInherited || (isAbandoned(it) && sources.isInFault(it, readAt)));
      hasTooMany = false;
    },
    lastMessage() {
      const faulty = [...sources.all()].find((it) => sources.isInFault(it, readAt));
      return (faulty ?? sources.latest())?.value.judged?.decode();
    },
    close: () => feed.close(),
  };
}
