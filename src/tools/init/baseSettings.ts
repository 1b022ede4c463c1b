import { controllerSchema } from '../../config/controllerSchema.js';
import { measureCommands, measureStopping, restBudgetFor, type Speeds } from './motion.js';
import type { Plan } from './plan.js';
import { describeRate, findTopic, shortName, type SpeedSample } from './robot.js';
import { odometryOf } from './sensors.js';
import { scalar } from './yamlText.js';

/** A small, slow robot has taken 0.72 s. */
const UNMEASURED_REST_BUDGET = 1;

/** Lines of safety_controller.yaml, and what the summary says of them. */
export interface Settings {
  lines: string[];
  summary: string;
}

const decimal = (value: number): string => (Number.isInteger(value) ? `${value}.0` : `${value}`);
const inWords = ({ linear, angular }: Speeds): string =>
  `${Number(linear.toFixed(2))} m/s and ${Number(angular.toFixed(2))} rad/s`;

export const speedsOn = ({ robot }: Plan, topic: string): SpeedSample[] =>
  findTopic(robot, topic)?.traffic?.speeds ?? [];

function noiseLines(rest: Speeds): string[] {
  return (['linear', 'angular'] as const)
    .filter((axis) => rest[axis] > controllerSchema[`rest_${axis}_speed`].default)
    .map((axis) => `rest_${axis}_speed: ${rest[axis]} # above the noise of its odometry at rest`);
}

export function restCheck(plan: Plan): Settings {
  const { robot, wiring } = plan;
  const odometry = odometryOf(robot);
  if (!odometry)
    return {
      lines: ['# No odometry was found. With odom_topic set, each stop is checked against it.'],
      summary: 'off, since no odometry was found',
    };
  const line = `odom_topic: ${scalar(shortName(robot, odometry.name))}`;
  const purpose = '# With this, motion during a stop raises escalate.';
  const off = (why: string): Settings => ({
    lines: [`${purpose} It is off, since ${why}.`, `# ${line}`],
    summary: `off, since ${why}`,
  });
  if (wiring.hasOtherDrivers) return off('a person can drive round the gate');
  if (!odometry.traffic?.rate) return off(`the topic was ${describeRate(odometry)}`);

  const gated = speedsOn(plan, wiring.output);
  const commands = gated.length > 0 ? gated : speedsOn(plan, wiring.source);
  const { rest, stops } = measureStopping(commands, odometry.traffic.speeds ?? []);
  const [slowest] = stops.toSorted((a, b) => b.took - a.took);
  const budget = decimal(slowest ? restBudgetFor(slowest.took) : UNMEASURED_REST_BUDGET);
  const basis = slowest
    ? `${stops.length === 1 ? 'its one stop' : `the slowest of ${stops.length} stops`} took ${slowest.took.toFixed(2)} s, from ${slowest.from.toFixed(2)} m/s`
    : 'unmeasured, since no stop was seen';
  return {
    lines: [
      purpose,
      line,
      `rest_budget: ${budget} # ${basis}; drill at full speed to be sure`,
      ...noiseLines(rest),
    ],
    summary: `rest_budget ${budget} s; ${basis}`,
  };
}

export function speedLimits(plan: Plan): Settings {
  const purpose = '# No command passes faster, so that one wild value cannot reach the base.';
  const measured = measureCommands(speedsOn(plan, plan.wiring.source));
  if (!measured)
    return {
      lines: [
        `${purpose} Give your robot's.`,
        '# max_linear_speed: 0.5',
        '# max_angular_speed: 2.0',
      ],
      summary: 'none, since no motion was commanded. Set max_linear_speed and max_angular_speed',
    };
  const { usual, highest, limit } = measured;
  const isWild = highest.linear > limit.linear || highest.angular > limit.angular;
  const seen = `commands were up to ${inWords(usual)}${isWild ? `, and a few wild ones ${inWords(highest)}` : ''}`;
  return {
    lines: [
      purpose,
      `# The ${seen}. Raise these if it may go faster.`,
      `max_linear_speed: ${decimal(limit.linear)}`,
      `max_angular_speed: ${decimal(limit.angular)}`,
    ],
    summary: `${inWords(limit)}; ${seen}`,
  };
}
