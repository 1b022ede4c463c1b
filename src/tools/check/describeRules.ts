import type { ControllerParameters, RuleSettings } from '../../config/controllerSchema.js';
import { tableRows, toInputRule, type TableRow } from '../../interlock/rows.js';
import { clauses, number, seconds } from './words.js';

const WATCHED: Record<string, string> = {
  runaway: 'the base does not outrun its commands',
  not_following: 'the base follows its commands',
  orphan_goal: 'no follow_path goal outlives its navigation',
};

function speeds({
  max_linear_speed: linear,
  max_angular_speed: angular,
}: Pick<RuleSettings, 'max_linear_speed' | 'max_angular_speed'>): string {
  return clauses(' and ', linear && `${number(linear)} m/s`, angular && `${number(angular)} rad/s`);
}

function health(row: TableRow, parameters: ControllerParameters): string {
  if (!row.judgesTopic) return WATCHED[row.name] ?? `nothing calls for ${row.remedy}`;
  const { topic, timeout } = row.settings;
  const { condition, wants } = toInputRule(row, parameters);
  const fresh = timeout > 0 ? `at most ${seconds(timeout)} old` : 'its publisher is there';
  if (row.wanted !== undefined) return `${topic} is ${wants} and ${fresh}`;
  return `${condition.health} on ${topic}, and ${timeout > 0 ? 'the message is ' : ''}${fresh}`;
}

function effect({ settings }: TableRow): string {
  const until = `until it has been healthy for ${seconds(settings.clear_time)}`;
  switch (settings.reaction) {
    case 'report':
      return 'is only reported';
    case 'slow':
      return `slows the robot to ${speeds(settings)} ${until}`;
    case 'hold':
      return `holds the robot, and keeps its goal, ${until}`;
    case 'stop':
      return 'stops the robot and cancels its goal';
  }
}

function consequence(row: TableRow, parameters: ControllerParameters): string {
  const { reaction, latch, allows_manual, if_silent } = row.settings;
  const bindsManual = parameters.manual_cmd_vel_topic && ['hold', 'stop'].includes(reaction);
  return clauses(
    '; ',
    `a fault ${effect(row)}`,
    latch && 'it stays until reset',
    if_silent === 'ok' && 'silence is healthy, but clears no fault',
    row.ifSilent === 'optional' && 'it counts only once it has been heard',
    bindsManual && allows_manual && 'manual commands still pass',
  );
}

/** Each rule of the controller's table under its name, and then what the gate does. */
export function describeRules(parameters: ControllerParameters): string[] {
  const rows = tableRows(parameters).filter(({ isUsed }) => isUsed);
  const width = Math.max(...rows.map(({ name }) => name.length)) + 2;
  const restrains = ({ judgesTopic, ifSilent, settings }: TableRow): boolean =>
    judgesTopic && ifSilent !== 'optional' && settings.reaction !== 'report';
  const { cmd_vel_in_topic: input, cmd_vel_out_topic: output } = parameters;
  const limit = speeds(parameters);
  const gate = parameters.enable_cmd_vel_filter
    ? `${input} passes to ${output} while no rule holds or stops${limit && `, at up to ${limit}`}`
    : 'velocity commands are not gated';
  return [
    ...rows.flatMap((row) => [
      `${row.name.padEnd(width)}healthy while ${health(row, parameters)}`,
      ' '.repeat(width) + consequence(row, parameters),
    ]),
    ...(rows.some(restrains) ? [] : ['no input is required']),
    parameters.enforce
      ? gate
      : 'enforce is false: faults are only recorded, and nothing is stopped',
  ];
}
