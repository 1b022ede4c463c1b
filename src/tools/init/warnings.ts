import { speedsOn } from './baseSettings.js';
import { countKeptCommands } from './motion.js';
import type { Plan } from './plan.js';
import { quantile } from './quantile.js';
import {
  describeRate,
  findTopic,
  gradedLimitsFor,
  hasNav2,
  shortName,
  type Topic,
} from './robot.js';
import { batteriesOf, LASER_SCAN, odometryOf, sensorsOf, severityOf } from './sensors.js';
import { inputsOf, likelyStops } from './signals.js';
import { describeSources } from './sources.js';

/** Delivery can make a stamp look this old, but nothing makes it look early. */
const MOST_OFFSET = { ahead: 0.2, behind: 0.5 };
const DAY = 86_400;

/** Seconds by which its stamps are ahead of their arrival. */
function offsetOf({ traffic }: Topic): number {
  const stamped = traffic?.stamps?.filter(({ stamp }) => stamp > 0) ?? [];
  return (
    quantile(
      stamped.map(({ stamp, time }) => stamp - time),
      0.5,
    ) / 1000
  );
}

function skewedClock({ robot }: Plan): string[] {
  if (findTopic(robot, '/clock')) return [];
  const skewed = sensorsOf(robot).filter(
    (topic) => offsetOf(topic) > MOST_OFFSET.ahead || offsetOf(topic) < -MOST_OFFSET.behind,
  );
  const [worst] = skewed.map(offsetOf).sort((a, b) => Math.abs(b) - Math.abs(a));
  if (worst === undefined) return [];
  const size = Math.abs(worst);
  const amount = size > DAY ? `${(size / DAY).toFixed(1)} days` : `${size.toFixed(2)} s`;
  const names = skewed.map(({ name }) => shortName(robot, name)).join(', ');
  const ours = robot.isRecorded ? "the recorder's" : "this computer's";
  return [
    `The clocks are skewed: the stamps on ${names} are up to ${amount} ${worst > 0 ? 'ahead of' : 'behind'} ${ours} clock. ` +
      'Timeouts do not mind, but max_stamp_age and Nav2 do. Synchronise them, such as with chrony.',
  ];
}

function absentNav2({ robot }: Plan): string[] {
  if (hasNav2(robot)) return [];
  return [
    `No Nav2 was found${robot.isRecorded ? ' in the bag' : ''}. The controller keeps the gate shut until Nav2 is up. ` +
      'On a robot without it, set lifecycle_mode: none.',
  ];
}

function keptCommands(plan: Plan): string[] {
  const { source } = plan.wiring;
  const odometry = odometryOf(plan.robot)?.traffic?.speeds ?? [];
  const count = countKeptCommands(speedsOn(plan, source), odometry);
  if (count === 0) return [];
  return [
    `Some commands on ${source} are sent only once, and the base is left to keep them (${count} seen). ` +
      'The gate sends zero after cmd_vel_timeout, so have their sender repeat them.',
  ];
}

function longGaps({ robot }: Plan): string[] {
  return sensorsOf(robot).flatMap((sensor) => {
    const { longestGap = 0, lastSilence = 0 } = sensor.traffic ?? {};
    const [limits, gap] = [gradedLimitsFor(sensor), Math.max(longestGap, lastSilence)];
    const name = shortName(robot, sensor.name);
    if (severityOf(sensor, robot) === 'info') return [];
    if (!limits && sensor.type === LASER_SCAN)
      return `${name} was ${describeRate(sensor)}, so its check is commented out. Until you put that in, its death does not stop the robot.`;
    if (!limits || gap < limits.timeout) return [];
    const effect = gap < limits.timeout + limits.hold_for ? 'hold' : 'stop';
    return `${name} was once silent for ${gap.toFixed(2)} s. Such a gap will ${effect} the robot.`;
  });
}

function sharedTopics({ robot, presets }: Plan): string[] {
  const judged = new Set([
    ...presets.flatMap(({ rules }) => rules.flatMap(({ topic }) => findTopic(robot, topic) ?? [])),
    ...inputsOf(robot).flatMap(({ topic }) => topic ?? []),
    ...likelyStops(robot),
    ...batteriesOf(robot),
    ...sensorsOf(robot),
  ]);
  return [...judged].flatMap((topic) => {
    const sources = describeSources(topic);
    return sources
      ? `${shortName(robot, topic.name)} has ${sources}, so one can hide another's fault or death. A rule keeps them apart with per and min_sources.`
      : [];
  });
}

/** What the files cannot put right by themselves. */
export const warningsOf = (plan: Plan): string[] =>
  [absentNav2, skewedClock, keptCommands, longGaps, sharedTopics].flatMap((find) => find(plan));
