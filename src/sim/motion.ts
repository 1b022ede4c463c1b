import type { Draft, Pose as PoseMessage, Twist } from '../ros/messages.js';

/** Metres and radians a second. */
export interface Velocity {
  linear: number;
  angular: number;
}

export interface Point {
  x: number;
  y: number;
}

export interface Pose extends Point {
  heading: number;
}

export const STILL: Velocity = { linear: 0, angular: 0 };
export const ORIGIN: Pose = { x: 0, y: 0, heading: 0 };

export const isStill = ({ linear, angular }: Velocity): boolean => linear === 0 && angular === 0;

export const clamp = (value: number, limit: number): number =>
  Math.max(-limit, Math.min(limit, value));

export const wrapAngle = (angle: number): number => Math.atan2(Math.sin(angle), Math.cos(angle));

export const distanceTo = (from: Point, to: Point): number =>
  Math.hypot(to.x - from.x, to.y - from.y);

/** The turn that would face it. */
export const bearingTo = ({ x, y, heading }: Pose, to: Point): number =>
  wrapAngle(Math.atan2(to.y - y, to.x - x) - heading);

export const ahead = (pose: Pose, metres: number): Pose =>
  advance(pose, { linear: metres, angular: 0 }, 1);

/** As near to `target` as the accelerations allow within the time. */
export function approach(
  current: Velocity,
  target: Velocity,
  acceleration: Velocity,
  seconds: number,
): Velocity {
  const along = (axis: keyof Velocity): number => {
    const [gap, reach] = [target[axis] - current[axis], acceleration[axis] * seconds];
    return Math.abs(gap) <= reach ? target[axis] : current[axis] + clamp(gap, reach);
  };
  return { linear: along('linear'), angular: along('angular') };
}

/** Where a differential drive is after moving for a short time. */
export function advance(
  { x, y, heading }: Pose,
  { linear, angular }: Velocity,
  seconds: number,
): Pose {
  const midway = heading + (angular * seconds) / 2;
  return {
    x: x + linear * seconds * Math.cos(midway),
    y: y + linear * seconds * Math.sin(midway),
    heading: wrapAngle(heading + angular * seconds),
  };
}

export const toTwist = ({ linear, angular }: Velocity): Twist => ({
  linear: { x: linear, y: 0, z: 0 },
  angular: { x: 0, y: 0, z: angular },
});

export const fromTwist = ({ linear, angular }: Twist): Velocity => ({
  linear: linear.x,
  angular: angular.z,
});

export const toPoseMessage = ({ x, y, heading }: Pose): PoseMessage => ({
  position: { x, y, z: 0 },
  orientation: { x: 0, y: 0, z: Math.sin(heading / 2), w: Math.cos(heading / 2) },
});

export const fromPoseMessage = ({
  position: { x, y },
  orientation: { z, w },
}: PoseMessage): Pose => ({
  x,
  y,
  heading: 2 * Math.atan2(z, w),
});

/** A geometry_msgs/PoseStamped. */
export interface Waypoint {
  header?: Draft<{ frame_id: string }>;
  pose: PoseMessage;
}

export const toWaypoint = (point: Point | Pose): Waypoint => ({
  header: { frame_id: 'map' },
  pose: toPoseMessage({ heading: 0, ...point }),
});
