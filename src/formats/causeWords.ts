import type { CauseLink, Reason } from './telemetry.js';

/** Reasons that have one root cause, in words. */
export interface Story {
  /** To follow "because". */
  cause: string;
  /** Each follows from the one before. */
  effects: string[];
  /** What went bad beside the root cause. */
  alongside: string[];
}

export function describeLink({ type, source, text, isOver }: CauseLink): string {
  const over = isOver ? ' (over now)' : '';
  if (type === 'diagnostic') return `${source} reports: ${text}${over}`;
  if (type !== 'check') return text;
  const subject = source === 'monitor' ? 'the monitor says' : `check ${source} failed`;
  return `${subject}: ${text}${over}`;
}

const heartbeatIn = ({ chain }: Reason): CauseLink | undefined =>
  chain.find(({ type }) => type === 'heartbeat');

const joined = (reasons: readonly Reason[]): string =>
  reasons.map(({ text }) => text).join(' and ');

function storyOf(reasons: readonly Reason[]): Story {
  const root = reasons.flatMap(({ chain }) => chain).find(({ type }) => type !== 'heartbeat');
  const direct = reasons.filter((reason) => !heartbeatIn(reason));
  const indirect = reasons.filter(heartbeatIn);
  // A heartbeat that has risen again is no reason any more, but still a step on the way.
  const first = joined(direct) || indirect.map(heartbeatIn)[0]?.text || '';
  const later = indirect.length > 0 ? [joined(indirect)] : [];
  const others = reasons
    .flatMap(({ alongside }) => alongside)
    .map((link) => (link.isLikely ? `likely, ${describeLink(link)}` : describeLink(link)));
  const alongside = [...new Set(others)];

  if (!root) return { cause: first, effects: later, alongside };
  if (root.isLikely)
    return { cause: `${first}, likely because ${describeLink(root)}`, effects: later, alongside };
  return { cause: describeLink(root), effects: [first, ...later], alongside };
}

/** One story for each root cause, in the order of the reasons. */
export function storiesOf(reasons: readonly Reason[]): Story[] {
  const isTraced = (code: string): boolean =>
    reasons.some((reason) => reason.code === code && reason.chain.length > 0);
  const groups = new Map<string | Reason, Reason[]>();
  for (const reason of reasons) {
    const key = isTraced(reason.code) ? reason.code : reason;
    groups.set(key, [...(groups.get(key) ?? []), reason]);
  }
  return [...groups.values()].map(storyOf);
}

/** The effects as one sentence, or nothing. A fresh value's age says nothing of why it is bad. */
export function describeEffects({ effects }: Story): string {
  const text = effects.join(', so ').replace(/(?<!stale) \(age [^)]*\)/g, '');
  return text && `So ${text}.`;
}

export const tell = ({ cause, effects }: Story): string => [cause, ...effects].join(', so ');

/** One line for a log or a status, with each chain from its first cause on. */
export const describeReasons = (reasons: readonly Reason[]): string =>
  storiesOf(reasons)
    .flatMap((story) => [tell(story), ...story.alongside])
    .join('; ');
