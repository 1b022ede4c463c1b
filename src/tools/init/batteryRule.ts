import { ageLimitFor, describeRate, shortName, type Robot, type Topic } from './robot.js';
import { sourceKeys } from './sources.js';
import { commentedOut, identifierFor, scalar } from './yamlText.js';

/** Percent. */
const CHARGE = { low: 15, recovered: 20 };
/** A fraction can pass 1 by a little, when the battery is on its charger. */
const MOST_AS_FRACTION = 1.5;
const LEAST_TIMEOUT = 5;

/** It is commented out if the battery gave no percentage. */
export function batteryRule(topic: Topic, robot: Robot): string[] {
  const name = shortName(robot, topic.name);
  const highest = topic.traffic?.highestCharge;
  const limit = ageLimitFor(topic);
  const rule = (low: string, recovered: string): string[] => [
    `${scalar(identifierFor(name))}:`,
    `  topic: ${scalar(name)}`,
    `  message_type: ${topic.type}`,
    '  description: The battery is low',
    `  fault_when: ${low}`,
    `  clears_when: ${recovered}`,
    '  tolerate: 5.0 # it sags under load',
    limit
      ? `  timeout: ${Math.max(limit, LEAST_TIMEOUT).toFixed(1)}`
      : `  if_silent: ok # it was ${describeRate(topic)}`,
    ...sourceKeys(topic).map((line) => `  ${line}`),
    '  reaction: report # a stop would keep it from its charger',
  ];
  if (highest === undefined)
    return commentedOut([
      `# ${name} gave no percentage. Fill in the two voltages.`,
      ...rule('msg.voltage < LOW', 'msg.voltage > RECOVERED'),
    ]);
  const full = highest > MOST_AS_FRACTION ? 100 : 1;
  const [low, recovered] = [CHARGE.low, CHARGE.recovered].map((percent) => (percent * full) / 100);
  return [
    `# Its percentage runs to ${full}: it read ${Number(highest.toFixed(2))}.`,
    ...rule(`msg.percentage < ${low}`, `msg.percentage > ${recovered}`),
  ];
}
