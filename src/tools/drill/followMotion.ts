import type { Snapshot } from '../../formats/telemetry.js';
import type { Twist } from '../../ros/messages.js';
import { BEST_EFFORT, type RosNode } from '../../ros/rosNode.js';
import { TWIST_TYPES } from '../../ros/twistCodec.js';
import type { SpeedSample } from '../init/robot.js';
import { WINDOW, type Motion } from './measure.js';

/** Best effort, so that the gate never waits for us. */
const ASIDE = { ...BEST_EFFORT, depth: 100 };
const KEPT_MS = 3 * WINDOW.after;
const KEPT_OFFSETS = 100;

export interface MotionFeed {
  heard: Motion;
  /** On the controller's clock, as is all that is heard. */
  now(): number;
  /** Give it each snapshot, as it arrives. */
  see(snapshot: Snapshot): void;
  followOdometry(topic: string): void;
}

/** Listens to the base's topic and to odometry. This computer's clock need not agree with the robot's. */
export function followMotion(node: RosNode): MotionFeed {
  const heard: Motion = { commands: [], odometry: [] };
  const offsets: number[] = [];
  let isFollowing = false;
  // The snapshot that came fastest tells best.
  const now = (): number => performance.now() + Math.max(...offsets);

  function keep(samples: SpeedSample[], time: number, { linear, angular }: Twist): void {
    const sample = { time, linear: Math.hypot(linear.x, linear.y), angular: Math.abs(angular.z) };
    if (Number.isFinite(sample.linear + sample.angular)) samples.push(sample);
    while (samples[0] && samples[0].time < time - KEPT_MS) samples.shift();
  }

  function followCommands(topic: string): boolean {
    const types: string[] = Object.values(TWIST_TYPES);
    const type = node.graph.publishersOf(topic).find((each) => types.includes(each.type))?.type;
    if (!type) return false;
    node.subscribe(type, topic, ASIDE, (message, { sentAt }) =>
      keep(heard.commands, sentAt || now(), (message.twist ?? message) as Twist),
    );
    return true;
  }

  return {
    heard,
    now,
    see({ time, gate }) {
      if (offsets.push(time - performance.now()) > KEPT_OFFSETS) offsets.shift();
      isFollowing ||= followCommands(gate.outTopic);
    },
    followOdometry(topic) {
      node.subscribe('nav_msgs/msg/Odometry', topic, ASIDE, ({ twist }) =>
        keep(heard.odometry, now(), twist.twist),
      );
    },
  };
}
