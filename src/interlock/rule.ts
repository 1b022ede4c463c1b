import type { Direction } from './direction.js';
import { NO_LIMIT, type SpeedLimit } from './velocity.js';

/** From the mildest to the strictest. */
export const REACTIONS = ['report', 'slow', 'hold', 'stop'] as const;
export type Reaction = (typeof REACTIONS)[number];

/** Why a hold can become a stop; see holdLimits.ts. */
export type HoldLimit = 'pushing' | 'manoeuvre' | 'duration';

/** What a fault does to the robot, and how that ends. Times are milliseconds throughout this folder. */
export interface Restraint {
  reaction: Reaction;
  /** For `slow`, and for what a hold lets pass in other directions than it bars. */
  limit: SpeedLimit;
  /** A `slow` with these limits only the commands that move in one of them. */
  slowed: readonly Direction[];
  /** A `hold` with these leaves the gate open, and refuses the commands that move in one of them. */
  barred: readonly Direction[];
  /** Unbroken health that ends a `slow` or a `hold`. */
  clearTime: number;
  /** For `hold`. */
  holdLimits: readonly HoldLimit[];
  /** Nav2's deadlines stand still during this fault, so no hold comes nearer to its limits. */
  stopsTime?: boolean;
  /** The `slow` rules under which it does not apply. */
  mutedBy: readonly string[];
  /** Whether a `stop` may brake on the opt-in ramp. */
  allowsRamp: boolean;
  /** Whether manual commands pass during a `hold` or a `stop`. */
  allowsManual: boolean;
}

/** Zero at once, and nobody drives. */
export const HARD_STOP: Restraint = {
  reaction: 'stop',
  limit: NO_LIMIT,
  slowed: [],
  barred: [],
  clearTime: 0,
  holdLimits: ['pushing', 'manoeuvre', 'duration'],
  mutedBy: [],
  allowsRamp: false,
  allowsManual: false,
};

/** One row of the table. */
export interface Rule {
  name: string;
  /** What would end its fault, to follow "It needs ...". */
  remedy: string;
  restraint: Restraint;
  latch?: Latching;
}

/** What stays in force after a fault, until a person ends it. */
export interface Latching {
  restraint: Restraint;
  /** Goes before the fault's text. */
  word: string;
  remedy: string;
}

export const UNTIL_RESET: Latching = {
  restraint: HARD_STOP,
  word: 'latched',
  remedy: 'a call of safety_controller/reset',
};

/** A row that judges the messages of a topic. */
export interface TopicRule extends Rule {
  /** How a sentence calls it. */
  label: string;
  /** What an operator is told of a bad value. May be empty. */
  description: string;
  topic: string;
  /** Read on use, since it can be lowered live. At 0 a value counts while its publisher lives. */
  ageLimit: () => number;
  /** `optional`: fine until it has a publisher, and like `stale` from then on. */
  ifSilent: 'stale' | 'ok' | 'optional';
  /** An optional input that is fine again once its publisher has left. */
  endsWithPublisher: boolean;
  /** See `SourcePolicy`. */
  countsEachPublisher: boolean;
  /** Whether it has `per`. */
  namesSources: boolean;
  minSources: number;
  /** How long a bad value must last. */
  tolerance: number;
  /** Whether its fault can outlast the bad value, by `clears_when`. */
  hasHysteresis: boolean;
  /** For a `slow` whose limit is read from the message: what applies when there is none to read. */
  withoutLimit?: Restraint;
  /** Its fault, if definite, says that a person drives. */
  isModeSwitch: boolean;
  /** It sums up another node's checks, so the cause of its fault lies elsewhere. */
  isHeartbeat: boolean;
}

/** Whether it may hear something that nobody would say again. */
export const hearsEvents = (rule: TopicRule): boolean =>
  rule.restraint.reaction !== 'report' &&
  (rule.latch !== undefined ||
    rule.ageLimit() === 0 ||
    rule.ifSilent === 'ok' ||
    (rule.countsEachPublisher && rule.restraint.reaction === 'stop'));

/** What a row has found wrong. */
export interface Finding {
  /** Stays the same while only an age or a value in `text` changes. */
  kind: string;
  text: string;
  /** When it began, on the monotonic clock, if that was before it was found. */
  since?: number;
  /** In place of the rule's. */
  remedy?: string;
  restraint?: Restraint;
  /** Set where the fault is that nothing has come: not yet, or not within this limit. */
  silence?: { isUnheard: true } | { isUnheard: false; limit: number };
  /** It rests on a fresh value that nothing contradicts. Only such a fault can mute a rule. */
  isDefinite?: boolean;
  /** It comes from a publisher's history, whose next message may end it. So it does not latch yet. */
  mayBeOver?: boolean;
  meansManualMode?: boolean;
}

/** A row, and the way to ask it. */
export interface Check {
  rule: Rule;
  finding(now: number): Finding | undefined;
  /** When the answer will next change by age alone. */
  changesAt?(now: number): number;
}

/** A finding with its consequences. */
export interface Fault extends Omit<Finding, 'restraint'>, Restraint {
  /** The rule's name. */
  source: string;
  remedy: string;
  since: number;
}

export const faultOf = (rule: Rule, { restraint, ...finding }: Finding, since: number): Fault => ({
  source: rule.name,
  ...(restraint ?? rule.restraint),
  ...finding,
  remedy: finding.remedy ?? rule.remedy,
  since,
});

/** Whether the permission is `hold` or `stop` for it. */
export const forbidsDriving = ({ reaction }: Restraint): boolean =>
  reaction === 'hold' || reaction === 'stop';

export const shutsGate = ({ reaction, barred }: Restraint): boolean =>
  reaction === 'stop' || (reaction === 'hold' && barred.length === 0);

/** Milliseconds as people read them in a reason. */
export const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;
