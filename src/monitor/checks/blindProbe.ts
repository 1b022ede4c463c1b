import type { CheckOf } from '../config/index.js';
import {
  certainError,
  HEALTHY,
  inSeconds,
  stale,
  standsUntil,
  unjudged,
  warning,
  withoutReaction,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import { createContentProbe, EACH_MESSAGE } from './contentProbe.js';
import { createMappedView, type MappedView } from './mappedView.js';
import { isScan, shareOfReturns, type Scan } from './scanReturns.js';
import type { Senses } from './senses.js';
import { limitOf, urgencyFor } from './silence.js';

/** Driving into open space, things fade at the edge of the range. This many cannot go at once. */
const SURROUNDED = { share: 0.2, ofRange: 0.9 };
const EVIDENCE = 'it sees something';

/** A lidar that publishes, and sees nothing. */
export function createBlindProbe(config: CheckOf<'blind'>, senses: Senses): Probe {
  const { topic } = config;
  /** What explains an empty scan: its last sight of anything, or an operator's word. */
  let lastSight: Scan | 'acknowledged' | undefined;
  let blindSince: number | undefined;
  let view: MappedView | undefined;

  const nearRange = (scan: Scan): number => SURROUNDED.ofRange * scan.range_max;
  const wasSurrounded = (): boolean =>
    typeof lastSight === 'object' &&
    shareOfReturns(lastSight, nearRange(lastSight)) >= SURROUNDED.share;

  function explainBy(sight: typeof lastSight): void {
    view?.close();
    [lastSight, view] = [sight, undefined];
  }

  /** No scan tells open space from a lidar that never worked. Only the map can. */
  function judgeUnproven(scan: Scan, reason: string, measured: string): Reading {
    const hasObstacle = view?.hasObstacle(scan, nearRange(scan));
    if (hasObstacle === false) return warning(`${reason}: the map shows open space`);
    if (hasObstacle) {
      const blind = `${reason}, though the map has obstacles in range, so it is blind`;
      return standsUntil(EVIDENCE, certainError('sensor_blind', blind, measured));
    }
    const unproven = `${reason}, and no map shows it to be in open space`;
    return standsUntil(EVIDENCE, stale('sensor_blind', unproven, measured));
  }

  const source = { ...config, ...EACH_MESSAGE, urgency: urgencyFor(limitOf(config.timeout)) };
  const probe = createContentProbe(source, senses, (scan, at) => {
    if (!isScan(scan)) throw new Error('it is no sensor_msgs/msg/LaserScan');
    const percent = 100 * shareOfReturns(scan);
    if (percent > config.min_returns) {
      explainBy(scan);
      blindSince = undefined;
      return HEALTHY;
    }
    blindSince ??= at;
    if (config.open_space && !lastSight) view ??= createMappedView(senses, scan.header.frame_id);
    if (at - blindSince < config.duration * 1000) {
      const unseen = stale('starting', `${topic} has had no returns yet`);
      return lastSight ? unjudged(HEALTHY) : withoutReaction(unseen);
    }

    const measured = `${Number(percent.toFixed(1))}% of its beams`;
    const reason = `${topic} has had returns on ${measured} for ${inSeconds(at - blindSince)}`;
    const blind = certainError('sensor_blind', `${reason}, so it is blind`, measured);
    if (!config.open_space) return blind;
    if (!lastSight) return judgeUnproven(scan, reason, measured);
    if (wasSurrounded()) return standsUntil(EVIDENCE, blind);
    return warning(`${reason}: open space, or blind`);
  });

  return {
    ...probe,
    isTiming: () => blindSince !== undefined,
    acknowledge() {
      if (blindSince !== undefined && config.open_space) explainBy('acknowledged');
      probe.acknowledge?.();
    },
    close() {
      probe.close?.();
      view?.close();
    },
  };
}
