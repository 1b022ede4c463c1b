import type { CheckOf } from '../config/index.js';
import {
  error,
  HEALTHY,
  inSeconds,
  late,
  stale,
  warning,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import type { Senses } from './senses.js';

const ASK_EVERY_MS = 250;
const PAUSED: Reading = { level: 'OK', reason: 'paused by the controller' };

/** Presence in the graph, and the lifecycle state as `get_state` gives it. */
export function createNodeProbe(config: CheckOf<'node'>, senses: Senses): Probe {
  const { node, state: wanted } = config;
  const timeout = config.timeout * 1000;
  const mayBePaused = config.pausable && wanted === 'active';
  let seenAt: number | undefined;
  let answer: { state: string; askedAt: number } | undefined;
  let nextAskAt = -Infinity;
  let stoppedAt = -Infinity;

  function ask(fullName: string, askedAt: number): void {
    nextAskAt = Infinity;
    void senses
      .lifecycleState(fullName, timeout / 2)
      .then(
        (state) => (answer = { state, askedAt }),
        () => {}, // The age of the last answer tells of it.
      )
      .then(() => (nextAskAt = askedAt + Math.min(ASK_EVERY_MS, timeout / 4)));
  }

  function judgeState(now: number): Reading {
    if (!answer) return stale('no_answer', `${node} has not answered get_state`);
    if (now - answer.askedAt > timeout) {
      const length = inSeconds(now - answer.askedAt);
      return late(stale('no_answer', `${node} has not answered get_state for ${length}`, length));
    }
    if (answer.state === wanted) return HEALTHY;
    return error('node_state', `${node} is ${answer.state}, not ${wanted}`, answer.state);
  }

  return {
    patience: timeout,
    read(now) {
      const fullName = senses.findNode(node, now);
      if (fullName) seenAt = now;
      if (seenAt === undefined || now - seenAt > timeout) {
        return stale('node_absent', `${node} is not in the graph`);
      }
      if (!wanted) return HEALTHY;
      if (fullName && now >= nextAskAt) ask(fullName, now);

      const reading = judgeState(now);
      if (mayBePaused && senses.navigation(now) === 'stopped') stoppedAt = now;
      // An answer that was asked for during the pause says nothing about the time after it.
      const isOfPause = now - stoppedAt <= timeout && (answer?.askedAt ?? -Infinity) <= stoppedAt;
      if (reading === HEALTHY || !isOfPause || answer?.state === 'finalized') return reading;
      // Only the controller can bring it up now, and it does that only if the heartbeats rise.
      const isInactive = reading.level === 'ERROR' && answer?.state !== 'unconfigured';
      return isInactive ? PAUSED : warning(reading.reason);
    },
    dueAt: () => nextAskAt,
    values: () => ({ ...(answer && { state: answer.state }) }),
  };
}
