import type { CheckOf } from '../config/index.js';
import { certainError, HEALTHY, withoutReaction, type Probe } from '../engine/probe.js';
import type { Sample, Senses } from './senses.js';
import { deafness, limitOf } from './silence.js';

/** Any message is a fault. */
export function createQuietProbe(config: CheckOf<'quiet'>, senses: Senses): Probe {
  const isLasting = config.clear_after === undefined;
  const fault = {
    ...certainError('unwanted_message', `a message came on ${config.topic}`),
    isLasting,
  };
  let last: Sample | undefined;
  let clearsAt = -Infinity;

  const feed = senses.watch(config, (sample) => {
    last = sample;
    clearsAt = sample.takenAt + limitOf(config.clear_after);
  });

  return {
    patience: 0,
    read(now) {
      if (now <= clearsAt) return fault;
      const deaf = deafness(config.topic, feed);
      return deaf ? withoutReaction(deaf) : HEALTHY;
    },
    dueAt: () => clearsAt,
    lastMessage: () => last?.decode(),
    acknowledge() {
      if (isLasting) clearsAt = -Infinity;
    },
    close: () => feed.close(),
  };
}
