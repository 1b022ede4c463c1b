import { CdrReader } from '@foxglove/cdr';
import { fromPoseMessage, fromTwist, type Pose, type Velocity } from './motion.js';

// Read from the bytes, because rclnodejs's decoder makes a busy listener fall behind these topics.

const COVARIANCE_LENGTH = 36;

const readTime = (reader: CdrReader): number => reader.int32() * 1000 + reader.uint32() / 1e6;

/** The stamp of any message that starts with a header, in milliseconds. */
export const readStamp = (bytes: Buffer): number => readTime(new CdrReader(bytes));

/** A nav_msgs/Odometry. */
export function readOdometry(bytes: Buffer): { at: number; pose: Pose; velocity: Velocity } {
  const reader = new CdrReader(bytes);
  const vector = (): { x: number; y: number; z: number } => ({
    x: reader.float64(),
    y: reader.float64(),
    z: reader.float64(),
  });
  const at = readTime(reader);
  reader.string(); // frame_id
  reader.string(); // child_frame_id
  const pose = fromPoseMessage({
    position: vector(),
    orientation: { ...vector(), w: reader.float64() },
  });
  reader.float64Array(COVARIANCE_LENGTH);
  return { at, pose, velocity: fromTwist({ linear: vector(), angular: vector() }) };
}
