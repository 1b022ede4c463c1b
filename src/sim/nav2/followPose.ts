import { BEST_EFFORT } from '../../ros/rosNode.js';
import { fromPoseMessage, ORIGIN, type Pose } from '../motion.js';
import type { Host } from './host.js';

/** Returns a function that says where odometry last put the robot. */
export function followPose({ node }: Host): () => Pose {
  let pose = ORIGIN;
  node.subscribe(
    'nav_msgs/msg/Odometry',
    'odom',
    { ...BEST_EFFORT, depth: 1 },
    (odometry) => (pose = fromPoseMessage(odometry.pose.pose)),
  );
  return () => pose;
}
