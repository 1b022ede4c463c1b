import { parameter, useSimTime, type Parameter, type ValuesOf } from './parameter.js';

const { bool, choice, double, integer, name, names, string, strings } = parameter;

/** Said either way, it wins over a preset, which makes the input optional. */
const requirement = (input: string, description: string) => ({
  ...bool(true, description),
  overrules: { key: `rules.${input}.if_silent`, value: 'optional' },
});

const TWIST_CHOICES = ['auto', 'twist', 'twist_stamped'] as const;
const budget = (value: number, what: string): ReturnType<typeof double> =>
  double(value, `Seconds ${what}. A slower one is reported.`, { min: 0.001, live: 'any' });

const condition = (description: string): Parameter<string> => ({
  ...string('', description),
  holds: 'expression',
});

const speed = (description: string): Parameter<number | string> => ({
  ...double(0, description, { max: 1000 }),
  holds: 'expression',
});

const topSpeed = (description: string): Parameter<number> => ({
  ...double(0, description, { max: 1000, live: 'capped' }),
  liveOnlyWith: 'enable_cmd_vel_filter',
});

/** The keys of one rule. */
export const ruleSchema = {
  topic: name('', 'Any topic of small messages. Rules may share one.'),
  message_type: string('', 'Such as sensor_msgs/msg/BatteryState. Empty takes it from the graph.'),
  healthy_while: condition(
    'An expression on msg. An error in it, or a NaN that decides it, is a fault.',
  ),
  fault_when: condition('The same, the other way round. Give one of the two.'),
  clears_when: condition('What must hold, beyond health, before the fault ends.'),
  tolerate: double(
    0,
    'Seconds that a bad value must last. Good time takes back bad time at a quarter of the rate, so flapping still trips. Not for silence or errors.',
  ),
  per: condition(
    "An expression that names a message's source, such as msg.header.frame_id; None skips the message. Empty is its publisher. Each source has its own value and age.",
  ),
  min_sources: integer(1, 'So many sources must be fresh.', { min: 1, max: 64 }),
  timeout: double(1.5, 'Age limit, in seconds. At 0 a value stands while its publisher lives.'),
  if_silent: choice(
    ['stale', 'ok', 'optional'],
    'With ok, never heard or silent is fine. With optional, it is fine until it has a publisher. Silence never clears a fault.',
  ),
  reaction: choice(['stop', 'hold', 'slow', 'report'], 'To a bad value, and to silence.'),
  latch: bool(false, 'The fault stays until the reset service is called.'),
  clear_time: double(1, 'Seconds of unbroken health that end a slow or a hold.'),
  max_linear_speed: speed(
    'For slow, and for a hold with a direction, in m/s. 0 is no limit, or 0.3 for such a hold. For slow it may be an expression on msg.',
  ),
  max_angular_speed: speed('The same in rad/s, with 0.5 for such a hold.'),
  direction: {
    ...strings([], 'A hold bars only these, and a slow limits only these. Empty is all.'),
    choices: ['forward', 'backward', 'left', 'right', 'turning', 'all'],
    takesOne: true,
  },
  muted_by: {
    ...strings(
      [],
      'Slow rules. This rule does not apply while one of them is in fault on a fresh value.',
    ),
    takesOne: true,
  },
  allows_manual: bool(false, 'Whether manual commands still pass during its hold or stop.'),
  description: string('', 'What an operator is told of a bad value.'),
};
export type RuleSettings = ValuesOf<typeof ruleSchema>;

/** The controller's parameters by heading. The example file and the docs are generated from this. */
export const controllerParameterGroups = {
  Inputs: {
    robot_state_topic: name('robot_state', 'The state of the robot (std_msgs/String).'),
    autonomous_mode_topic: name(
      'autonomous_mode',
      'True in autonomous mode, false in manual mode (std_msgs/Bool).',
    ),
    safety_heartbeat_topic: name(
      'safety/heartbeat',
      'True while it is safe to move at all (std_msgs/Bool).',
    ),
    warning_heartbeat_topic: name(
      'warning/heartbeat',
      'True while it is safe to move autonomously (std_msgs/Bool).',
    ),
    expected_active_state: string('active', 'The robot state that allows motion.'),
    require_robot_state: requirement(
      'robot_state',
      'False leaves the robot state out of the rule.',
    ),
    require_autonomous_mode: requirement(
      'autonomous_mode',
      'False leaves the mode out of the rule.',
    ),
    require_safety_heartbeat: requirement(
      'safety_heartbeat',
      'False leaves the safety heartbeat out of the rule.',
    ),
    require_warning_heartbeat: requirement(
      'warning_heartbeat',
      'False leaves the warning heartbeat out of the rule.',
    ),
    update_timeout: double(
      1.5,
      'Age limit of state and mode, in seconds; 1.0 flickers with a 1 Hz publisher. 0 suits a latched publisher that sends on change only, which must then stay in the graph.',
      { live: 'lower' },
    ),
    heartbeat_timeout: double(1.5, 'Age limit of the heartbeats, in seconds.', {
      min: 0.01,
      live: 'lower',
    }),
    estop_topics: names(
      [],
      'More std_msgs/Bool inputs, where true means stop. One that is unheard or stale means stop too.',
    ),
    estop_timeout: double(
      -1,
      'Age limit of the e-stops, in seconds. Below 0 follows heartbeat_timeout; 0 suits a latched publisher, as for update_timeout.',
      { min: -1 },
    ),
  },
  Rules: Object.fromEntries(
    Object.entries(ruleSchema).map(([key, spec]) => [`rules.*.${key}`, spec]),
  ) as Record<`rules.*.${keyof RuleSettings}`, Parameter>,
  'Slow and hold': {
    slow_deceleration: double(
      1,
      'How hard the gate brakes to a speed limit, in m/s^2 and rad/s^2. It brakes harder where that would outlast 80% of rest_budget.',
      { min: 0.01, max: 1000 },
    ),
    resume_acceleration: double(0.5, 'The ramp after a slow or a hold, in m/s^2 and rad/s^2.', {
      min: 0.01,
      max: 1000,
    }),
    max_blind_hold: double(
      5,
      "A hold becomes a stop when Nav2 has pushed against it for this many seconds with no progress. Keep it under the progress checker's movement_time_allowance.",
      { min: 0.1, live: 'lower' },
    ),
    max_hold: double(300, "A rule's hold becomes a stop after this many seconds. 0 is no limit.", {
      max: 1_000_000,
    }),
  },
  Release: {
    recovery_hold: double(0.5, 'Seconds of unbroken health before Nav2 is activated.'),
    max_recovery_hold: double(8, 'The hold doubles up to this many seconds while an input flaps.'),
    settle_time: double(
      0.3,
      'The gate opens once its input has been zero or silent for this many seconds. 0 is off.',
    ),
    latch_on: strings(
      [],
      'Inputs whose fault needs the reset service: robot_state, autonomous_mode, safety_heartbeat, warning_heartbeat, an e-stop topic, or estop for all of those topics.',
    ),
    latch_file: string(
      '',
      'Where latches and standing faults outlive a restart. Empty is a file under ROS_HOME, one for each domain and namespace.',
    ),
  },
  'Velocity gate': {
    enforce: bool(
      true,
      'False judges, logs and records, but sends no velocity, cancel, lifecycle request, lock or escalation. It protects nothing then, and is no replica.',
    ),
    enable_cmd_vel_filter: bool(
      true,
      'False publishes no velocity at all; only cancelling and deactivating then stop the robot.',
    ),
    cmd_vel_in_topic: name('cmd_vel', "Nav2's commands."),
    cmd_vel_out_topic: name('cmd_vel_filtered', 'What the base listens to.'),
    cmd_vel_in_type: choice(TWIST_CHOICES, 'auto follows the publishers.'),
    cmd_vel_out_type: choice(TWIST_CHOICES, 'auto follows the subscribers, else the input.'),
    base_frame: string(
      'base_link',
      'The frame of stamped output, until a stamped command gives one.',
    ),
    cmd_vel_timeout: double(
      0.5,
      'Zero is sent when the input stays silent this many seconds after a non-zero command.',
      { min: 0.01, live: 'lower' },
    ),
    max_linear_speed: topSpeed('No command passes faster than this many m/s. 0 is off.'),
    max_angular_speed: topSpeed('The same in rad/s.'),
    angular_is_steering_angle: bool(
      false,
      'For a car-like base that reads angular.z so. Limits and ramps then leave it alone.',
    ),
    cmd_vel_max_age: double(
      0,
      'A stamped command that is older than this many seconds is not passed. Clocks need not agree, and a zero stamp passes. 0 is off.',
    ),
    manual_cmd_vel_max_age: double(1, 'The same for manual commands.'),
    stop_pub_timeout: double(
      2,
      'Zeros repeat at 20 Hz for this many seconds after closing; then each blocked command gives one, so that teleop through a mux works. 0 is for ever.',
      { live: 'any' },
    ),
    stop_deceleration: double(
      0,
      'Braking ramp, in m/s^2 and rad/s^2, for faults of state, mode and warning heartbeat only. It keeps the curvature, ignores new commands and ends within 80% of rest_budget. 0 is off.',
      { max: 1000 },
    ),
    release_acceleration: double(
      0,
      'Ramp for the first motion after the gate opens, in m/s^2 and rad/s^2. 0 is off.',
      { max: 1000 },
    ),
    manual_cmd_vel_topic: name(
      '',
      'Commands that pass in manual mode, while every hold or stop in force allows_manual.',
    ),
  },
  Nav2: {
    lifecycle_mode: choice(
      ['auto', 'direct', 'manager', 'none'],
      "manager: PAUSE and RESUME. direct: ChangeState on each server, which needs the manager's bond_timeout at 0. auto: manager where a bonded one owns the servers, else direct. none: gate and cancel only.",
    ),
    lifecycle_manager: name(
      'lifecycle_manager_navigation',
      'The manager of the navigation servers. In auto mode others in its namespace are found too.',
    ),
    managed_nodes: names(
      ['controller_server', 'planner_server', 'bt_navigator'],
      'The servers for direct mode, in activation order.',
    ),
    nav2_controller_node: name('controller_server', 'Renames controller_server in managed_nodes.'),
    nav2_planner_node: name('planner_server', 'Renames planner_server in managed_nodes.'),
    nav2_bt_navigator_node: name('bt_navigator', 'Renames bt_navigator in managed_nodes.'),
    cancel_actions: names(
      [
        'follow_waypoints',
        'follow_gps_waypoints',
        'dock_robot',
        'undock_robot',
        'follow_object',
        'navigate_to_pose',
        'navigate_through_poses',
        'follow_path',
        'spin',
        'backup',
        'drive_on_heading',
        'assisted_teleop',
        'wait',
        'compute_and_track_route',
      ],
      "Actions whose goals are cancelled. Your own go first, then Nav2's routes and docking, its navigators, and its controller and behaviors. Absent ones cost no time.",
    ),
    nav2_stop_timeout: double(
      5,
      'A stop raises escalate when a goal is still live, or no further server has gone down, after this many seconds.',
      { min: 0.1, live: 'lower' },
    ),
    controller_server_timeout: double(
      0.4,
      'The robot holds while controller_server leaves get_state unanswered for this many seconds. 0 is off; 3.5 s of silence are always a stop, unless a simulator is paused.',
      { max: 3.5 },
    ),
    server_timeout: double(0.8, 'The same for every other server.', { max: 3.5 }),
  },
  Escalation: {
    escalate_service: name(
      '',
      "A service to call when escalate rises, such as the base's e-stop. It is retried until it succeeds.",
    ),
    escalate_service_type: string(
      '',
      'Such as std_srvs/srv/Trigger. Empty takes it from the graph.',
    ),
    escalate_takes_any_reply: bool(
      false,
      'For a service that answers success: false only when the e-stop is set already.',
    ),
    escalate_request: {
      ...string(
        '',
        'The fields of the request, such as {data: true}. A type that has fields needs them.',
      ),
      holds: 'fields' as const,
    },
  },
  'Rest check': {
    odom_topic: name(
      '',
      'nav_msgs/Odometry that confirms the robot came to rest. Motion after rest_budget raises escalate. While it is empty, runaway and not_following read odom.',
    ),
    rest_linear_speed: double(0.02, 'At or below this many m/s the robot is at rest.', { max: 10 }),
    rest_angular_speed: double(0.05, 'The same in rad/s.', { max: 10 }),
  },
  'Freezes and replicas': {
    priority: integer(
      0,
      'The live replica with the highest one leads, from when the robot is idle or stopped.',
      {
        min: -1_000_000,
        max: 1_000_000,
      },
    ),
    stall_timeout: double(
      0.5,
      'A freeze of the leader this many seconds long is a full stop, and a standby takes over. After any freeze, queued commands are dropped.',
      { min: 0.1, max: 60 },
    ),
    peer_timeout: double(
      0.15,
      'A standby sends zero when the leader has been silent for this many seconds.',
      {
        min: 0.1,
        max: 60,
      },
    ),
  },
  Budgets: {
    zero_budget: budget(0.05, 'from the trigger to zero velocity'),
    reaction_time_threshold: budget(0.1, 'from the trigger to the published state change'),
    cancel_budget: budget(0.2, 'from the trigger until Nav2 accepts the cancel'),
    rest_budget: double(
      0.5,
      'Seconds from the trigger until the robot is at rest. It also bounds the braking ramp.',
      { min: 0.001, live: 'lower' },
    ),
    recovery_budget: budget(15, 'from healthy inputs to an open gate'),
  },
  Incidents: {
    incident_dir: string('', 'Gets one MCAP file for each stop. Empty is a folder under ROS_HOME.'),
    incident_max_files: integer(
      200,
      'The oldest files go when there are more. 0 turns recording off.',
      { max: 1_000_000 },
    ),
    incident_max_megabytes: double(200, 'The oldest files go when together they are larger.', {
      min: 0.01,
      max: 1_000_000,
    }),
  },
  Time: { use_sim_time: useSimTime },
};

type Groups = typeof controllerParameterGroups;
type Merged<Union> = (Union extends unknown ? (group: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;

export const controllerSchema = Object.assign(
  {},
  ...Object.values(controllerParameterGroups),
) as Merged<Groups[keyof Groups]>;

export type ControllerParameters = ValuesOf<typeof controllerSchema>;

/** Whether the base gets its commands from the gate. Otherwise nothing is sent, and they are only watched. */
export const isGateInLine = (parameters: ControllerParameters): boolean =>
  parameters.enforce && parameters.enable_cmd_vel_filter;

/** Without `odom_topic`, odometry is read where Nav2 reads it by default. */
export const odometryTopicOf = ({
  odom_topic,
}: Partial<Pick<ControllerParameters, 'odom_topic'>>): string => odom_topic || 'odom';
