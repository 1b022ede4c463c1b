/** Linear x, y, z in m/s, then angular x, y, z in rad/s. */
export type Velocity = readonly [number, number, number, number, number, number];

export const ZERO: Velocity = [0, 0, 0, 0, 0, 0];

export const isZero = (velocity: Velocity): boolean => velocity.every((part) => part === 0);

export const linearSpeed = ([x, y, z]: Velocity): number => Math.hypot(x, y, z);

export const angularSpeed = ([, , , x, y, z]: Velocity): number => Math.hypot(x, y, z);

/** The larger of the two speeds: the one that a ramp has to limit. */
export const magnitude = (velocity: Velocity): number =>
  Math.max(linearSpeed(velocity), angularSpeed(velocity));

/** Scales every part alike, which keeps the path's curvature. */
export function scale(velocity: Velocity, factor: number): Velocity {
  return factor <= 0 ? ZERO : (velocity.map((part) => part * factor) as unknown as Velocity);
}
