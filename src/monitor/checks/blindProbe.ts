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
import { createContentProbe, forEachMessage } from './contentProbe.js';
import type { Judge } from './contentTrack.js';
import { createMappedView, type MappedView } from './mappedView.js';
import { isScan, shareOfReturns, type Scan } from './scanReturns.js';
import type { Senses } from './senses.js';

/** Driving into open space, things fade at the edge of the range. This many cannot go at once. */
const SURROUNDED = { share: 0.2, ofRange: 0.9 };
const EVIDENCE = 'it sees something';

const nearRange = (scan: Scan): number => SURROUNDED.ofRange * scan.range_max;

/** No scan tells open space from a lidar that never worked. Only the map can. */
function judgeUnproven(
  hasObstacle: boolean | undefined,
  reason: string,
  measured: string,
): Reading {
  if (hasObstacle === false) return warning(`${reason}: the map shows open space`);
  if (hasObstacle) {
    const blind = `${reason}, though the map has obstacles in range, so it is blind`;
    return standsUntil(EVIDENCE, certainError('sensor_blind', blind, measured));
  }
  const unproven = `${reason}, and no map shows it to be in open space`;
  return standsUntil(EVIDENCE, stale('sensor_blind', unproven, measured));
}

/** A lidar that publishes, and sees nothing. */
export function createBlindProbe(config: CheckOf<'blind'>, senses: Senses): Probe {
  const { topic } = config;
  /** By frame, for the lidars that have seen nothing yet. */
  const views = new Map<string, MappedView>();

  function viewFrom(frame: string): MappedView {
    const view = views.get(frame) ?? createMappedView(senses, frame);
    views.set(frame, view);
    return view;
  }

  function createJudge(): Judge {
    /** What explains an empty scan: its last sight of anything, or an operator's word. */
    let lastSight: Scan | 'acknowledged' | undefined;
    let blindSince: number | undefined;
    let frame: string | undefined;

    const wasSurrounded = (): boolean =>
      typeof lastSight === 'object' &&
      shareOfReturns(lastSight, nearRange(lastSight)) >= SURROUNDED.share;

    function explainBy(sight: typeof lastSight): void {
      if (frame !== undefined && !lastSight) {
        views.get(frame)?.close();
        views.delete(frame);
      }
      lastSight = sight;
    }

    function read(scan: unknown, at: number): Reading {
      if (!isScan(scan)) throw new Error('it is no sensor_msgs/msg/LaserScan');
      const percent = 100 * shareOfReturns(scan);
      if (percent > config.min_returns) {
        explainBy(scan);
        blindSince = undefined;
        return HEALTHY;
      }
      blindSince ??= at;
      const view = config.open_space && !lastSight && viewFrom((frame ??= scan.header.frame_id));
      if (at - blindSince < config.duration * 1000) {
        const unseen = stale('starting', `${topic} has had no returns yet`);
        return lastSight ? unjudged(HEALTHY) : withoutReaction(unseen);
      }

      const measured = `${Number(percent.toFixed(1))}% of its beams`;
      const reason = `${topic} has had returns on ${measured} for ${inSeconds(at - blindSince)}`;
      const blind = certainError('sensor_blind', `${reason}, so it is blind`, measured);
      if (!config.open_space) return blind;
      if (view) return judgeUnproven(view.hasObstacle(scan, nearRange(scan)), reason, measured);
      if (wasSurrounded()) return standsUntil(EVIDENCE, blind);
      return warning(`${reason}: open space, or blind`);
    }

    return {
      read,
      isTiming: () => blindSince !== undefined,
      acknowledge() {
        if (blindSince !== undefined && config.open_space) explainBy('acknowledged');
      },
    };
  }

  const source = { ...config, ...forEachMessage(config.timeout) };
  const probe = createContentProbe(source, senses, createJudge);
  return {
    ...probe,
    close() {
      probe.close?.();
      for (const view of views.values()) view.close();
    },
  };
}
