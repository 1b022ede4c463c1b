import { NO_LIMIT, type SpeedLimit } from './velocity.js';

/** From the mildest to the strictest. */
export const REACTIONS = ['report', 'slow', 'hold', 'stop'] as const;
export type Reaction = (typeof REACTIONS)[number];

/** Why a hold can become a stop; see holdLimits.ts. */
export type HoldLimit = 'pushing' | 'manoeuvre' | 'duration';

/** What a fault does to the robot, and how that ends. Times are milliseconds throughout this folder. */
export interface Restraint {
  reaction: Reaction;
  /** For `slow`. */
  limit: SpeedLimit;
  /** Unbroken health that ends a `slow` or a `hold`. */
  clearTime: number;
  /** For `hold`. */
  holdLimits: readonly HoldLimit[];
  /** Nav2's deadlines stand still during this fault, so no hold comes nearer to its limits. */
  stopsTime?: boolean;
  /** Whether a `stop` may brake on the opt-in ramp. */
  allowsRamp: boolean;
  /** Whether manual commands pass during a `hold` or a `stop`. */
  allowsManual: boolean;
}

/** Zero at once, and nobody drives. */
export const HARD_STOP: Restraint = {
  reaction: 'stop',
  limit: NO_LIMIT,
  clearTime: 0,
  holdLimits: ['pushing', 'manoeuvre', 'duration'],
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
  topic: string;
  /** Read on use, since it can be lowered live. At 0 a value counts while its publisher lives. */
  ageLimit: () => number;
  /** `optional`: fine while it has no publisher that was heard, and like `stale` while it has. */
  ifSilent: 'stale' | 'ok' | 'optional';
  /** A publisher that kept saying "fault" and fell silent still counts, even against a healthy one. */
  keepsLastFault: boolean;
  /** Its fault, if certain, says that a person drives. */
  isModeSwitch: boolean;
}

/** What a row has found wrong. */
export interface Finding {
  /** Stays the same while only an age or a value in `text` changes. */
  kind: string;
  text: string;
  /** When it began, on the monotonic clock, if that was before it was found. */
  since?: number;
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
export interface Fault extends Finding, Restraint {
  /** The rule's name. */
  source: string;
  remedy: string;
  since: number;
}

export const faultOf = (
  { name, remedy, restraint }: Rule,
  finding: Finding,
  since: number,
): Fault => ({
  source: name,
  remedy,
  ...restraint,
  ...finding,
  since,
});

export const shutsGate = ({ reaction }: Restraint): boolean =>
  reaction === 'hold' || reaction === 'stop';

/** Milliseconds as people read them in a reason. */
export const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;
