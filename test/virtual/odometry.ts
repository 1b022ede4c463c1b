import { encodeTwist } from '../../src/ros/twistCodec.js';

/** The CDR of a nav_msgs/Odometry. */
export function odometry(speed, turn = 0) {
  const header = encodeTwist([0, 0, 0, 0, 0, 0], { sec: 0, nanosec: 0, frame: 'odo' }).subarray(
    0,
    20,
  );
  const child = Buffer.from([4, 0, 0, 0, 97, 98, 99, 0]);
  const twist = encodeTwist([speed, 0, 0, 0, 0, turn]).subarray(4);
  return Buffer.concat([header, child, Buffer.alloc(43 * 8), twist, Buffer.alloc(36 * 8)]);
}
