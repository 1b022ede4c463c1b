/** Linear x, y, z in m/s, then angular x, y, z in rad/s. */
export type Velocity = readonly [number, number, number, number, number, number];

/** In m/s and rad/s. Infinity is no limit. */
export interface SpeedLimit {
  linear: number;
  angular: number;
}

export const ZERO: Velocity = [0, 0, 0, 0, 0, 0];
export const NO_LIMIT: SpeedLimit = { linear: Infinity, angular: Infinity };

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

export const withTurn = ([x, y, z, roll, pitch]: Velocity, turn: number): Velocity => [
  x,
  y,
  z,
  roll,
  pitch,
  turn,
];

/** From parameters, where 0 is off. */
export const speedLimitOf = (settings: {
  max_linear_speed: number;
  max_angular_speed: number;
}): SpeedLimit => ({
  linear: settings.max_linear_speed || Infinity,
  angular: settings.max_angular_speed || Infinity,
});

export const lowerOf = (a: SpeedLimit, b: SpeedLimit): SpeedLimit => ({
  linear: Math.min(a.linear, b.linear),
  angular: Math.min(a.angular, b.angular),
});

/** Returns the very same velocity if it is within the limit. */
export function limitTo(limit: SpeedLimit, velocity: Velocity): Velocity {
  const share = (speed: number, most: number): number => (speed > most ? most / speed : 1);
  const factor = Math.min(
    share(linearSpeed(velocity), limit.linear),
    share(angularSpeed(velocity), limit.angular),
  );
  // Again, since rounding can leave the result a hair above the limit.
  return factor === 1 ? velocity : limitTo(limit, scale(velocity, Math.min(factor, 1 - 2e-16)));
}
