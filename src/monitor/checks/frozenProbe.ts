import { isDeepStrictEqual } from 'node:util';
import { toMilliseconds, type Header, type MessageOf, type Pose } from '../../ros/messages.js';
import type { CheckOf } from '../config/index.js';
import {
  certainError,
  HEALTHY,
  inSeconds,
  standsUntil,
  unjudged,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import { createContentProbe, forEachMessage } from './contentProbe.js';
import type { Judge } from './contentTrack.js';
import { angleBetween, distanceBetween } from './pose.js';
import { isScan, shareOfReturns } from './scanReturns.js';
import type { Sample, Senses } from './senses.js';

const ODOMETRY = 'nav_msgs/msg/Odometry';
/** No sensor sees just the same after the robot has gone this far, or turned this much. */
const MOVED = { metres: 0.2, radians: 0.3 };
const NO_CHANGE_SEEN = unjudged(HEALTHY);

/** What was sensed. A driver that repeats itself still writes new stamps and timings. */
function contentOf(message: unknown): unknown {
  const { ranges, data, ...rest } = message as Record<string, unknown>;
  return ranges ?? data ?? { ...rest, header: undefined };
}

function stampOf(message: unknown): number {
  const { header } = message as { header?: Header };
  return header ? toMilliseconds(header.stamp) : 0;
}

const poseOf = (sample: Sample): Pose => (sample.decode() as MessageOf<typeof ODOMETRY>).pose.pose;

/** A sensor that publishes one reading over and over. */
export function createFrozenProbe(config: CheckOf<'frozen'>, senses: Senses): Probe {
  const { topic, odom_topic, duty_cycle } = config;
  let odometry: Sample | undefined;

  const odometryFeed = odom_topic
    ? senses.watch(
        { topic: odom_topic, message_type: ODOMETRY, urgency: 'none', duty_cycle },
        (it) => {
          odometry = it;
        },
      )
    : undefined;

  function isFarFrom(start: Sample | undefined): boolean {
    if (!start || !odometry) return false;
    const [from, to] = [poseOf(start), poseOf(odometry)];
    return distanceBetween(from, to) > MOVED.metres || angleBetween(from, to) > MOVED.radians;
  }

  function createJudge(): Judge {
    let first: { content: unknown; stamp: number; at: number; odometry?: Sample } | undefined;
    let hasMoved = false;
    let isRepeating = false;

    function read(message: unknown, at: number): Reading {
      const [content, stamp] = [contentOf(message), stampOf(message)];
      isRepeating = isDeepStrictEqual(content, first?.content);
      if (!first || !isRepeating) {
        const reading = first ? HEALTHY : NO_CHANGE_SEEN;
        [first, hasMoved] = [{ content, stamp, at, odometry }, false];
        return reading;
      }
      first.odometry ??= odometry;
      if (at - first.at < config.duration * 1000) return NO_CHANGE_SEEN;
      const length = inSeconds(at - first.at);
      const frozen = (how: string) =>
        certainError(
          'sensor_frozen',
          `${topic} has repeated one reading for ${length}${how}`,
          length,
        );

      if (stamp !== 0 && stamp === first.stamp) return frozen(', stamp and all');
      // Open space looks the same from everywhere.
      if (isScan(message) && shareOfReturns(message) === 0) return NO_CHANGE_SEEN;
      if (!odometryFeed) return frozen('');
      hasMoved ||= isFarFrom(first.odometry);
      if (!hasMoved) return NO_CHANGE_SEEN;
      return standsUntil('the reading changes', frozen(', though the robot has moved'));
    }

    return {
      read,
      isTiming: () => isRepeating,
      acknowledge() {
        if (first) [first.odometry, hasMoved] = [odometry, false];
      },
    };
  }

  const source = { ...config, ...forEachMessage(config.timeout) };
  const probe = createContentProbe(source, senses, createJudge);
  return {
    ...probe,
    close() {
      probe.close?.();
      odometryFeed?.close();
    },
  };
}
