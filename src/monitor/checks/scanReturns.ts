/** The part of a sensor_msgs/LaserScan that says what was seen. */
export interface Scan {
  header: { frame_id: string };
  angle_min: number;
  angle_increment: number;
  ranges: ArrayLike<number> & Iterable<number>;
  range_min: number;
  range_max: number;
}

export const isScan = (message: unknown): message is Scan =>
  ArrayBuffer.isView((message as Partial<Scan>).ranges);

/**
 * The share of its beams that hit something nearer than `within`. Drivers write a miss as infinity,
 * NaN, 0 or the greatest range.
 */
export function shareOfReturns({ ranges, range_min, range_max }: Scan, within = range_max): number {
  let returns = 0;
  for (const range of ranges) if (range > 0 && range >= range_min && range < within) returns++;
  return returns / Math.max(1, ranges.length);
}
