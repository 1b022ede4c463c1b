import type { Point } from '../motion.js';
import { PERSON_TOPIC } from '../rig/happening.js';
import type { Rig, Settings } from '../rig/rig.js';

/** Metres from the robot. */
export const ZONES = { slow: 2.2, hold: 1 };
export const SLOW_SPEED = 0.2;

const zoneRule = (name: string, reaction: keyof typeof ZONES): Settings => ({
  [`rules.${name}.topic`]: PERSON_TOPIC,
  [`rules.${name}.fault_when`]: `msg.data < ${ZONES[reaction]}`,
  [`rules.${name}.reaction`]: reaction,
  [`rules.${name}.clear_time`]: 0.5,
  [`rules.${name}.if_silent`]: 'ok',
});

/** The controller's parameters that make it mind the person. */
export const PERSON_RULES: Settings = {
  ...zoneRule('person_near', 'slow'),
  'rules.person_near.max_linear_speed': SLOW_SPEED,
  'rules.person_near.max_angular_speed': 0.5,
  'rules.person_near.description': 'A person is near',
  ...zoneRule('person_close', 'hold'),
  'rules.person_close.description': 'A person is too close',
};

const STEP_MS = 100;
const FAR = 3;
/** Off the robot's heading, in radians. */
const BEARING = 0.6;
const APPROACH = Array.from({ length: 24 }, (_, step) => FAR - 0.1 * (step + 1));
/** The distance at each step. The wait is short: Nav2's stock trees bear a hold of 5 s at most. */
const WALK = [...APPROACH, ...Array<number>(12).fill(0.6), ...APPROACH.toReversed()];

/** Somebody in the room, and the tracker that tells the robot how near they are. */
export interface Person {
  /** Walks up to the robot, waits and leaves. Does nothing while under way. */
  visit(): void;
  /** Null while nobody is there. */
  position(): Point | null;
}

export function createPerson({ node, sandbox, observer }: Rig): Person {
  const tracker = node.publisher('std_msgs/msg/Float32', PERSON_TOPIC);
  let setOffAt = -Infinity;
  let direction = 0;

  // By the clock, or on a busy machine the wait would outlast what Nav2 bears.
  const distanceNow = (): number | undefined =>
    WALK[Math.floor((performance.now() - setOffAt) / STEP_MS)];

  sandbox.every(STEP_MS, () => tracker.publish({ data: distanceNow() ?? FAR }));

  return {
    visit() {
      if (distanceNow() !== undefined) return;
      setOffAt = performance.now();
      direction = observer.robot().pose.heading + BEARING;
    },
    position() {
      const distance = distanceNow();
      if (distance === undefined) return null;
      const { x, y } = observer.robot().pose;
      return { x: x + distance * Math.cos(direction), y: y + distance * Math.sin(direction) };
    },
  };
}
