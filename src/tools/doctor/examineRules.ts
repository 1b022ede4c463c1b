import { isNear } from '../../config/didYouMean.js';
import { doubtsAboutRule } from '../../controller/doubtsAbout.js';
import { inputRules, tableRows } from '../../interlock/rows.js';
import { typeRule } from '../../controller/typeRule.js';
import type { InputReport } from '../../formats/telemetry.js';
import { inputRows, WATCH_ROWS } from '../../interlock/policy.js';
import { describeReaction, describeValue } from '../status/describeRule.js';
import { formatDuration } from '../status/formatDuration.js';
import { CONTAINER_FIX, CONTAINER_HINT, isBehindOtherMemory, unreachable } from './sharedMemory.js';
import { advice, nodesOf, ok, problem, type Finding, type Survey } from './survey.js';

/** A silence that takes this share of the limit leaves no room for a busy machine. */
const TIGHT = 0.8;
const NEED_ODOMETRY: string[] = [WATCH_ROWS.runaway.name, WATCH_ROWS.notFollowing.name];

/** How a parameter file changes this rule's age limit, and its topic. */
function waysToChange({ name, limit }: InputReport, { parameters }: Survey) {
  if (name.startsWith('estop:'))
    return { limitName: 'estop_timeout', leaveOut: 'take it out of estop_topics' };
  const { timeout, topic, use } =
    inputRows(parameters).find((row) => row.name === name)?.setBy ?? {};
  const isOwnLimit = !timeout || Number(parameters[timeout]) * 1000 !== limit;
  return {
    limitName: isOwnLimit ? `rules.${name}.timeout` : timeout,
    leaveOut: use ? `set ${topic}, or ${use}: false` : `correct rules.${name}.topic`,
  };
}

function examinePace(rule: InputReport, survey: Survey): Finding {
  const { topic, type, limit, age } = rule;
  const { limitName } = waysToChange(rule, survey);
  const publishers = survey.graph.publishersOf(topic);
  const from = nodesOf(publishers).join(', ');
  const volatile = publishers.find(({ reliable, latched }) => !reliable || !latched);
  if (limit === 0) {
    return volatile
      ? problem(
          `QoS mismatch: ${topic} has no age limit, but ${volatile.node} does not latch it.`,
          `Publish it reliable and transient local, or repeat it and set ${limitName} above 0.`,
        )
      : ok(`${topic} is latched by ${from}.`);
  }

  const denial = survey.denied.get(topic);
  if (denial)
    return advice(`The rate of ${topic} was not measured.`, `Run this as the operator: ${denial}.`);
  const measured = survey.paces.get(topic);
  if (!measured && !survey.untyped.includes(topic))
    return advice(`${topic} has only just appeared, from ${from}.`, 'Run this again.');
  if (!measured && rule.condition !== 'stale' && rule.condition !== 'unheard')
    return advice(
      `${topic} comes from ${from}, but its rate was not measured.`,
      `Source the workspace that has ${type}, and run this again.`,
    );
  const isControllerDeaf = typeof survey.controller !== 'string' && rule.condition === 'unheard';
  if (isControllerDeaf && measured?.rate)
    return problem(
      `${topic} arrives here from ${from}, but the controller has not heard it.`,
      `If it has only just started, run this again. ${CONTAINER_HINT} ${CONTAINER_FIX}`,
    );
  const { count = 0, rate, longestSilence = Infinity } = measured ?? {};
  // The controller has listened for longer than we have.
  const silence = Math.max(longestSilence, age ?? 0);
  const pace =
    rate === undefined ? `${count === 0 ? 'no' : 'one'} message` : `${rate.toFixed(1)} Hz`;
  const silent = measured ? `, silent for up to ${formatDuration(silence)}` : '';
  const figures = `${pace} from ${from}${silent}, limit ${formatDuration(limit)}`;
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

const isHeard = ({ age, limit }: InputReport): boolean => age !== null && age < limit;

/** A published topic that this one may be a slip for, in its spelling or its namespace. */
function topicMeant({ topic, type }: InputReport, { graph, rules }: Survey): string | undefined {
  const digitless = (name: string): string => name.replace(/\d/g, '');
  // sonar_2 is not a slip for sonar_1, nor is /robot2/estop for /robot1/estop.
  const isSlipFor = (name: string): boolean =>
    digitless(name) !== digitless(topic) &&
    (isNear(topic, name) || name.endsWith(topic) || topic.endsWith(name));
  return graph
    .topics()
    .filter(({ name, types }) => isSlipFor(name) && (!type || types.includes(type)))
    .map(({ name }) => name)
    .find((name) => graph.publishersOf(name).length > 0 && !rules.some((it) => it.topic === name));
}

function examineTopic(rule: InputReport, survey: Survey): Finding {
  const { name, topic, type, ifSilent } = rule;
  const publishers = survey.graph.publishersOf(topic);
  const stranger = type && publishers.find((publisher) => publisher.type !== type);
  const isLatchMissing = rule.problem?.includes('transient local') && publishers.length > 0;

  if (stranger)
    return problem(`${stranger.node} publishes ${topic} as ${stranger.type}.`, `Publish ${type}.`);
  if (rule.problem && !isLatchMissing)
    return problem(
      `${rule.problem}.`,
      `Correct rules.${name}, or source the workspace that has its type before the controller starts.`,
    );
  if (publishers.length === 0 && isHeard(rule))
    return advice(
      `The controller hears ${topic}, but its publisher has not been discovered from here.`,
      "Run this again, on the controller's host.",
    );
  if (publishers.length === 0) {
    const meant = topicMeant(rule, survey);
    const hint = meant ? ` Did you mean ${meant}?` : '';
    const fix = `Start its publisher, or ${waysToChange(rule, survey).leaveOut}.${hint}`;
    return ifSilent === 'ok'
      ? (meant ? problem : advice)(
          `Nobody publishes ${topic}. Its silence is allowed, so it guards nothing now.`,
          fix,
        )
      : problem(`Nobody publishes ${topic}.`, fix);
  }
  if (!survey.paces.get(topic)?.count && isBehindOtherMemory(survey, topic))
    return rule.age === null
      ? problem(unreachable(topic), CONTAINER_FIX)
      : advice(`${unreachable(topic)} The controller has heard it.`, CONTAINER_FIX);
  if (ifSilent === 'ok' && !isLatchMissing)
    return ok(`${topic} comes from ${nodesOf(publishers).join(', ')}, and may be silent.`);
  return examinePace(rule, survey);
}

function examineRule(rule: InputReport, survey: Survey): Finding {
  const { name, topic, condition, reaction } = rule;
  const title = `Rule ${name} (${describeReaction(rule)}${rule.mutedBy ? `; muted by ${rule.mutedBy}` : ''})`;
  const value = rule.problem ? '' : describeValue(rule);
  const reads = value && `: ${value}`;
  if (condition === 'ignored') return ok(`${title} is not in use.`);
  if (!topic && NEED_ODOMETRY.includes(name) && !survey.topics.odometry) {
    const judge = reaction === 'report' ? advice : problem;
    return judge(`${title} is blind without odometry.`, 'Set odom_topic.');
  }
  if (!topic) return ok(`${title} needs no topic of its own${reads}.`);
  const finding = examineTopic(rule, survey);
  const standing = { good: ' is healthy', bad: ' is in fault', stale: '', unheard: '' }[condition];
  return { ...finding, text: `${finding.text} ${title}${standing && standing + reads}.` };
}

/** What `check` would warn of, now that the graph has told the types. */
function examineMeanings({ parameters, rules }: Survey): Finding[] {
  return tableRows(parameters).flatMap((row, _index, rows) => {
    const rule = rules.find(({ name }) => name === row.name);
    if (!rule || Object.keys(row.given).length === 0) return [];
    const typed = row.judgesTopic ? typeRule(row.settings, rule.type).findings : [];
    return [
      ...doubtsAboutRule(row, rows, parameters),
      ...typed.filter(({ type }) => type === 'warning'),
    ].map(({ key, text }) =>
      advice(
        `Rule ${row.name} ${text}.`,
        `Correct rules.${row.name}.${key}, unless that is meant.`,
      ),
    );
  });
}

/** Several things on one topic: as the controller has found, or else as we have. */
function examineSharing({ controller, parameters, rules, paces }: Survey): Finding[] {
  const own = typeof controller === 'string' ? inputRules(parameters) : [];
  return rules.flatMap(({ name, topic, advice: reported }) => {
    const rule = own.find((each) => each.name === name);
    const text = reported ?? (rule && paces.get(topic)?.adviceFor?.({ ...rule, topic }));
    if (!text) return [];
    const end = text.lastIndexOf('. ') + 1;
    return [advice(text.slice(0, end), text.slice(end + 1))];
  });
}

/** Whether each rule's topic is there, readable and fast enough. Its value is not the set-up's fault. */
export const examineRules = (survey: Survey): Finding[] => [
  ...survey.rules.map((rule) => examineRule(rule, survey)),
  ...examineSharing(survey),
  ...examineMeanings(survey),
];
