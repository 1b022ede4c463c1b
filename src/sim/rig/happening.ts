import type { GoalStatus } from '../../ros/goalStatus.js';
import type { ActionName } from '../nav2/actionTypes.js';
import type { ServerName } from '../nav2/nav2Schema.js';
import { isStill, type Velocity } from '../motion.js';

/** The controller's inputs in the rig, each with its healthy value. */
export const HEALTHY_INPUTS = {
  robot_state: 'active',
  autonomous_mode: true,
  'safety/heartbeat': true,
  'warning/heartbeat': true,
  estop: false,
};

/** How far the nearest person is, as a std_msgs/Float32 in metres. */
export const PERSON_TOPIC = 'person_distance';

/** How far ahead the nearest thing is, likewise. */
export const FRONT_TOPIC = 'front_distance';

export type InputTopic = keyof typeof HEALTHY_INPUTS;

export const INPUT_TOPICS = Object.keys(HEALTHY_INPUTS) as InputTopic[];

export type Change =
  | { type: 'input'; topic: InputTopic; value: string | boolean }
  /** Every command that the base gets, and every one that Nav2 offers the gate. */
  | { type: 'base'; velocity: Velocity }
  | { type: 'offered'; velocity: Velocity }
  /** By odometry. */
  | { type: 'motion'; isMoving: boolean }
  | { type: 'state'; state: string }
  | { type: 'permission'; permission: string }
  | { type: 'reason'; text: string }
  /** What one of the controller's checks of Nav2 and the base finds. Empty once that is over. */
  | { type: 'finding'; rule: string; text: string }
  | { type: 'person'; distance: number }
  | { type: 'front'; distance: number }
  | { type: 'escalate'; isRaised: boolean }
  | { type: 'goal'; action: ActionName; id: string; status: GoalStatus }
  | { type: 'server'; name: ServerName; state: string };

/** `at` is when DDS took the message from its sender (for odometry, its stamp), in wall-clock milliseconds. */
export type Happening = Change & { at: number };

export type HappeningOf<Type extends Change['type']> = Extract<Happening, { type: Type }>;

/** Those of one type, from a time on. */
export function select<Type extends Change['type']>(
  happenings: readonly Happening[],
  type: Type,
  since = 0,
): HappeningOf<Type>[] {
  return happenings.filter(
    (each): each is HappeningOf<Type> => each.type === type && each.at >= since,
  );
}

export const isMotion = ({ velocity }: { velocity: Velocity }): boolean => !isStill(velocity);

export const isFault = ({ topic, value }: HappeningOf<'input'>): boolean =>
  value !== HEALTHY_INPUTS[topic];

/** One line of text. */
export function describeHappening(happening: Change): string {
  switch (happening.type) {
    case 'input':
      return `${happening.topic} is ${happening.value}`;
    case 'base':
    case 'offered': {
      const { linear, angular } = happening.velocity;
      return `${happening.type === 'base' ? 'the base gets' : 'Nav2 offers'} ${linear.toFixed(2)} m/s, ${angular.toFixed(2)} rad/s`;
    }
    case 'motion':
      return happening.isMoving ? 'the robot moves' : 'the robot is at rest';
    case 'state':
      return `the controller is ${happening.state}`;
    case 'permission':
      return `the permission is ${happening.permission}`;
    case 'finding':
      return `${happening.rule}: ${happening.text || 'over'}`;
    case 'person':
      return `a person is ${happening.distance.toFixed(1)} m away`;
    case 'front':
      return `something is ${happening.distance.toFixed(1)} m ahead`;
    case 'reason':
      return `blocked by: ${happening.text || 'nothing'}`;
    case 'escalate':
      return `escalate is ${happening.isRaised}`;
    case 'goal':
      return `${happening.action} is ${happening.status}`;
    case 'server':
      return `${happening.name} is ${happening.state}`;
  }
}
