import type { ControllerParameters, RuleSettings } from '../config/controllerSchema.js';
import { HARD_STOP, type Restraint, type Rule, type TopicRule } from './rule.js';

// The built-in rows of the table. No other file knows a rule by its name.

/** A row in the words of a parameter file, with the traits that only a built-in one has. */
export interface Row
  extends
    Partial<RuleSettings>,
    Partial<
      Pick<
        TopicRule,
        | 'label'
        | 'remedy'
        | 'endsWithPublisher'
        | 'countsEachPublisher'
        | 'isModeSwitch'
        | 'isHeartbeat'
      >
    > {
  name: string;
  /** The parameters that give this row's topic, condition and timeout, and that switch it on. */
  setBy?: Partial<Record<keyof RuleSettings | 'use', keyof ControllerParameters>>;
  /** The one healthy value of a std_msgs Bool or String. */
  wanted?: string | boolean;
  allowsRamp?: boolean;
  /** Its evidence comes only while the robot drives, so a hold or a stop for it is latched. */
  needsMotion?: boolean;
  /** It is in the table only if a file gives it a key. */
  isOptIn?: boolean;
  holdLimits?: Restraint['holdLimits'];
  /** Its fault is somebody's decision, or a mere warning, so /diagnostics shows no error. */
  severity?: 'ok' | 'warn';
}

/** A file has no key for it, so a user says by its name that an input is a heartbeat. */
const isNamedHeartbeat = (name: string): boolean => name.endsWith('heartbeat');

/** A rule that a file adds. */
export const userRow = (name: string): Row => ({
  name,
  countsEachPublisher: true,
  isHeartbeat: isNamedHeartbeat(name),
});

/** The rows that judge a topic. */
export const inputRows = (parameters: ControllerParameters): Row[] => [
  {
    name: 'robot_state',
    wanted: parameters.expected_active_state,
    setBy: {
      use: 'require_robot_state',
      topic: 'robot_state_topic',
      timeout: 'update_timeout',
      healthy_while: 'expected_active_state',
    },
    allowsRamp: true,
    severity: 'ok',
  },
  {
    name: 'autonomous_mode',
    wanted: true,
    setBy: {
      use: 'require_autonomous_mode',
      topic: 'autonomous_mode_topic',
      timeout: 'update_timeout',
    },
    allowsRamp: true,
    allows_manual: true,
    isModeSwitch: true,
    severity: 'ok',
  },
  {
    name: 'safety_heartbeat',
    wanted: true,
    isHeartbeat: true,
    setBy: {
      use: 'require_safety_heartbeat',
      topic: 'safety_heartbeat_topic',
      timeout: 'heartbeat_timeout',
    },
  },
  {
    name: 'warning_heartbeat',
    wanted: true,
    isHeartbeat: true,
    setBy: {
      use: 'require_warning_heartbeat',
      topic: 'warning_heartbeat_topic',
      timeout: 'heartbeat_timeout',
    },
    allowsRamp: true,
    allows_manual: true,
    severity: 'warn',
  },
  ...parameters.estop_topics.map((topic): Row => ({
    name: `estop:${topic}`,
    label: `the e-stop on ${topic}`,
    topic,
    wanted: false,
    setBy: { timeout: parameters.estop_timeout < 0 ? 'heartbeat_timeout' : 'estop_timeout' },
    countsEachPublisher: true,
    isHeartbeat: isNamedHeartbeat(topic),
    severity: 'warn',
  })),
  // Our monitor says so while it sees. A stall of it, or a late sensor, is a hold until a heartbeat falls.
  {
    name: 'monitor_watching',
    topic: 'safety/watching',
    wanted: true,
    timeout: 0.35,
    if_silent: 'optional',
    endsWithPublisher: true,
    reaction: 'hold',
    clear_time: 0.2,
    holdLimits: ['pushing', 'duration'],
    severity: 'warn',
  },
];

/** The rows that watch what Nav2 and the base do; see checks/. A file can change their reaction. */
export const WATCH_ROWS = {
  runaway: {
    name: 'runaway',
    reaction: 'report',
    remedy: 'the base to follow its commands',
    needsMotion: true,
  },
  notFollowing: {
    name: 'not_following',
    reaction: 'report',
    remedy: 'the base to follow its commands',
    needsMotion: true,
  },
  orphanGoal: { name: 'orphan_goal', reaction: 'report', remedy: 'the follow_path goal to end' },
  docking: {
    name: 'docking',
    reaction: 'report',
    remedy: 'the docking to end',
    clear_time: 0,
    isOptIn: true,
  },
} satisfies Record<string, Row>;

const RECOVERY = 'a full stop and a normal recovery';
const stop = (name: string, remedy: string, more: Partial<Restraint> = {}): Rule => ({
  name,
  remedy,
  restraint: { ...HARD_STOP, ...more },
});
const hold = (name: string, remedy: string, more: Partial<Restraint>): Rule =>
  stop(name, remedy, { reaction: 'hold', ...more });

const operatorHold = hold('operator_hold', 'a call of safety_controller/resume', {
  holdLimits: ['pushing', 'manoeuvre'],
  allowsManual: true,
});

/** The controller's checks on itself, which no file can change. */
export const OWN_RULES = {
  frozen: stop('controller', RECOVERY),
  thawing: hold('controller', 'the messages that came meanwhile to be read', {
    holdLimits: ['pushing'],
  }),
  exit: stop('controller', 'a controller to be started'),
  denied: stop('controller', 'a restart with permissions that allow it'),
  replica: stop('replica', RECOVERY),
  otherRules: stop(
    'replica',
    'a replica with those rules to lead again, or a restart of all replicas together',
  ),
  otherRelease: stop('replica', 'every replica to be of the same release'),
  leaderSilent: hold('replica', 'the leader to be heard again', {
    holdLimits: ['pushing'],
    clearTime: 100,
  }),
  nav2Overdue: hold('nav2', 'that server to answer', { clearTime: 100, allowsManual: true }),
  gateDeaf: stop('gate', 'commands of the type that the gate takes', { allowsManual: true }),
  commandLost: stop('gate', 'commands that come in time', { reaction: 'report' }),
  nav2Failed: stop('nav2', RECOVERY),
  nav2NotStopped: stop('nav2', 'Nav2 to end its goals and deactivate, or to be launched again', {
    allowsManual: true,
  }),
  notAtRest: stop('robot', 'odometry to show the robot at rest', { allowsManual: true }),
  simulatorPaused: hold('simulator', '/clock to run again', {
    holdLimits: [],
    clearTime: 100,
    stopsTime: true,
  }),
  latchFile: stop('latch_file', 'a call of safety_controller/reset'),
  operatorStop: stop('stop', 'a call of safety_controller/reset'),
  operatorHold: { ...operatorHold, latch: { ...operatorHold, word: 'paused' } },
} satisfies Record<string, Rule>;
