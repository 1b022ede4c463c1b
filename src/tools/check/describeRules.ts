import type { ControllerParameters } from '../../config/controllerSchema.js';
import {
  hasLimitExpression,
  tableRows,
  toInputRule,
  toRule,
  type TableRow,
} from '../../interlock/rows.js';
import { describeDirections } from '../status/describeRule.js';
import { clauses, number, seconds } from './words.js';

const WATCHED: Record<string, string> = {
  runaway: 'the base does not outrun its commands',
  not_following: 'the base follows its commands',
  orphan_goal: 'no follow_path goal outlives its navigation',
  docking: 'the robot is neither undocking, nor docking from its staging pose on',
};

function speeds(linear: number | string, angular: number | string): string {
  const say = (speed: number | string, unit: string): string | false =>
    speed !== 0 &&
    speed !== Infinity &&
    `${typeof speed === 'string' ? speed : number(speed)} ${unit}`;
  return clauses(' and ', say(linear, 'm/s'), say(angular, 'rad/s'));
}

function health(row: TableRow, parameters: ControllerParameters): string {
  if (!row.judgesTopic) return WATCHED[row.name] ?? `nothing calls for ${row.remedy}`;
  const { topic, timeout } = row.settings;
  const { expressions, wants } = toInputRule(row, parameters);
  const fresh = timeout > 0 ? `at most ${seconds(timeout)} old` : 'its publisher is there';
  if (row.wanted !== undefined) return `${topic} is ${wants} and ${fresh}`;
  const condition = expressions.condition
    ? `${expressions.condition.health} on ${topic}`
    : `${topic} allows the robot's top speeds`;
  return `${condition}, and ${timeout > 0 ? 'the message is ' : ''}${fresh}`;
}

function effect(row: TableRow, isSteered: boolean): string {
  const { reaction, clear_time, max_linear_speed, max_angular_speed } = row.settings;
  const { barred, slowed, limit } = toRule(row).restraint;
  const until =
    clear_time > 0 ? `until it has been healthy for ${seconds(clear_time)}` : 'while it lasts';
  const limits = (linear: number | string, angular: number | string): string =>
    speeds(linear, isSteered ? 0 : angular);
  switch (reaction) {
    case 'report':
      return 'is only reported';
    case 'slow':
      return `slows ${slowed.length > 0 ? `any command with ${describeDirections(slowed, 'or')}` : 'the robot'} to ${limits(max_linear_speed, max_angular_speed)} ${until}`;
    case 'hold':
      return barred.length > 0
        ? `zeroes any command with ${describeDirections(barred, 'or')}, and passes others at up to ${limits(limit.linear, limit.angular)}, ${until}`
        : `holds the robot, and keeps its goal, ${until}`;
    case 'stop':
      return 'stops the robot and cancels its goal';
  }
}

function consequence(row: TableRow, parameters: ControllerParameters): string {
  const { settings } = row;
  const { reaction, latch, allows_manual, if_silent, tolerate, per, min_sources } = settings;
  const bindsManual = parameters.manual_cmd_vel_topic && ['hold', 'stop'].includes(reaction);
  const isDirected = toRule(row).restraint.barred.length > 0;
  const clearsWhen = row.judgesTopic && toInputRule(row, parameters).expressions.clearsWhen;
  return clauses(
    '; ',
    `a fault ${effect(row, parameters.angular_is_steering_angle)}`,
    hasLimitExpression(settings) && 'silence, or a limit that is not above zero, is a hold',
    tolerate > 0 &&
      `a bad value counts once it has lasted ${seconds(tolerate)}, or keeps coming back`,
    clearsWhen && `the fault ends only when ${clearsWhen.health}`,
    per && `each ${per} is a source with its own value and age`,
    min_sources > 1 && `${min_sources} ${per ? 'sources' : 'publishers'} must be fresh`,
    settings.muted_by.length > 0 &&
      `it is muted while ${settings.muted_by.join(' or ')} slows the robot`,
    latch && 'it stays until reset',
    if_silent === 'ok' && 'silence is healthy, but clears no fault',
    if_silent === 'optional' && 'it counts only once it has been heard',
    bindsManual &&
      (isDirected
        ? 'manual commands are treated alike'
        : allows_manual && 'manual commands still pass'),
    settings.description && `an operator is told ${JSON.stringify(settings.description)}`,
  );
}

/** Each rule of the controller's table under its name, and then what the gate does. */
export function describeRules(parameters: ControllerParameters): string[] {
  const rows = tableRows(parameters).filter(({ isUsed }) => isUsed);
  const width = Math.max(...rows.map(({ name }) => name.length)) + 2;
  const restrains = ({ judgesTopic, settings }: TableRow): boolean =>
    judgesTopic && settings.if_silent !== 'optional' && settings.reaction !== 'report';
  const { cmd_vel_in_topic: input, cmd_vel_out_topic: output } = parameters;
  const limit = speeds(
    parameters.max_linear_speed,
    parameters.angular_is_steering_angle ? 0 : parameters.max_angular_speed,
  );
  const gate = parameters.enable_cmd_vel_filter
    ? `${input} passes to ${output} while no rule holds or stops${limit && `, at up to ${limit}`}`
    : 'velocity commands are not gated';
  return [
    ...rows.flatMap((row) => [
      `${row.name.padEnd(width)}healthy while ${health(row, parameters)}`,
      ' '.repeat(width) + consequence(row, parameters),
    ]),
    ...(rows.some(restrains) ? [] : ['no input is required']),
    ...(parameters.angular_is_steering_angle
      ? ['angular.z is a steering angle, which no limit or ramp changes']
      : []),
    parameters.enforce
      ? gate
      : 'enforce is false: faults are only recorded, and nothing is stopped',
  ];
}
