import type { CheckOf } from '../config/index.js';
import { error, HEALTHY, warning, type Probe } from '../engine/probe.js';
import { createRateMeter } from './rateMeter.js';
import type { Senses } from './senses.js';
import { silence } from './silence.js';

/** Beats received in the window, as a percentage of those that the peer sent. */
export function createLinkProbe(config: CheckOf<'link'>, senses: Senses): Probe {
  const { topic, min_quality, warn_quality } = config;
  const window = config.window * 1000;
  const meter = createRateMeter(window);
  let heardAt: number | undefined;

  // A reliable subscription would have lost beats sent again, and so hide the loss.
  const qos = config.qos ?? { reliability: 'best_effort', durability: 'volatile', depth: 50 };
  const feed = senses.watch({ ...config, qos }, (sample) => {
    heardAt = sample.at;
    meter.add(sample.takenAt);
  });

  const sent = Math.floor(config.rate * config.window);
  const quality = (now: number): number => Math.min(100, (100 * meter.count(now)) / sent);

  return {
    patience: window,
    read(now) {
      const percent = quality(now);
      const silent = silence(topic, feed, heardAt, window, now);
      if (silent) return silent;
      if (percent >= Math.max(min_quality, warn_quality)) return HEALTHY;
      const measured = `${percent.toFixed(0)}%`;
      const reason = `${measured} of the beats on ${topic} arrive`;
      if (percent >= min_quality) return warning(reason);
      return error('poor_link', `${reason} (least ${min_quality}%)`, measured);
    },
    skip: (from, to) => meter.skip(from, to),
    values: (now) => ({ quality: `${quality(now).toFixed(0)}%` }),
    close: () => feed.close(),
  };
}
