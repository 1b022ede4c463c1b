import type { CheckOf } from '../config/index.js';
import { certainError, HEALTHY, inSeconds, warning, type Probe } from '../engine/probe.js';
import { createContentProbe, EACH_MESSAGE } from './contentProbe.js';
import { isScan, shareOfReturns, type Scan } from './scanReturns.js';
import type { Senses } from './senses.js';
import { limitOf, urgencyFor } from './silence.js';

/** Driving into open space, things fade at the edge of the range. This many cannot go at once. */
const SURROUNDED = { share: 0.2, ofRange: 0.9 };

/** A lidar that publishes, and sees nothing. */
export function createBlindProbe(config: CheckOf<'blind'>, senses: Senses): Probe {
  const { topic } = config;
  let lastSight: Scan | undefined;
  let blindSince: number | undefined;

  const wasSurrounded = (): boolean =>
    lastSight !== undefined &&
    shareOfReturns(lastSight, SURROUNDED.ofRange * lastSight.range_max) >= SURROUNDED.share;

  const source = { ...config, ...EACH_MESSAGE, urgency: urgencyFor(limitOf(config.timeout)) };
  const probe = createContentProbe(source, senses, (message, at) => {
    if (!isScan(message)) throw new Error('it is no sensor_msgs/msg/LaserScan');
    const percent = 100 * shareOfReturns(message);
    if (percent > config.min_returns) {
      [lastSight, blindSince] = [message, undefined];
      return HEALTHY;
    }
    blindSince ??= at;
    if (at - blindSince < config.duration * 1000) return HEALTHY;
    const measured = `${Number(percent.toFixed(1))}% of its beams`;
    const reason = `${topic} has had returns on ${measured} for ${inSeconds(at - blindSince)}`;
    if (config.open_space && !wasSurrounded()) return warning(`${reason}: open space, or blind`);
    return certainError('sensor_blind', `${reason}, so it is blind`, measured);
  });
  return { ...probe, isTiming: () => blindSince !== undefined };
}
