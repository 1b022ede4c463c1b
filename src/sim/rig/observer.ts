import { WATCH_ROWS } from '../../interlock/policy.js';
import { GOAL_STATUSES, isLive } from '../../ros/goalStatus.js';
import { toMilliseconds } from '../../ros/messages.js';
import { LATCHED, RELIABLE, type MessageInfo, type RosNode } from '../../ros/rosNode.js';
import {
  fromPoseMessage,
  fromTwist,
  isStill,
  ORIGIN,
  STILL,
  type Pose,
  type Velocity,
} from '../motion.js';
import { ACTION_TYPES, type ActionName } from '../nav2/actionTypes.js';
import { SERVER_NODES } from '../nav2/nav2Schema.js';
import { subscribeVelocity } from '../velocityTopic.js';
import {
  FRONT_TOPIC,
  INPUT_TOPICS,
  PERSON_TOPIC,
  select,
  type Change,
  type Happening,
  type HappeningOf,
  type InputTopic,
} from './happening.js';

const MAX_HAPPENINGS = 20_000;
const EVERYTHING = { ...RELIABLE, depth: 100 };
const EVERYTHING_LATCHED = { ...LATCHED, depth: 100 };

type Sent = Pick<MessageInfo, 'sentAt'>;

/** What can be seen of the rig on the wire, with no help from inside the controller. */
export interface Observer {
  /** In order of arrival, which across topics need not be the order of `at`. */
  happenings: readonly Happening[];
  all<Type extends Change['type']>(type: Type, since?: number): HappeningOf<Type>[];
  onHappening(listener: (happening: Happening) => void): void;
  state(): string | undefined;
  permission(): string | undefined;
  /** The status's `blocking_condition`. */
  reason(): string;
  isEscalated(): boolean;
  input(topic: InputTopic): string | boolean | undefined;
  liveGoals(): ActionName[];
  robot(): { pose: Pose; velocity: Velocity };
  lastScanAt(): number;
}

export function createObserver(node: RosNode, stamped: { nav2: boolean; base: boolean }): Observer {
  const happenings: Happening[] = [];
  const listeners: ((happening: Happening) => void)[] = [];
  const latest = new Map<string, Change>();
  let robot = { pose: ORIGIN, velocity: STILL };
  let lastScanAt = 0;

  function note(change: Change, { sentAt }: Sent): void {
    const happening = { ...change, at: sentAt };
    if (happenings.push(happening) > MAX_HAPPENINGS) happenings.splice(0, MAX_HAPPENINGS / 2);
    for (const listener of listeners) listener(happening);
  }

  function noteIfNew(key: string, change: Change, info: Sent): void {
    if (JSON.stringify(latest.get(key)) === JSON.stringify(change)) return;
    latest.set(key, change);
    note(change, info);
  }

  const last = <Type extends Change['type']>(
    type: Type,
    key: string = type,
  ): Extract<Change, { type: Type }> | undefined =>
    latest.get(key) as Extract<Change, { type: Type }> | undefined;

  subscribeVelocity(
    node,
    'cmd_vel_filtered',
    stamped.base,
    (velocity, info) => note({ type: 'base', velocity }, info),
    EVERYTHING,
  );
  subscribeVelocity(
    node,
    'cmd_vel',
    stamped.nav2,
    (velocity, info) => note({ type: 'offered', velocity }, info),
    EVERYTHING,
  );
  node.subscribe(
    'sensor_msgs/msg/LaserScan',
    'scan',
    RELIABLE,
    ({ header }) => (lastScanAt = toMilliseconds(header.stamp)),
  );
  node.subscribe('nav_msgs/msg/Odometry', 'odom', EVERYTHING, ({ header, pose, twist }) => {
    robot = { pose: fromPoseMessage(pose.pose), velocity: fromTwist(twist.twist) };
    noteIfNew(
      'motion',
      { type: 'motion', isMoving: !isStill(robot.velocity) },
      { sentAt: toMilliseconds(header.stamp) },
    );
  });

  for (const topic of INPUT_TOPICS) {
    const type = topic === 'robot_state' ? 'std_msgs/msg/String' : 'std_msgs/msg/Bool';
    node.subscribe(type, topic, EVERYTHING, ({ data }, info) =>
      noteIfNew(topic, { type: 'input', topic, value: data }, info),
    );
  }

  node.subscribe(
    'std_msgs/msg/String',
    'safety_controller/state',
    EVERYTHING_LATCHED,
    ({ data }, info) => noteIfNew('state', { type: 'state', state: data }, info),
  );
  node.subscribe(
    'std_msgs/msg/Bool',
    'safety_controller/escalate',
    EVERYTHING_LATCHED,
    ({ data }, info) => noteIfNew('escalate', { type: 'escalate', isRaised: data }, info),
  );
  node.subscribe(
    'diagnostic_msgs/msg/DiagnosticStatus',
    'safety_controller/status',
    EVERYTHING_LATCHED,
    ({ values }, info) => {
      const valueOf = (name: string): string => values.find(({ key }) => key === name)?.value ?? '';
      noteIfNew('reason', { type: 'reason', text: valueOf('blocking_condition') }, info);
      for (const { name: rule } of Object.values(WATCH_ROWS)) {
        const text = valueOf(rule) === 'good' ? '' : valueOf(rule);
        // Its text changes with its age, so only its start and its end are news.
        if (Boolean(text) !== Boolean(last('finding', rule)?.text))
          noteIfNew(rule, { type: 'finding', rule, text }, info);
      }
    },
  );
  node.subscribe(
    'std_msgs/msg/String',
    'safety_controller/permission',
    EVERYTHING_LATCHED,
    ({ data }, info) => noteIfNew('permission', { type: 'permission', permission: data }, info),
  );
  node.subscribe('std_msgs/msg/Float32', PERSON_TOPIC, EVERYTHING, ({ data }, info) =>
    noteIfNew('person', { type: 'person', distance: data }, info),
  );
  node.subscribe('std_msgs/msg/Float32', FRONT_TOPIC, EVERYTHING, ({ data }, info) =>
    noteIfNew('front', { type: 'front', distance: data }, info),
  );

  for (const name of SERVER_NODES) {
    node.subscribe(
      'lifecycle_msgs/msg/TransitionEvent',
      `${name}/transition_event`,
      EVERYTHING,
      ({ goal_state }, info) => note({ type: 'server', name, state: goal_state.label }, info),
    );
  }

  const busy = new Set<ActionName>();
  for (const action of Object.keys(ACTION_TYPES) as ActionName[]) {
    node.subscribe(
      'action_msgs/msg/GoalStatusArray',
      `${action}/_action/status`,
      EVERYTHING_LATCHED,
      ({ status_list }, info) => {
        busy.delete(action);
        for (const goal of status_list) {
          const id = Buffer.from(Array.from(goal.goal_info.goal_id.uuid)).toString('hex');
          const status = GOAL_STATUSES[goal.status] ?? 'unknown';
          if (isLive(goal.status)) busy.add(action);
          noteIfNew(id, { type: 'goal', action, id, status }, info);
        }
      },
    );
  }

  return {
    happenings,
    all: (type, since) => select(happenings, type, since),
    onHappening: (listener) => void listeners.push(listener),
    state: () => last('state')?.state,
    permission: () => last('permission')?.permission,
    reason: () => last('reason')?.text ?? '',
    isEscalated: () => last('escalate')?.isRaised ?? false,
    input: (topic) => last('input', topic)?.value,
    liveGoals: () => [...busy],
    robot: () => robot,
    lastScanAt: () => lastScanAt,
  };
}
