import { ahead, type Pose } from '../motion.js';
import { FRONT_TOPIC } from '../rig/happening.js';
import type { Rig, Settings } from '../rig/rig.js';

/** How far the front field reaches, in metres. */
export const FIELD_LENGTH = 0.5;
/** For docking, and for backing away. */
export const CREEP_SPEED = 0.15;

/** The controller's parameters that keep the robot off what is ahead, except to dock. */
export const DOCK_RULES: Settings = {
  'rules.front_field.topic': FRONT_TOPIC,
  'rules.front_field.fault_when': `msg.data < ${FIELD_LENGTH}`,
  'rules.front_field.description': 'Something is in the front field',
  'rules.front_field.reaction': 'hold',
  'rules.front_field.direction': ['forward'],
  'rules.front_field.muted_by': ['docking'],
  'rules.front_field.clear_time': 0.2,
  'rules.front_field.if_silent': 'ok',
  'rules.docking.reaction': 'slow',
  'rules.docking.max_linear_speed': CREEP_SPEED,
  'rules.docking.max_angular_speed': 0.5,
};

const PERIOD_MS = 50;
const FAR = 3;
/** From a docked robot to the dock's face. */
const GAP = 0.1;
const HALF_WIDTH = 0.4;

/** A charging dock, and the scanner that tells the robot how far ahead it is. */
export interface Dock {
  /** Puts it so far ahead of the robot, and returns where the robot stands when it is docked. */
  placeAhead(metres: number): Pose;
  remove(): void;
  /** Of its face. Null while there is none. */
  pose(): Pose | null;
}

export function createDock({ node, sandbox, observer }: Rig): Dock {
  const scanner = node.publisher('std_msgs/msg/Float32', FRONT_TOPIC);
  let face: Pose | null = null;

  function distance(): number {
    if (!face) return FAR;
    const { x, y, heading } = observer.robot().pose;
    const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
    const along = (face.x - x) * cos + (face.y - y) * sin;
    const across = (face.y - y) * cos - (face.x - x) * sin;
    return along > 0 && Math.abs(across) < HALF_WIDTH ? Math.min(along, FAR) : FAR;
  }

  sandbox.every(PERIOD_MS, () => scanner.publish({ data: distance() }));
  return {
    pose: () => face,
    remove: () => void (face = null),
    placeAhead(metres) {
      face = ahead(observer.robot().pose, metres);
      return ahead(face, -GAP);
    },
  };
}
