import type { CheckOf } from '../config/index.js';
import {
  error,
  HEALTHY,
  inSeconds,
  stale,
  warning,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import { createRateMeter } from './rateMeter.js';
import type { Sample, Senses } from './senses.js';
import { limitOf, silence } from './silence.js';

/** Silence, rate and stamp age. It decodes no message. */
export function createTopicProbe(config: CheckOf<'topic'>, senses: Senses): Probe {
  const { topic, rate: nominal, margin, tolerance = Infinity } = config;
  const period = nominal ? 1000 / nominal : 0;
  const window = config.window ? config.window * 1000 : Math.max(2000, 3 * period);
  const meter = nominal ? createRateMeter(window) : undefined;
  const timeout = limitOf(config.timeout);
  const maxStampAge = limitOf(config.max_stamp_age);
  // A rate is only as fresh as its last message, which a backlog could otherwise hide.
  const limit = nominal && !config.timeout ? Math.max(window, 2 * period) : timeout;
  let last: Sample | undefined;
  let stampFault: Reading | undefined;

  const feed = senses.watch(config, (sample) => {
    last = sample;
    meter?.add(sample.takenAt);
    if (config.max_stamp_age) stampFault = judgeStamp(sample.stamp());
  });

  function judgeStamp(stamp: number | undefined): Reading | undefined {
    if (stamp === undefined) return error(`the messages on ${topic} have no header.stamp`);
    const age = senses.rosTime() - stamp;
    if (Math.abs(age) <= maxStampAge) return undefined;
    const offBy = `${inSeconds(Math.abs(age))} ${age > 0 ? 'old' : 'in the future'}`;
    return error(`the stamp on ${topic} is ${offBy} (limit ${inSeconds(maxStampAge)})`);
  }

  function judgeRate(rate: number | undefined, now: number): Reading {
    if (!nominal) return HEALTHY;
    if (rate === undefined) {
      const hasEnough = meter && meter.count(now) > Math.max(2, (nominal * window) / 1000);
      return hasEnough ? HEALTHY : stale(`the rate of ${topic} is still being measured`);
    }
    const least = nominal * (1 - margin);
    const isTooSlow = rate < least;
    if (!isTooSlow && Math.abs(rate / nominal - 1) <= tolerance) return HEALTHY;
    const measured = `${topic} runs at ${rate.toFixed(2)} Hz`;
    return isTooSlow
      ? error(`${measured} (least ${least.toFixed(2)} Hz)`)
      : warning(`${measured} (nominal ${nominal} Hz)`);
  }

  return {
    patience: Math.max(config.timeout ? timeout : 0, nominal ? window + 2 * period : 0),
    read(now) {
      const rate = meter?.rate(now);
      return silence(topic, feed, last?.at, limit, now) ?? stampFault ?? judgeRate(rate, now);
    },
    values: (now) => ({
      ...(last && { age: inSeconds(now - last.at) }),
      ...(meter && { rate: `${(meter.rate(now) ?? 0).toFixed(2)} Hz` }),
    }),
    lastMessage: () => last?.decode(),
    close: () => feed.close(),
  };
}
