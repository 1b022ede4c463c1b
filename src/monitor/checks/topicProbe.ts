import type { CheckOf } from '../config/index.js';
import {
  error,
  HEALTHY,
  inSeconds,
  late,
  stale,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import { createRateJudge } from './rateJudge.js';
import type { Sample, Senses } from './senses.js';
import { createImpliedLimit, limitOf, silence, urgencyFor } from './silence.js';

/** Silence, rate and stamp age. It decodes no message. */
export function createTopicProbe(config: CheckOf<'topic'>, senses: Senses): Probe {
  const { topic, rate: nominal } = config;
  const period = nominal ? 1000 / nominal : 0;
  const rate = nominal ? createRateJudge(config, nominal) : undefined;
  const maxStampAge = limitOf(config.max_stamp_age);
  const isUnlimited = config.timeout === undefined && !rate;
  /** With nothing else to limit silence, the last stamp goes on ageing. */
  const stampAges = isUnlimited && maxStampAge < Infinity;
  const implied = isUnlimited && !stampAges ? createImpliedLimit() : undefined;
  // A rate is only as fresh as its last message, which a backlog could otherwise hide.
  const timeout = rate && !config.timeout ? rate.silence : limitOf(config.timeout);
  let last: Sample | undefined;
  let stampFault: Reading | undefined;
  let stampedAt = Infinity;

  const isPrecise = rate !== undefined || maxStampAge < Infinity;
  const urgency = isPrecise ? 'each' : urgencyFor(timeout);
  const feed = senses.watch({ ...config, urgency }, (sample) => {
    last = sample;
    rate?.add(sample.takenAt);
    implied?.hear(sample.takenAt);
    if (config.max_stamp_age) stampFault = judgeStamp(sample);
  });

  function judgeStamp(sample: Sample): Reading | undefined {
    const stamp = sample.stamp();
    if (stamp === undefined) {
      return error('cannot_judge', `the messages on ${topic} have no header.stamp`);
    }
    const age = senses.rosTime() - stamp;
    if (stampAges) stampedAt = sample.takenAt - age;
    if (Math.abs(age) <= maxStampAge) return undefined;
    const offBy = `${inSeconds(Math.abs(age))} ${age > 0 ? 'old' : 'in the future'}`;
    const reason = `the stamp on ${topic} is ${offBy} (limit ${inSeconds(maxStampAge)})`;
    return late(error('bad_stamp', reason, offBy));
  }

  function judgeLastStamp(now: number): Reading | undefined {
    if (now - stampedAt <= maxStampAge) return undefined;
    const age = inSeconds(now - stampedAt);
    const reason = `the last stamp on ${topic} is ${age} old (limit ${inSeconds(maxStampAge)})`;
    return late(stale('silent', reason, age));
  }

  const limit = (): number => implied?.of(feed) ?? timeout;

  return {
    patience: Math.max(
      config.timeout ? timeout : 0,
      stampAges ? maxStampAge : 0,
      rate ? rate.window + 2 * period : 0,
    ),
    read(now) {
      const rateReading = rate?.read(now) ?? HEALTHY;
      const silent = silence(topic, feed, last?.at, limit(), now);
      return silent ?? stampFault ?? judgeLastStamp(now) ?? rateReading;
    },
    dueAt: () => Math.min((last?.at ?? Infinity) + timeout, stampedAt + maxStampAge),
    skip: (from, to) => rate?.skip(from, to),
    values: (now) => ({
      ...(last && { age: inSeconds(now - last.at) }),
      ...(rate && { rate: `${(rate.rate(now) ?? 0).toFixed(2)} Hz` }),
    }),
    lastMessage: () => last?.decode(),
    close: () => feed.close(),
  };
}
