import { messageOf } from '../../config/userError.js';
import type { CheckOf } from '../config/index.js';
import {
  error,
  HEALTHY,
  inSeconds,
  LEVELS,
  stale,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import type { Sample, Senses } from './senses.js';

/** Runs a script or a user's function in the worker process, again and again. */
export function createJobProbe(config: CheckOf<'script' | 'module'>, senses: Senses): Probe {
  const timeout = config.timeout * 1000;
  const what = config.type === 'script' ? config.command[0] : config.path;
  let latest = stale(`${what} has not given a result yet`);
  let startedAt = -Infinity;
  let isRunning = false;
  let last: Sample | undefined;

  const feed =
    config.type === 'module' && config.topic
      ? senses.watch({ ...config, topic: config.topic }, (sample) => (last = sample))
      : undefined;

  async function measure(now: number): Promise<Reading> {
    if (config.type === 'script') {
      await senses.run({ ...config, type: 'command' });
      return HEALTHY;
    }
    const { name, options } = config;
    const input = { options, message: last?.decode(), age: last && (now - last.at) / 1000 };
    return toReading(await senses.run({ ...config, owner: `check ${name}`, input }));
  }

  function toReading(result: unknown): Reading {
    if (typeof result === 'boolean') return result ? HEALTHY : error(`${what} returned false`);
    const given = (result ?? {}) as Partial<Record<keyof Reading, unknown>>;
    const level = LEVELS.find((it) => it === given.level);
    if (!level) return error(`${what} must return a boolean, or a level of ${LEVELS.join(', ')}`);
    return { level, reason: typeof given.reason === 'string' ? given.reason : level };
  }

  return {
    patience: timeout,
    read(now) {
      if (!isRunning && now - startedAt >= config.period * 1000) {
        [isRunning, startedAt] = [true, now];
        void measure(now)
          .catch((cause: unknown) => error(messageOf(cause)))
          .then((reading) => ([isRunning, latest] = [false, reading]));
      }
      // The worker has the same deadline, but the verdict does not depend on the worker.
      const isOverdue = isRunning && now - startedAt > timeout;
      return isOverdue ? error(`${what} did not finish within ${inSeconds(timeout)}`) : latest;
    },
    lastMessage: () => last?.decode(),
    close: () => feed?.close(),
  };
}
