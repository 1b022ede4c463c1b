import { formatDuration } from '../status/formatDuration.js';
import {
  advice,
  nodesOf,
  ok,
  problem,
  type Finding,
  type MeasuredInput,
  type Survey,
} from './survey.js';

/** A silence that takes this share of the limit leaves no room for a busy machine. */
const TIGHT = 0.8;

function examineInput(input: MeasuredInput, { graph, controller }: Survey): Finding {
  const { name, topic, type, limit, limitName, count, rate } = input;
  const publishers = graph.publishersOf(topic);
  const from = nodesOf(publishers).join(', ');
  const stranger = publishers.find((publisher) => publisher.type !== type);
  const volatile = publishers.find(({ reliable, latched }) => !reliable || !latched);

  if (publishers.length === 0) {
    const leaveOut = name.startsWith('estop:')
      ? 'take it out of estop_topics'
      : `set ${name}_topic, or require_${name}: false`;
    return problem(`Nobody publishes ${topic}.`, `Start its publisher, or ${leaveOut}.`);
  }
  if (stranger)
    return problem(`${stranger.node} publishes ${topic} as ${stranger.type}.`, `Publish ${type}.`);
  if (limit === 0) {
    return volatile
      ? problem(
          `QoS mismatch: ${topic} has no age limit, but ${volatile.node} does not latch it.`,
          `Publish it reliable and transient local, or repeat it and set ${limitName} above 0.`,
        )
      : ok(`${topic} is latched by ${from}.`);
  }

  // The controller has listened for longer than we have.
  const age =
    typeof controller === 'string'
      ? 0
      : (controller.inputs.find((each) => each.name === name)?.age ?? 0);
  const silence = Math.max(input.longestSilence, age);
  const pace =
    rate === undefined ? `${count === 0 ? 'no' : 'one'} message` : `${rate.toFixed(1)} Hz`;
  const figures = `${pace} from ${from}, silent for up to ${formatDuration(silence)}, limit ${formatDuration(limit)}`;
  const faster = `Publish it at ${Number((2000 / limit).toPrecision(2))} Hz or more, or raise ${limitName}`;
  const onChange =
    !volatile && limitName !== 'heartbeat_timeout'
      ? ' (0 suits a latched publisher that sends on change only)'
      : '';
  if (silence > limit) return problem(`${topic} is too slow: ${figures}.`, `${faster}${onChange}.`);
  if (silence > TIGHT * limit)
    return advice(`${topic} is close to its limit: ${figures}.`, `${faster}.`);
  if (rate === undefined)
    return advice(
      `${topic} is too rare to measure here: ${figures}.`,
      'Watch its age in the inspector.',
    );
  return ok(`${topic}: ${figures}.`);
}

/** Whether each required input is there, readable and fast enough. Its value is not the set-up's fault. */
export const examineInputs = (survey: Survey): Finding[] =>
  survey.inputs.map((input) => examineInput(input, survey));
