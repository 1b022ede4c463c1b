import { BY_NAV2_OPERATOR, MODE_CHANGED, whatOf } from '../../formats/causeCodes.js';
import type { CheckCause, Refusal } from '../../formats/causes.js';
import type { CauseLink, Reason } from '../../formats/telemetry.js';
import { OWN_RULES } from '../../interlock/policy.js';
import type { Finding, TopicRule } from '../../interlock/rule.js';
import type { Ownership } from '../../nav2/ownership.js';
import type { KeyedReason } from '../situation.js';
import { createDiagnosticsReader, type TakeDiagnostics } from './diagnosticsReader.js';
import type { IsThisRobots } from './ownEntries.js';
import { createReports, type StateSpell } from './reports.js';
import type { Skimmed } from './skimDiagnostics.js';
import { createTurns, LATE_NEWS_MS, type Turn } from './turns.js';

/** A report follows its Bool, but may be read a moment before the rule's fault is seen. */
const EARLY_MS = 250;
/** Three ticks, in which whatever was sent along with the fault is read. */
const FIRST_NEWS_MS = 150;
/** For this long a new fault's cause is looked for, in a hurry if the gate is shut. */
const SEARCH_MS = 2 * LATE_NEWS_MS;
/** Whoever reports on a topic does so every second. */
const REPORTER_GONE_MS = 5000;
/** By then it is known by whose hand Nav2 has gone down. */
const NAV2_NEWS_MS = 4500;
const OPERATORS_DOING: Record<string, string> = {
  operator: "Nav2's operator put it down through its lifecycle manager",
  shutdown: "Nav2's operator shut it down",
};
/** Anybody can publish these texts, and they go into every snapshot. */
const MAX_TEXT = 200;
const MAX_NAME = 100;
const MAX_ALONGSIDE = 3;

export type Traceable = KeyedReason & Pick<Finding, 'meansManualMode'>;

/** Its topic is fully resolved. */
export type TracedRule = Pick<TopicRule, 'name' | 'topic' | 'isHeartbeat'>;

/** A fault, for as long as it lasts and afterwards. */
export interface Lead {
  /** With whatever is known of its root by now. */
  trace(): Reason;
  /** Whether a report on it is probably on its way. */
  isAwaited(now: number): boolean;
}

export interface Tracer {
  /** Until this is called, every fault is its own root. */
  listen(take: TakeDiagnostics): void;
  /** Until this is called, every entry may be a likely cause. */
  blameOnly(entries: IsThisRobots): void;
  /** Takes one entry of /diagnostics from a caller that reads them itself. */
  hear: (status: Skimmed, now: number) => void;
  /** Reads some of /diagnostics. Call it on each tick, never on the way to a zero. */
  look(isRelaying: boolean, now: number): void;
  /** Notes when each fault began. */
  see(faults: readonly Traceable[], now: number): void;
  follow(fault: Traceable): Lead;
  trace: (fault: Traceable) => Reason;
  isHeartbeat: (rule: string) => boolean;
  /** What robot-state has refused to do. */
  refusal(now: number): Refusal | undefined;
}

/** What is kept of a rule while it is in fault. */
interface Standing {
  since: number;
  turns?: Turn[];
  /** A latch keeps the chain of the fault that set it. */
  latched?: Links;
}

type Links = Pick<Reason, 'chain' | 'alongside'>;
const NO_LINKS: Links = { chain: [], alongside: [] };

function linkOf(type: CauseLink['type'], source: string, code: string, text: string): CauseLink {
  return {
    type,
    source: source.slice(0, MAX_NAME),
    code: code.slice(0, MAX_NAME),
    text: text.slice(0, MAX_TEXT),
    measured: '',
    isLikely: type === 'diagnostic',
    isOver: false,
  };
}

const checkLink = (cause: CheckCause, hasRisen: boolean): CauseLink => ({
  ...linkOf('check', cause.check, cause.code, cause.text),
  measured: cause.measured.slice(0, MAX_NAME),
  isOver: hasRisen || !cause.isLive,
});

const turnLink = ({ name, message, isOver }: Turn): CauseLink => ({
  ...linkOf('diagnostic', name, 'likely', message),
  isOver,
});

const rootedIn = ([root, ...others]: CauseLink[]): Links =>
  root ? { chain: [root], alongside: others.slice(0, MAX_ALONGSIDE) } : NO_LINKS;

/** A latch's `kind` is the rule that set it. */
const isLatch = ({ source, kind }: Traceable): boolean => source === 'latch' || source === kind;
const nameOf = (fault: Traceable): string =>
  isLatch(fault) ? `latch ${fault.kind}` : fault.source;

function codeOf(fault: Traceable, [root]: CauseLink[]): string {
  if (fault.meansManualMode || root?.code === 'mode_changed') return MODE_CHANGED;
  if (root) return `${root.source}:${root.code}`;
  return isLatch(fault) ? `${fault.kind}:latched` : `${fault.source}:${whatOf(fault.kind)}`;
}

/** Finds what lies behind a rule's fault. */
export function createTracer(
  rules: readonly TracedRule[],
  isOwnEntry: (name: string) => boolean,
  ownership: Pick<Ownership, 'custody'>,
  clock = (): number => performance.now(),
): Tracer {
  const topics = new Map(rules.map(({ name, topic }) => [name, topic]));
  const isHeartbeat = (name: string): boolean =>
    rules.some((rule) => rule.name === name && rule.isHeartbeat);
  const reports = createReports([...topics.values()]);
  const turns = createTurns(isOwnEntry, clock());
  const standing = new Map<string, Standing>();
  const turnsOfState = new WeakMap<StateSpell, Standing>();
  let read: ReturnType<typeof createDiagnosticsReader> | undefined;
  let isThisRobots: IsThisRobots = () => true;
  let newestFaultAt = -Infinity;

  const hasReporter = (topic: string, since: number): boolean =>
    reports.heardAt(topic) > since - REPORTER_GONE_MS;

  /** Somebody else's heartbeat does not say why it fell. */
  function likelyLinks(topic: string, fault: Standing): Links {
    if (hasReporter(topic, fault.since)) return NO_LINKS;
    if (!fault.turns || clock() - fault.since < SEARCH_MS)
      fault.turns = turns.around(fault.since, isThisRobots);
    return rootedIn(fault.turns.map(turnLink));
  }

  function linksOfState(spell: StateSpell): Links {
    const { report, fall } = spell;
    const { heartbeat } = report;
    if (!heartbeat)
      return rootedIn([linkOf('robot_state', 'robot_state', report.code, report.text)]);

    const rule = [...topics].find(([, topic]) => topic === heartbeat)?.[0] ?? heartbeat;
    const step =
      report.code === 'heartbeat_silent'
        ? linkOf('heartbeat', rule, 'silent', `${rule} fell silent`)
        : linkOf('heartbeat', rule, 'bad_value', `${rule} fell`);
    const state = turnsOfState.get(spell) ?? { since: spell.firstHeardAt };
    turnsOfState.set(spell, state);
    const { chain, alongside } = fall
      ? rootedIn(fall.causes.map((cause) => checkLink(cause, fall.isOver)))
      : likelyLinks(heartbeat, state);
    return { chain: [...chain, step], alongside };
  }

  function linksOf(rule: string, what: string, fault: Standing): Links {
    const topic = topics.get(rule);
    if (!topic || (what !== 'bad_value' && what !== 'silent')) return NO_LINKS;
    // Of a publisher that has fallen silent, only a farewell still holds.
    const isSilent = what === 'silent';
    const isCurrent = ({ heardAt }: { heardAt: number }): boolean =>
      heardAt >= fault.since - (isSilent ? REPORTER_GONE_MS : EARLY_MS);

    const spell = reports.stateOf(topic);
    if (spell && isCurrent(spell)) {
      const isCause = isSilent ? spell.report.code === 'exit' : spell.report.state !== 'active';
      return isCause ? linksOfState(spell) : NO_LINKS;
    }
    const fall = reports.fallOf(topic);
    if (fall && isCurrent(fall)) {
      const links = fall.causes
        .filter(({ code }) => !isSilent || code === 'monitor_exit')
        .map((cause) => checkLink(cause, fall.isOver));
      // What keeps it false now matters more than what has cleared.
      return rootedIn(links.sort((a, b) => Number(a.isOver) - Number(b.isOver)));
    }
    return isHeartbeat(rule) ? likelyLinks(topic, fault) : NO_LINKS;
  }

  function linksOfLatch(rule: string, latch: Standing): Links {
    const isNew = clock() - latch.since < SEARCH_MS;
    if (isNew && !latch.latched?.chain.length) latch.latched = linksOf(rule, 'bad_value', latch);
    const { chain, alongside } = latch.latched ?? NO_LINKS;
    const asItStands = (link: CauseLink): CauseLink => ({ ...link, isOver: !standing.has(rule) });
    return { chain: chain.map(asItStands), alongside: alongside.map(asItStands) };
  }

  function follow(fault: Traceable): Lead {
    const { source, kind, text, remedy } = fault;
    const kept = standing.get(nameOf(fault)) ?? { since: clock() };

    const isNav2Down = source === OWN_RULES.nav2Failed.name && kind === 'interruption';

    function trace(): Reason {
      const doing = isNav2Down && OPERATORS_DOING[ownership.custody()];
      if (doing) return { source, text: doing, remedy, code: BY_NAV2_OPERATOR, ...NO_LINKS };
      const links = isLatch(fault) ? linksOfLatch(kind, kept) : linksOf(source, whatOf(kind), kept);
      return { source, text, remedy, code: codeOf(fault, links.chain), ...links };
    }

    return {
      trace,
      isAwaited(now) {
        if (isNav2Down) return ownership.custody() === 'running' && now - kept.since < NAV2_NEWS_MS;
        const topic = topics.get(source);
        if (!read || !topic) return false;
        const isReported = hasReporter(topic, kept.since);
        const age = now - kept.since;
        if (age < FIRST_NEWS_MS) return isReported || isHeartbeat(source);
        const isRootKnown = (trace().chain[0]?.type ?? 'heartbeat') !== 'heartbeat';
        return isReported && whatOf(kind) === 'bad_value' && age < LATE_NEWS_MS && !isRootKnown;
      },
    };
  }

  function hear(status: Skimmed, now: number): void {
    reports.hear(status, now);
    turns.hear(status, now);
  }

  return {
    follow,
    hear,
    isHeartbeat,
    trace: (fault) => follow(fault).trace(),
    look: (isRelaying, now) => read?.(!isRelaying && now - newestFaultAt < SEARCH_MS, now),

    refusal(now) {
      const spells = [...topics.values()].map((topic) => reports.stateOf(topic));
      return spells.find((spell) => spell && now - spell.heardAt < REPORTER_GONE_MS)?.report
        .refusal;
    },

    listen(take) {
      read = createDiagnosticsReader(take, hear);
    },

    blameOnly(entries) {
      isThisRobots = entries;
    },

    see(faults, now) {
      if (faults.length === 0 && standing.size === 0) return;
      const names = faults.map(nameOf);
      for (const name of standing.keys()) if (!names.includes(name)) standing.delete(name);
      for (const name of names.filter((each) => !standing.has(each))) {
        standing.set(name, { since: now });
        newestFaultAt = now;
      }
    },
  };
}
