import { hasInterfaces } from '../../ros/hasInterfaces.js';
import { LATCHED, type RosNode } from '../../ros/rosNode.js';
import { ORIGIN, toPoseMessage, type Pose } from '../motion.js';
import { roomMap } from './room.js';

const TF = 'tf2_msgs/msg/TFMessage';

/** Publishes what real Nav2 needs to place the robot. Returns the function that moves it. */
export function publishFrames(node: RosNode, withMap: boolean): (pose: Pose) => void {
  function link(frame_id: string, child_frame_id: string, pose = ORIGIN): object {
    const { position: translation, orientation: rotation } = toPoseMessage(pose);
    return {
      header: { stamp: node.now(), frame_id },
      child_frame_id,
      transform: { translation, rotation },
    };
  }

  if (!hasInterfaces('tf2_msgs')) {
    node.log.info('no frames and no map: tf2_msgs is not installed. Only real Nav2 needs them');
    return () => {};
  }

  // Relative names, as Nav2's launch files remap them.
  const moving = node.publisher(TF, 'tf');
  const fixed = [link('base_footprint', 'base_link'), link('base_link', 'base_scan')];
  node
    .publisher(TF, 'tf_static', LATCHED)
    .publish({ transforms: withMap ? [link('map', 'odom'), ...fixed] : fixed });
  if (withMap) {
    const header = { stamp: node.now(), frame_id: 'map' };
    node.publisher('nav_msgs/msg/OccupancyGrid', 'map', LATCHED).publish({ header, ...roomMap() });
  }
  return (pose) => moving.publish({ transforms: [link('odom', 'base_footprint', pose)] });
}
