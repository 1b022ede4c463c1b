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
  /** Every cause, or undefined if autonomy is allowed. */
  reason(now: number): string | undefined;
}

export function createRule(inputs: Input[], startedAt: number): Rule {
  const samples = new Map<Input, { value: string | boolean; at: number }>();
  const stalls = createStallDetector(startedAt);

  function backlogSince(now: number): number | undefined {
    stalls.look(now);
    return stalls.backlogSince(now);
  }

  function problemWith(input: Input, now: number): string | undefined {
    const sample = samples.get(input);
    if (!sample) return 'has not been heard';
    if (now - sample.at > input.limit) return `is older than ${Math.round(input.limit) / 1000} s`;
    if (sample.value === (input.required ?? true)) return undefined;
    return input.required === undefined
      ? 'is false'
      : `is "${sample.value}", not "${input.required}"`;
  }

  return {
    tick: (now) => void stalls.look(now),
    isBacklog: (now) => backlogSince(now) !== undefined,
    hear(input, value, now) {
      samples.set(input, { value, at: backlogSince(now) ?? now });
    },
    reason(now) {
      const causes = inputs.flatMap((input) => {
        const problem = problemWith(input, now);
        return problem ? `${input.topic} ${problem}` : [];
      });
      return causes.join('; ') || undefined;
    },
  };
}
