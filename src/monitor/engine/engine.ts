import type { ReactionConfig } from '../config/index.js';
import type { Check, Navigation } from './check.js';
import { createHeartbeat, type Heartbeat, type HeartbeatOptions } from './heartbeat.js';
import { createTrigger, type Trigger } from './trigger.js';
import { isFaulty } from './probe.js';

export const HEARTBEATS = ['safety', 'warning'] as const;
export type HeartbeatName = (typeof HEARTBEATS)[number];

export interface Step {
  /** The checks whose level has changed. */
  changed: Check[];
  /** The reactions to start now. */
  due: { trigger: Trigger; check: Check }[];
}

/** Checks give levels; levels drive heartbeats and reactions. No I/O, and time is an argument. */
export interface Engine {
  /** More may be added at any time. */
  readonly checks: Check[];
  readonly heartbeats: Record<HeartbeatName, Heartbeat>;
  /** While paused, both heartbeats are down and no reaction starts. */
  isPaused: boolean;
  step(now: number, navigation: Navigation): Step;
  /** The checks that keep a heartbeat down. */
  blocking(name: HeartbeatName): Check[];
  /** Clears latches and attempt counts. */
  acknowledge(): void;
}

export function createEngine(
  reactions: readonly ReactionConfig[],
  options: HeartbeatOptions,
): Engine {
  const triggers = reactions.map(createTrigger);

  const engine: Engine = {
    checks: [],
    heartbeats: { safety: createHeartbeat(options), warning: createHeartbeat(options) },
    isPaused: false,

    step(now, navigation) {
      const changed = engine.checks.filter((check) => check.update(now, navigation));
      for (const name of HEARTBEATS) {
        const isHealthy = !engine.isPaused && engine.blocking(name).length === 0;
        engine.heartbeats[name].update(isHealthy, now);
      }
      const faults = engine.isPaused ? [] : engine.checks.filter((check) => check.isFault);
      const due = triggers.flatMap((trigger) => {
        const check = trigger.update(faults, now);
        return check ? [{ trigger, check }] : [];
      });
      return { changed, due };
    },

    blocking: (name) =>
      engine.checks.filter(
        ({ reading, config: { severity } }) =>
          isFaulty(reading) && (severity === 'critical' || severity === name),
      ),

    acknowledge() {
      for (const it of [...engine.checks, ...triggers]) it.acknowledge();
    },
  };
  return engine;
}
