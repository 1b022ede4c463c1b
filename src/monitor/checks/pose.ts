import type { Pose, Vector3 } from '../../ros/messages.js';

type Quaternion = Pose['orientation'];

export const IDENTITY: Pose = {
  position: { x: 0, y: 0, z: 0 },
  orientation: { x: 0, y: 0, z: 0, w: 1 },
};

const multiply = (a: Quaternion, b: Quaternion): Quaternion => ({
  x: a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
  y: a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
  z: a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
  w: a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
});

const conjugate = ({ x, y, z, w }: Quaternion): Quaternion => ({ x: -x, y: -y, z: -z, w });

const rotate = (by: Quaternion, { x, y, z }: Vector3): Vector3 =>
  multiply(multiply(by, { x, y, z, w: 0 }), conjugate(by));

/** Where `inner`, which is given in the frame at `outer`, lies in the frame around both. */
export function compose(outer: Pose, inner: Pose): Pose {
  const { x, y, z } = rotate(outer.orientation, inner.position);
  const from = outer.position;
  return {
    position: { x: from.x + x, y: from.y + y, z: from.z + z },
    orientation: multiply(outer.orientation, inner.orientation),
  };
}

export function invert(pose: Pose): Pose {
  const orientation = conjugate(pose.orientation);
  const { x, y, z } = rotate(orientation, pose.position);
  return { position: { x: -x, y: -y, z: -z }, orientation };
}

export const distanceBetween = ({ position: a }: Pose, { position: b }: Pose): number =>
  Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);

/** In radians, from 0 to pi. */
export function angleBetween(a: Pose, b: Pose): number {
  const { x, y, z, w } = multiply(conjugate(a.orientation), b.orientation);
  return 2 * Math.atan2(Math.hypot(x, y, z), Math.abs(w));
}
