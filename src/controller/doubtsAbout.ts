import type { ControllerParameters, RuleSettings } from '../config/controllerSchema.js';
import { ExpressionError, onlyOutcome } from '../expression/index.js';
import { WATCH_ROWS } from '../interlock/policy.js';
import { shutsGate } from '../interlock/rule.js';
import { alwaysLatches, toRule, type TableRow } from '../interlock/rows.js';

/** Something that works as written, and is seldom meant. */
export interface Doubt {
  key: string;
  text: string;
}

const aboutSeconds = (value: number): string =>
  `which is in seconds; for ${value} ms, write ${value / 1000}`;

/** Beyond these, a value was probably written in another unit. */
const UNITS: [key: RegExp, most: number, advise: (value: number) => string][] = [
  [/^((update|heartbeat|estop|cmd_vel|stall|peer)_)?timeout$/, 60, aboutSeconds],
  [/^(clear_time|tolerate)$/, 99, aboutSeconds],
  [/^max_linear_speed$/, 10, (value) => `which is in m/s; for ${value} cm/s, write ${value / 100}`],
  [
    /^max_angular_speed$/,
    7,
    (value) =>
      `which is in rad/s; for ${value} degrees a second, write ${((value * Math.PI) / 180).toFixed(2)}`,
  ],
];

function doubtsAboutUnits(values: object): Doubt[] {
  return Object.entries(values).flatMap(([key, value]: [string, unknown]) => {
    const [, most = Infinity, advise] = UNITS.find(([pattern]) => pattern.test(key)) ?? [];
    if (typeof value !== 'number' || value <= most || !advise) return [];
    return [{ key, text: `sets ${key} to ${value}, ${advise(value)}` }];
  });
}

function doubtsAboutSlowing(row: TableRow, parameters: ControllerParameters): Doubt[] {
  const { settings } = row;
  if (settings.reaction !== 'slow') return [];
  const axes = [
    ['max_linear_speed', 'drive straight'],
    ['max_angular_speed', 'spin on the spot'],
  ] as const;
  const { slowed } = toRule(row).restraint;
  // Motion that the rule is not about needs no limit.
  const isConcerned = {
    max_linear_speed: slowed.join() !== 'turning',
    max_angular_speed:
      !parameters.angular_is_steering_angle && (slowed.length === 0 || slowed.includes('turning')),
  };
  const doubts = axes
    .filter(([key]) => !settings[key] && isConcerned[key])
    .map(([key, motion]) => ({
      key,
      text: `slows, but has no ${key}, so the robot may still ${motion} at full speed; add one`,
    }));
  const isNoLower = (key: (typeof axes)[number][0]): boolean =>
    !settings[key] || (parameters[key] > 0 && Number(settings[key]) >= parameters[key]);
  if (!axes.every(([key]) => isNoLower(key))) return doubts;
  const text = "slows nothing, since the robot's own top speeds are no higher; lower its limits";
  return [{ key: 'max_linear_speed', text }];
}

function doubtsAboutSteering(
  { max_angular_speed }: Partial<RuleSettings>,
  parameters: ControllerParameters,
): Doubt[] {
  if (!max_angular_speed || !parameters.angular_is_steering_angle) return [];
  const text =
    'sets max_angular_speed, which limits nothing, since angular.z is a steering angle; remove it';
  return [{ key: 'max_angular_speed', text }];
}

function doubtsAboutDocking(row: TableRow): Doubt[] {
  const { restraint } = toRule(row);
  if (row.judgesTopic || row.name !== WATCH_ROWS.docking.name) return [];
  if (!shutsGate(restraint) || restraint.barred.length > 0) return [];
  const text = `has the reaction ${restraint.reaction}, so the robot can neither dock nor undock; write reaction: slow`;
  return [{ key: 'reaction', text }];
}

function doubtsAboutLatch(row: TableRow): Doubt[] {
  if (row.given.latch !== false || !alwaysLatches(row)) return [];
  const text = `sets latch to false, but its own ${row.settings.reaction} would clear its cause, so it always latches; remove latch`;
  return [{ key: 'latch', text }];
}

function doubtsAboutDiagnostics({ settings: { topic, message_type } }: TableRow): Doubt[] {
  const isReports = message_type
    ? message_type === 'diagnostic_msgs/msg/DiagnosticArray'
    : topic.endsWith('/diagnostics');
  if (!isReports) return [];
  const text = `reads diagnostics, where a report on one part would clear a fault of another. Unless each message on ${topic} covers all parts, use the monitor's check of type "diagnostics"`;
  return [{ key: 'topic', text }];
}

function watchesOnlyAge({ healthy_while, fault_when }: RuleSettings): boolean {
  const source = healthy_while || fault_when;
  try {
    return source !== '' && onlyOutcome([{ source, holds: healthy_while !== '' }]) === true;
  } catch (error) {
    // Its own row is refused for that.
    if (error instanceof ExpressionError) return false;
    throw error;
  }
}

function doubtsAboutMuters(
  { settings }: TableRow,
  rows: readonly TableRow[],
  parameters: ControllerParameters,
): Doubt[] {
  const top = parameters.max_linear_speed;
  return rows
    .filter(({ name }) => settings.muted_by.includes(name))
    .flatMap(({ name, settings: muter }) => {
      const doubt = (why: string): Doubt[] => [
        { key: 'muted_by', text: `is muted by "${name}", ${why}` },
      ];
      if (watchesOnlyAge(muter))
        return doubt('which no message can trip, and silence never mutes; give that a condition');
      if (top > 0 && Number(muter.max_linear_speed) >= top)
        return doubt(`which allows the top speed of ${top} m/s; lower its max_linear_speed`);
      return [];
    });
}

export const doubtsAboutRule = (
  row: TableRow,
  rows: readonly TableRow[],
  parameters: ControllerParameters,
): Doubt[] => [
  ...doubtsAboutUnits(row.given),
  ...doubtsAboutSlowing(row, parameters),
  ...doubtsAboutSteering(row.given, parameters),
  ...doubtsAboutDocking(row),
  ...doubtsAboutLatch(row),
  ...doubtsAboutDiagnostics(row),
  ...doubtsAboutMuters(row, rows, parameters),
];

export const doubtsAboutParameters = (parameters: ControllerParameters): Doubt[] => [
  ...doubtsAboutUnits(parameters),
  ...doubtsAboutSteering(parameters, parameters),
];
