import type { Pose } from '../motion.js';

/** The room is an empty square about the origin. Its walls are seen, but stop nothing. */
const HALF_WIDTH = 10;
const CELL = 0.1;
const BEAMS = 180;
const BEAM_ANGLE = (2 * Math.PI) / BEAMS;
const OCCUPIED = 100;

/** A sensor_msgs/LaserScan of the walls, without its header. */
export function scanFrom({
  x,
  y,
  heading,
}: Pose): Record<string, unknown> & { ranges: Float32Array } {
  const toWall = (position: number, direction: number): number =>
    direction === 0 ? Infinity : (Math.sign(direction) * HALF_WIDTH - position) / direction;
  return {
    angle_min: -Math.PI,
    angle_max: Math.PI - BEAM_ANGLE,
    angle_increment: BEAM_ANGLE,
    range_min: 0.1,
    range_max: 3 * HALF_WIDTH,
    ranges: Float32Array.from({ length: BEAMS }, (_, beam) => {
      const angle = heading - Math.PI + beam * BEAM_ANGLE;
      return Math.max(0, Math.min(toWall(x, Math.cos(angle)), toWall(y, Math.sin(angle))));
    }),
  };
}

/** A nav_msgs/OccupancyGrid of the room, without its header. */
export function roomMap(): object {
  const side = Math.round((2 * HALF_WIDTH) / CELL);
  const isEdge = (index: number): boolean => index === 0 || index === side - 1;
  return {
    info: {
      resolution: CELL,
      width: side,
      height: side,
      origin: {
        position: { x: -HALF_WIDTH, y: -HALF_WIDTH, z: 0 },
        orientation: { x: 0, y: 0, z: 0, w: 1 },
      },
    },
    data: Int8Array.from({ length: side * side }, (_, cell) =>
      isEdge(cell % side) || isEdge(Math.floor(cell / side)) ? OCCUPIED : 0,
    ),
  };
}
