import { qualify } from '../../ros/graph.js';
import type { Plan } from './plan.js';
import {
  ageLimitFor,
  describeRate,
  findTopic,
  gradedLimitsFor,
  shortName,
  type Topic,
} from './robot.js';
import { LASER_SCAN, odometryOf, originOf, sensorsOf, severityOf } from './sensors.js';
import { commentedOut, indent, scalar } from './yamlText.js';

/** For a sensor that could not be measured. */
const GUESSED_AGE_LIMIT = 1;
const GUESSED_HOLD_FOR = 2;

const item = (fields: Record<string, string | number | boolean | undefined>): string[] =>
  Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([key, value], index) => `${index === 0 ? '-' : ' '} ${key}: ${value}`);

function sensorCheck(sensor: Topic, { robot, wiring }: Plan): string[] {
  const topic = scalar(shortName(robot, sensor.name));
  const isMainOdometry = sensor === odometryOf(robot);
  const limit = ageLimitFor(sensor);
  const severity = severityOf(sensor, robot);
  const origin = severity === 'info' ? originOf(sensor, robot) : undefined;
  const fields = {
    name: topic,
    type: 'topic',
    topic,
    timeout: limit ?? GUESSED_AGE_LIMIT,
    ...(severity !== 'info' && { hold_for: GUESSED_HOLD_FOR, ...gradedLimitsFor(sensor) }),
    severity,
  };
  const derived = origin
    ? [
        `# It seems to be made from ${scalar(shortName(robot, origin.name))}. If Nav2 goes by this one, make it critical.`,
      ]
    : [];
  const { longestGap = 0, lastSilence = 0 } = sensor.traffic ?? {};
  const mayPause = isMainOdometry && Math.max(longestGap, lastSilence) > GUESSED_HOLD_FOR;
  if (limit && mayPause)
    return [
      `# Measured: ${describeRate(sensor)}. It pauses, as some simulators' does at rest.`,
      ...item({ ...fields, while_commanded: scalar(wiring.output) }),
    ];
  if (limit) return [`# Measured: ${describeRate(sensor)}.`, ...derived, ...item(fields)];
  if (isMainOdometry)
    return [
      `# It was ${describeRate(sensor)}, so it is expected only while the base is told to move.`,
      ...item({ ...fields, while_commanded: scalar(wiring.output) }),
    ];
  return commentedOut([
    `# Left out, since it was ${describeRate(sensor)}. The timeout is a guess.`,
    ...item(fields),
  ]);
}

function lidarReports(scan: Topic, { robot }: Plan): string[] {
  const name = shortName(robot, scan.name);
  const odometry = odometryOf(robot);
  const shared = { topic: scalar(name), severity: 'info' };
  return [
    '# These two only report. Once they have proved quiet, take out their severity.',
    ...item({ name: scalar(`${name} blind`), type: 'blind', ...shared, open_space: true }),
    ...item({
      name: scalar(`${name} frozen`),
      type: 'frozen',
      ...shared,
      odom_topic: odometry && scalar(shortName(robot, odometry.name)),
    }),
  ];
}

function nav2Checks({ robot, layout }: Plan): string[][] {
  const server = [
    '# While the controller has this server paused, that is no fault.',
    ...item({
      name: 'Nav2 controller',
      type: 'node',
      node: qualify(robot.namespace, 'controller_server'),
      state: 'active',
      grace: 60,
      severity: 'warning',
    }),
  ];
  const localisation = [
    '# It only reports. The two frames are the usual ones; change them if yours differ.',
    ...(layout.hasGlobalTf ? ['# They are on /tf, so it needs global_tf:=true.'] : []),
    ...item({
      name: 'localisation transform',
      type: 'transform',
      from: 'map',
      to: scalar(`${layout.framePrefix}base_link`),
      timeout: 2,
      only_while_navigating: true,
      severity: 'info',
    }),
  ];
  const hasServer = robot.nodes.includes(qualify(robot.namespace, 'controller_server'));
  const isLocalised = layout.hasGlobalTf
    ? (findTopic(robot, 'map') ?? findTopic(robot, '/map'))
    : findTopic(robot, 'tf') && findTopic(robot, 'map');
  return [...(hasServer ? [server] : []), ...(isLocalised ? [localisation] : [])];
}

const HOST_CHECK = [
  '# Percentages in use.',
  ...item({
    name: 'this computer',
    type: 'host',
    max_disk: 99,
    max_memory: 98,
    warn: '{ max_disk: 90, max_memory: 90 }',
    severity: 'warning',
  }),
];

/** The text of monitor.yaml. */
export function monitorFile(plan: Plan): string {
  const sensors = sensorsOf(plan.robot);
  const scans = sensors.filter(
    (scan) => scan.type === LASER_SCAN && scan.traffic?.rate && !originOf(scan, plan.robot),
  );
  const checks = [
    ...sensors.map((sensor) => sensorCheck(sensor, plan)),
    ...scans.map((scan) => lidarReports(scan, plan)),
    ...nav2Checks(plan),
    HOST_CHECK,
  ];
  return [
    '# Written by "safety-controller init". Times are seconds; docs/monitor.md lists every key.',
    '# A fault of severity critical or warning stops navigation; info only reports.',
    '# A sensor that is late by its timeout holds the robot, and is a fault hold_for later.',
    'checks:',
    ...checks.flatMap((lines) => [...indent(2, lines), '']),
  ].join('\n');
}
