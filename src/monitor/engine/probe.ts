/** In the order of their numbers in diagnostic_msgs. */
export const LEVELS = ['OK', 'WARN', 'ERROR', 'STALE'] as const;
export type Level = (typeof LEVELS)[number];

/** What a probe finds at one moment. */
export interface Reading {
  level: Level;
  reason: string;
  /** The fault was seen, not inferred from something missing, so no grace excuses it. */
  isCertain?: boolean;
  /** It keeps heartbeats down, but is not what the check's reactions were written for. */
  startsNoReaction?: boolean;
}

/** Measures one thing. What follows from the measurement is up to its check. */
export interface Probe {
  /** Milliseconds that a healthy source may need before its first good reading. */
  patience: number;
  read(now: number): Reading;
  /** Figures for the diagnostics, such as a rate. */
  values?(now: number): Record<string, string>;
  lastMessage?(): unknown;
  acknowledge?(): void;
  close?(): void;
}

export const HEALTHY: Reading = { level: 'OK', reason: 'healthy' };

export const warning = (reason: string): Reading => ({ level: 'WARN', reason });
export const error = (reason: string): Reading => ({ level: 'ERROR', reason });
export const stale = (reason: string): Reading => ({ level: 'STALE', reason });
export const certainError = (reason: string): Reading => ({
  level: 'ERROR',
  reason,
  isCertain: true,
});

export const withoutReaction = (reading: Reading): Reading => ({
  ...reading,
  startsNoReaction: true,
});

export const isFaulty = ({ level }: Reading): boolean => level === 'ERROR' || level === 'STALE';

/** Milliseconds, for a reason. */
export const inSeconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;
