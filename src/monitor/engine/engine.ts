import type { ReactionConfig } from '../config/index.js';
import type { Check, Circumstances } from './check.js';
import { createHeartbeat, type Heartbeat, type HeartbeatOptions } from './heartbeat.js';
import { createTrigger, type Trigger } from './trigger.js';

const HEARTBEATS = ['safety', 'warning'] as const;
export type HeartbeatName = (typeof HEARTBEATS)[number];

export interface Step {
  /** The checks whose level has changed. */
  changed: Check[];
  /** The reactions to start now. */
  due: { trigger: Trigger; check: Check }[];
}

/** Checks give levels; levels drive heartbeats and reactions. No I/O, and time is an argument. */
export interface Engine {
  readonly checks: readonly Check[];
  readonly heartbeats: Record<HeartbeatName, Heartbeat>;
  /** Those two, and then the Bool of each check that publishes its own. */
  readonly outputs: readonly Heartbeat[];
  /** False while a check with `hold_for` holds the robot. It goes out as part of `isWatching`. */
  readonly onTime: Heartbeat;
  /** While paused, every output is down and no reaction starts. */
  isPaused: boolean;
  add(check: Check): void;
  step(now: number, circumstances: Circumstances): Step;
  /** False while a blackout leaves it open whether a source behind an output is still alive, or one is late. */
  isWatching(): boolean;
  /** When time alone will next make a fault. */
  dueAt(now: number): number;
  /** Clears latches and attempt counts. */
  acknowledge(): void;
}

export function createEngine(
  reactions: readonly ReactionConfig[],
  options: HeartbeatOptions,
): Engine {
  const triggers = reactions.map(createTrigger);
  const checks: Check[] = [];
  const heartbeats = {
    safety: createHeartbeat('safety/heartbeat', options),
    warning: createHeartbeat('warning/heartbeat', options),
  };
  const outputs = [heartbeats.safety, heartbeats.warning];
  const onTime = createHeartbeat('safety/watching', {
    riseAfter: 0,
    isAutomatic: true,
    faultOf: (check) => check.holdingFor,
  });

  const engine: Engine = {
    checks,
    heartbeats,
    outputs,
    onTime,
    isPaused: false,

    add(check) {
      const { severity, publish } = check.config;
      checks.push(check);
      for (const name of HEARTBEATS) {
        if (severity === 'critical' || severity === name) heartbeats[name].checks.push(check);
      }
      if ('hold_for' in check.config && check.config.hold_for) onTime.checks.push(check);
      if (!publish) return;
      const riseAfter = publish.clear_time * 1000;
      const own = createHeartbeat(publish.topic, { riseAfter, isAutomatic: true });
      own.checks.push(check);
      outputs.push(own);
    },

    step(now, circumstances) {
      const isServerLost = checks.some(({ probe }) => probe?.hasLostServer?.(now));
      const all = { ...circumstances, isServerLost };
      const changed = checks.filter((check) => check.update(now, all));
      for (const output of outputs) output.update(engine.isPaused, now);
      onTime.update(false, now);
      const faults = engine.isPaused ? [] : checks.filter((check) => check.isFault);
      const due = triggers.flatMap((trigger) => {
        const check = trigger.update(faults, now);
        return check ? [{ trigger, check }] : [];
      });
      return { changed, due };
    },

    isWatching: () =>
      !onTime.checks.some((it) => it.holdingFor) &&
      !outputs.some((output) => output.checks.some((it) => it.excusedBy)),

    dueAt(now) {
      let soonest = Infinity;
      for (const { probe } of checks) {
        const at = probe?.dueAt?.() ?? Infinity;
        if (at >= now && at < soonest) soonest = at;
      }
      return soonest;
    },

    acknowledge() {
      for (const it of [...checks, ...triggers]) it.acknowledge();
    },
  };
  return engine;
}
