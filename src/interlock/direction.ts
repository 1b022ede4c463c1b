import type { Velocity } from './velocity.js';

export const DIRECTIONS = ['forward', 'backward', 'left', 'right', 'turning'] as const;
export type Direction = (typeof DIRECTIONS)[number];

const HAS_MOTION: Record<Direction, (velocity: Velocity) => boolean> = {
  forward: (velocity) => velocity[0] > 0,
  backward: (velocity) => velocity[0] < 0,
  left: (velocity) => velocity[1] > 0,
  right: (velocity) => velocity[1] < 0,
  turning: (velocity) => velocity[5] !== 0,
};

/** Whether it has any motion at all in one of the directions. */
export const movesIn = (directions: readonly Direction[], velocity: Velocity): boolean =>
  directions.some((direction) => HAS_MOTION[direction](velocity));
