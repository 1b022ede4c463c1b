import type { CheckOf } from '../config/index.js';
import { error, HEALTHY, LEVELS, type Probe, type Reading } from '../engine/probe.js';
import { createPeriodicProbe } from './periodicProbe.js';
import type { Sample, Senses } from './senses.js';

/** Runs a script or a user's function in the worker process, again and again. */
export function createJobProbe(config: CheckOf<'script' | 'module'>, senses: Senses): Probe {
  const what = config.type === 'script' ? String(config.command[0]) : config.path;
  let last: Sample | undefined;

  const feed =
    config.type === 'module' && config.topic
      ? senses.watch(
          { ...config, topic: config.topic, urgency: 'flow' },
          (sample) => (last = sample),
        )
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
    if (typeof result === 'boolean')
      return result ? HEALTHY : error('job_failed', `${what} returned false`);
    const given = (result ?? {}) as Partial<Record<keyof Reading, unknown>>;
    const level = LEVELS.find((it) => it === given.level);
    if (!level)
      return error(
        'job_failed',
        `${what} must return a boolean, or a level of ${LEVELS.join(', ')}`,
      );
    return {
      level,
      code: 'job_failed',
      reason: typeof given.reason === 'string' ? given.reason : level,
    };
  }

  return {
    ...createPeriodicProbe(what, config, measure),
    lastMessage: () => last?.decode(),
    close: () => feed?.close(),
  };
}
