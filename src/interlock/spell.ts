import type { Judgement, Words } from './judgement.js';
import type { TopicRule } from './rule.js';

/** Good time takes back bad time at this rate, so a value that is bad over a fifth of the time trips in the end. */
const DRAIN = 1 / 4;

/** One source's last message, and what `tolerate` and `clears_when` need to know of those before it. */
export interface Spell {
  judgement: Judgement;
  at: number;
  /** How much of the tolerance was used up by then. */
  badFor: number;
  /** When it counts as a fault, unless another message comes first. Infinity while it is good. */
  tripsAt: number;
  /** A bad value has tripped, and no message since has ended that. */
  hasTripped: boolean;
  /** The message that the fault began with, and its stamp. */
  cause: Judgement;
  beganAt: number;
}

export function nextSpell(
  { tolerance }: Pick<TopicRule, 'tolerance'>,
  before: Spell | undefined,
  {
    judgement,
    sentAt,
    at: time,
    wasStale,
  }: { judgement: Judgement; sentAt: number; at: number; wasStale: boolean },
): Spell {
  const at = Math.max(time, before?.at ?? time);
  const wasBad = before?.judgement.health === 'bad';
  const gained = before ? before.badFor + (at - before.at) * (wasBad ? 1 : -DRAIN) : 0;
  // A bad value must not end the fault of silence, or of an error.
  const followsFault =
    judgement.health === 'bad' && (wasStale || before?.judgement.health === 'error');
  const badFor = followsFault ? tolerance : Math.min(tolerance, Math.max(0, gained));
  const hadTripped =
    before !== undefined && (before.hasTripped || (wasBad && before.tripsAt <= at));

  if (hadTripped && !judgement.endsFault)
    return { ...before, judgement, at, badFor, hasTripped: true };
  const tripsAt = { good: Infinity, bad: at + tolerance - badFor, error: at }[judgement.health];
  const { cause, beganAt } =
    before?.judgement.health === judgement.health ? before : { cause: judgement, beganAt: sentAt };
  return { judgement, at, badFor, tripsAt, hasTripped: false, cause, beganAt };
}

/** What an earlier controller knew of a source: that it was in fault, or without `words` only that it exists. */
export function inheritedSpell(
  source: string | undefined,
  words: Words | undefined,
  beganAt: number,
  now: number,
): Spell {
  const judgement: Judgement = {
    source,
    health: words ? 'bad' : 'good',
    endsFault: false,
    limit: () => undefined,
    describe: () => words ?? { value: '', kind: '', text: '' },
  };
  const tripsAt = words ? now : Infinity;
  return { judgement, at: now, badFor: 0, tripsAt, hasTripped: !!words, cause: judgement, beganAt };
}
