import { hasInterfaces } from '../../ros/hasInterfaces.js';
import { LATCHED, type RosNode } from '../../ros/rosNode.js';
import { ORIGIN, toPoseMessage, type Pose } from '../motion.js';
import { roomMap } from './room.js';

const TF = 'tf2_msgs/msg/TFMessage';

/** As AMCL does, localisation dates its transform ahead, so that it holds until the next scan. */
const AHEAD_SECONDS = 1;

export interface Frames {
  /** Sends odom -> base_footprint. */
  move(pose: Pose): void;
  /** Sends map -> odom, if this robot stands in for localisation. */
  localise(): void;
}

/** Publishes what Nav2 needs to place the robot. */
export function publishFrames(node: RosNode, withMap: boolean): Frames {
  function link(frame_id: string, child_frame_id: string, pose = ORIGIN, ahead = 0): object {
    const { position: translation, orientation: rotation } = toPoseMessage(pose);
    const { sec, nanosec } = node.now();
    return {
      header: { stamp: { sec: sec + ahead, nanosec }, frame_id },
      child_frame_id,
      transform: { translation, rotation },
    };
  }

  if (!hasInterfaces('tf2_msgs')) {
    node.log.info('no frames and no map: tf2_msgs is not installed');
    return { move() {}, localise() {} };
  }

  // Relative names, as Nav2's launch files remap them.
  const moving = node.publisher(TF, 'tf');
  const fixed = [link('base_footprint', 'base_link'), link('base_link', 'base_scan')];
  node.publisher(TF, 'tf_static', LATCHED).publish({ transforms: fixed });
  if (withMap) {
    const header = { stamp: node.now(), frame_id: 'map' };
    node.publisher('nav_msgs/msg/OccupancyGrid', 'map', LATCHED).publish({ header, ...roomMap() });
  }
  return {
    move: (pose) => moving.publish({ transforms: [link('odom', 'base_footprint', pose)] }),
    localise() {
      if (withMap) moving.publish({ transforms: [link('map', 'odom', ORIGIN, AHEAD_SECONDS)] });
    },
  };
}
