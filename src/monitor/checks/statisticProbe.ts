import { valueOf } from '../config/compileCheck.js';
import type { CheckOf } from '../config/index.js';
import {
  certainError,
  HEALTHY,
  stale,
  withoutReaction,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import { createContentProbe } from './contentProbe.js';
import { followType } from './followType.js';
import type { Senses } from './senses.js';

interface Point {
  at: number;
  value: number;
}

const shown = (value: number): string => String(Number(value.toPrecision(4)));

/** The mean and the standard deviation of a number over the window that ends at each message. */
export function createStatisticProbe(config: CheckOf<'statistic'>, senses: Senses): Probe {
  const { topic, min_mean = -Infinity, max_mean = Infinity, max_spread = Infinity } = config;
  const window = config.window * 1000;
  const types = followType(config, senses);
  const expression = types.typed(valueOf(config));
  const subject = `of ${config.value} on ${topic}`;
  let firstAt: number | undefined;
  let [mean, spread] = [NaN, NaN];

  function judge(points: Point[], message: unknown, at: number): Reading {
    const value = expression().read(message);
    if (!Number.isFinite(value))
      return certainError('bad_value', `the value ${subject} is ${value}`, String(value));
    points.push({ at, value });
    while ((points[0]?.at ?? at) < at - window) points.shift();
    mean = points.reduce((sum, point) => sum + point.value, 0) / points.length;
    const squares = points.reduce((sum, point) => sum + (point.value - mean) ** 2, 0);
    spread = Math.sqrt(squares / points.length);

    firstAt ??= at;
    if (at - firstAt < window)
      return withoutReaction(stale('starting', `the window on ${topic} is still filling`));
    const fault = (what: string, is: number, limit: string) =>
      certainError('bad_value', `the ${what} ${subject} is ${shown(is)} (${limit})`, shown(is));
    if (!(mean >= min_mean)) return fault('mean', mean, `least ${min_mean}`);
    if (!(mean <= max_mean)) return fault('mean', mean, `limit ${max_mean}`);
    return spread <= max_spread ? HEALTHY : fault('spread', spread, `limit ${max_spread}`);
  }

  const probe = createContentProbe(config, types.senses, () => {
    const points: Point[] = [];
    return { read: (message, at) => judge(points, message, at) };
  });

  return {
    ...types.guard(probe),
    patience: probe.patience + window,
    values: () => ({ mean: shown(mean), spread: shown(spread) }),
  };
}
