import { RELIABLE, type MessageInfo, type Qos, type RosNode } from '../ros/rosNode.js';
import { fromTwist, toTwist, type Velocity } from './motion.js';

const TWIST = 'geometry_msgs/msg/Twist';
const STAMPED = 'geometry_msgs/msg/TwistStamped';

// These go through the general codec, so they check the gate's raw one instead of sharing it.

export function publishVelocity(
  node: RosNode,
  topic: string,
  isStamped: boolean,
  qos: Qos = RELIABLE,
): (velocity: Velocity) => void {
  if (!isStamped) {
    const publisher = node.publisher(TWIST, topic, qos);
    return (velocity) => publisher.publish(toTwist(velocity));
  }
  const publisher = node.publisher(STAMPED, topic, qos);
  return (velocity) =>
    publisher.publish({
      header: { stamp: node.now(), frame_id: 'base_link' },
      twist: toTwist(velocity),
    });
}

export function subscribeVelocity(
  node: RosNode,
  topic: string,
  isStamped: boolean,
  onVelocity: (velocity: Velocity, info: MessageInfo) => void,
  qos: Qos = RELIABLE,
): void {
  if (isStamped)
    node.subscribe(STAMPED, topic, qos, ({ twist }, info) => onVelocity(fromTwist(twist), info));
  else node.subscribe(TWIST, topic, qos, (twist, info) => onVelocity(fromTwist(twist), info));
}
