import type { CheckConfig } from '../../monitor/config/index.js';
import type { Check } from '../../monitor/engine/check.js';
import { createGaps, createWorst } from './margins.js';
import type { Player } from './player.js';
import type { Judged } from './result.js';

export interface CheckMeter {
  /** Call it after each step of the engine. */
  see: (isInFault: boolean, now: number) => void;
  sumUp: () => Judged;
}

/** In seconds. */
function silenceLimitOf(config: CheckConfig): number | undefined {
  if (config.type === 'heartbeat') return (config.lease ?? 0) * config.max_missed;
  return 'timeout' in config ? config.timeout : undefined;
}

/** Finds how near a check came to its limits. */
export function measureCheck(check: Check, topic: string, player: Player): CheckMeter {
  const { config } = check;
  const [gaps, age, rate] = [createGaps(), createWorst('age'), createWorst('rate')];
  const leastRate = config.type === 'topic' && config.rate && config.rate * (1 - config.margin);
  const limit = silenceLimitOf(config);
  let faults = 0;
  let wasInFault = false;
  const isAboutEvents = config.type === 'quiet' || config.type === 'action';
  if (config.type !== 'transform' && !isAboutEvents)
    player.listen(topic, () => gaps.hear(player.now()));

  return {
    see(isInFault, now) {
      if (isInFault && !wasInFault) faults++;
      wasInFault = isInFault;
      if (config.type !== 'transform' && !leastRate) return;
      const figure = parseFloat(check.probe?.values?.(now)[leastRate ? 'rate' : 'age'] ?? '');
      // A rate reads 0 until it has been measured.
      if (figure > 0) (leastRate ? rate : age).note(figure, now);
    },
    sumUp: () => ({
      type: 'check',
      name: config.name,
      topic,
      faults,
      margins: [
        ...gaps.against(limit, player.now()),
        ...age.against(limit),
        ...rate.against(Number((leastRate || 0).toFixed(3))),
      ],
    }),
  };
}
