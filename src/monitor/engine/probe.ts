import type { CheckCode } from '../../formats/causes.js';

/** In the order of their numbers in diagnostic_msgs. */
export const LEVELS = ['OK', 'WARN', 'ERROR', 'STALE'] as const;
export type Level = (typeof LEVELS)[number];

/** What a probe finds at one moment. */
export interface Reading {
  level: Level;
  reason: string;
  /** Every fault has one. */
  code?: CheckCode;
  /** The figure that broke the limit, with its unit. */
  measured?: string;
  /** The fault was seen, not inferred from something missing, so no grace excuses it. */
  isCertain?: boolean;
  /** Something is overdue, and nothing more. A stall of the monitor, or a pause, may explain that. */
  isLate?: boolean;
  /** It stays until somebody clears it, so it must outlive the monitor as a latch does. */
  isLasting?: boolean;
  /** Only a healthy reading or an acknowledgement ends this fault: no stop, and no restart. */
  needsEvidence?: boolean;
  /** Nothing is wrong as far as can be seen, but in these circumstances nothing would be seen. */
  isUnjudged?: boolean;
  /** It keeps heartbeats down, but is not what the check's reactions were written for. */
  startsNoReaction?: boolean;
}

/** One of a topic's sources, whose fault no message may tell of again. */
export interface LastingSource {
  /** Where `per` gives one. */
  name?: string;
  publisher: string;
  reason: string;
}

/** Measures one thing. What follows from the measurement is up to its check. */
export interface Probe {
  /** Milliseconds that a healthy source may need before its first good reading. */
  patience: number;
  read(now: number): Reading;
  /** When time alone will make it a fault, so that it is read then and not at the next round. */
  dueAt?(): number;
  /** Leaves a time in which the source could not be heard out of what it adds up. */
  skip?(from: number, to: number): void;
  /** It is timing something that it would lose track of in a rest. */
  isTiming?(): boolean;
  /** Whether it watches one of Nav2's servers, which has stopped answering. */
  hasLostServer?(now: number): boolean;
  /** Figures for the diagnostics, such as a rate. */
  values?(now: number): Record<string, string>;
  lastMessage?(): unknown;
  lastingSources?(): LastingSource[];
  /** Takes back what `lastingSources` gave before a restart. */
  inherit?(source: LastingSource, now: number): void;
  acknowledge?(): void;
  close?(): void;
}

export const HEALTHY: Reading = { level: 'OK', reason: 'healthy' };

export const warning = (reason: string): Reading => ({ level: 'WARN', reason });

type Fault = (code: CheckCode, reason: string, measured?: string) => Reading;

export const error: Fault = (code, reason, measured) => ({
  level: 'ERROR',
  code,
  reason,
  measured,
});
export const stale: Fault = (...given) => ({ ...error(...given), level: 'STALE' });
export const certainError: Fault = (...given) => ({ ...error(...given), isCertain: true });

export const late = (reading: Reading): Reading => ({ ...reading, isLate: true });

export const unjudged = (reading: Reading): Reading => ({ ...reading, isUnjudged: true });

const OR_ACKNOWLEDGE = ", or the monitor's acknowledge service is called";

/** `evidence` completes "this stands until". It may need driving, so the other way is named too. */
export const howItEnds = (evidence: string): string =>
  `; this stands until ${evidence}${OR_ACKNOWLEDGE}`;

export const saysHowItEnds = ({ reason }: Reading): boolean => reason.endsWith(OR_ACKNOWLEDGE);

export const standsUntil = (evidence: string, fault: Reading): Reading => ({
  ...fault,
  needsEvidence: true,
  reason: fault.reason + howItEnds(evidence),
});

export const withoutReaction = (reading: Reading): Reading => ({
  ...reading,
  startsNoReaction: true,
});

export const isFaulty = ({ level }: Reading): boolean => level === 'ERROR' || level === 'STALE';

/** Milliseconds, for a reason. */
export const inSeconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;
