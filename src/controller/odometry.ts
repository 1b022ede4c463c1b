import { odometryTopicOf, type ControllerParameters } from '../config/controllerSchema.js';
import type { Traffic } from '../formats/telemetry.js';
import type { Velocity } from '../interlock/velocity.js';
import { BEST_EFFORT, type LazySubscription, type RosNode } from '../ros/rosNode.js';
import { decodeOdometry } from '../ros/twistCodec.js';

const ODOMETRY = 'nav_msgs/msg/Odometry';
/** One tick's worth at 200 Hz. */
const DEPTH = 10;

/** Hands over the measured velocity. */
export function followOdometry(
  node: RosNode,
  parameters: ControllerParameters,
  onVelocity: (measured: Velocity, now: number) => void,
  record: (traffic: Traffic) => void,
): LazySubscription {
  const name = odometryTopicOf(parameters);
  const topic = node.resolve(name);
  return node.subscribeRaw(ODOMETRY, name, { ...BEST_EFFORT, depth: DEPTH }, (bytes) => {
    const measured = decodeOdometry(bytes);
    if (measured) onVelocity(measured, performance.now());
    record({ topic, type: ODOMETRY, bytes });
  });
}
