import type { ReactionConfig } from '../config/index.js';
import type { Check } from './check.js';

/** Decides when a reaction runs. */
export interface Trigger {
  readonly config: ReactionConfig;
  attempts: number;
  /** Returns the check to run the steps for, if they are due. Call `finish` when they are done. */
  update(faults: readonly Check[], now: number): Check | undefined;
  finish(now: number): void;
  /** Gives back the attempts. */
  acknowledge(): void;
}

export function createTrigger(config: ReactionConfig): Trigger {
  const names = new Set(config.checks);
  /** The checks whose present fault has had its run. */
  const answered = new Set<Check>();
  let armedAt = -Infinity;

  const concerns = (check: Check): boolean =>
    !check.reading.startsNoReaction &&
    (names.has(check.config.name) || config.tags.some((tag) => check.config.tags.includes(tag))) &&
    !(config.only_while_starting && check.hasBeenHealthy);

  const trigger: Trigger = {
    config,
    attempts: 0,
    update(faults, now) {
      for (const check of answered) if (!check.isFault) answered.delete(check);
      if (now < armedAt || trigger.attempts >= (config.max_attempts ?? Infinity)) return undefined;
      const ours = faults.filter(concerns);
      const due = ours.find((it) => !answered.has(it)) ?? (config.repeat ? ours[0] : undefined);
      if (!due) return undefined;
      answered.add(due);
      trigger.attempts++;
      armedAt = Infinity;
      return due;
    },
    finish(now) {
      armedAt = now + config.rearm * 1000;
    },
    acknowledge() {
      trigger.attempts = 0;
    },
  };
  return trigger;
}
