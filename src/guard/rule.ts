import { createStallDetector } from '../interlock/stallDetector.js';

/** One topic that has to be fresh and good. */
export interface Input {
  topic: string;
  limit: number;
  /** The text that a String topic has to carry. Without one, it is a Bool topic that has to be true. */
  required?: string;
}

/** Messages and time in, the reason for blocking out. */
export interface Rule {
  /** Call it every few milliseconds, so that a gap shows that the listener was held up. */
  tick(now: number): void;
  /** Whether a message that is delivered now may have queued up during a stall. */
  isBacklog(now: number): boolean;
  hear(input: Input, value: string | boolean, now: number): void;
  /** How many publishers the graph lists for it. */
  countPublishers(input: Input, count: number): void;
  /** Every cause, or undefined if autonomy is allowed. */
  reason(now: number): string | undefined;
}

interface Sample {
  value: string | boolean;
  at: number;
  lastBadAt: number;
  /** When it last went from bad to good and back within the age limit. */
  relapsedAt: number;
}

const isGood = (input: Input, value: string | boolean): boolean =>
  value === (input.required ?? true);

/** Not every client library tells who sent a message, so a disagreement is known by its flicker. */
export function createRule(inputs: Input[], startedAt: number): Rule {
  const samples = new Map<Input, Sample>();
  const publishers = new Map<Input, number>();
  const stalls = createStallDetector(startedAt);

  function backlogSince(now: number): number | undefined {
    stalls.look(now);
    return stalls.backlogSince(now);
  }

  function problemWith(input: Input, now: number): string | undefined {
    const sample = samples.get(input);
    if (!sample) return 'has not been heard';
    if (now - sample.at > input.limit) return `is older than ${Math.round(input.limit) / 1000} s`;
    if (isGood(input, sample.value)) {
      const disagree = (publishers.get(input) ?? 0) > 1 && now - sample.relapsedAt <= input.limit;
      return disagree ? 'has publishers that disagree' : undefined;
    }
    return input.required === undefined
      ? 'is false'
      : `is "${sample.value}", not "${input.required}"`;
  }

  return {
    tick: (now) => void stalls.look(now),
    isBacklog: (now) => backlogSince(now) !== undefined,
    hear(input, value, now) {
      const before = samples.get(input);
      let { lastBadAt, relapsedAt } = before ?? { lastBadAt: -Infinity, relapsedAt: -Infinity };
      if (!isGood(input, value)) {
        if (before && isGood(input, before.value) && now - lastBadAt <= input.limit)
          relapsedAt = now;
        lastBadAt = now;
      }
      samples.set(input, { value, at: backlogSince(now) ?? now, lastBadAt, relapsedAt });
    },
    countPublishers: (input, count) => void publishers.set(input, count),
    reason(now) {
      const causes = inputs.flatMap((input) => {
        const problem = problemWith(input, now);
        return problem ? `${input.topic} ${problem}` : [];
      });
      return causes.join('; ') || undefined;
    },
  };
}
