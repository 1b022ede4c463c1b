import type { ControllerParameters } from '../config/controllerSchema.js';
import { didYouMean } from '../config/didYouMean.js';
import { RefusalWithWarnings, UserError } from '../config/userError.js';
import { checkRule, type Refuse } from './checkRule.js';
import { doubtsAboutParameters, doubtsAboutRule } from './doubtsAbout.js';
import { escalateFields } from './escalateService.js';
import { latchNamesOf, tableRows, type TableRow } from '../interlock/rows.js';
import { typeRule } from './typeRule.js';

const VELOCITY_TOPICS = [
  'cmd_vel_in_topic',
  'cmd_vel_out_topic',
  'manual_cmd_vel_topic',
  'odom_topic',
] as const;

/** One use of a topic. `wanted` is set where the use needs a std_msgs value, and `type` where it is known. */
interface TopicUse {
  key: string;
  topic: string;
  type: string;
  isVelocity?: boolean;
  wanted?: string | boolean;
}

function topicKeyOf({ name, given, setBy }: TableRow): string {
  if (name.startsWith('estop:')) return 'estop_topics';
  return given.topic === undefined && setBy?.topic ? setBy.topic : `rules.${name}.topic`;
}

function clashOf(first: TopicUse, second: TopicUse): string | undefined {
  if (first.key === second.key) return `${first.key} lists ${first.topic} twice`;
  const isBuiltIn = (use: TopicUse): boolean => use.isVelocity === true || use.wanted !== undefined;
  // Two inputs may share a topic if one value is good for both.
  const canAgree = first.wanted !== undefined && first.wanted === second.wanted;
  const same = `${first.key} and ${second.key} are the same topic, ${first.topic}`;
  if (isBuiltIn(first) && isBuiltIn(second) && !canAgree) return same;
  if (first.type && second.type && first.type !== second.type)
    return `${same}, but one is ${first.type} and the other ${second.type}`;
  return undefined;
}

function checkTopics(uses: TopicUse[], refuse: Refuse): void {
  for (const [index, use] of uses.entries()) {
    for (const earlier of uses.slice(0, index).filter(({ topic }) => topic === use.topic)) {
      const clash = clashOf(earlier, use);
      if (clash) refuse([earlier.key, use.key], clash);
    }
  }
}

function checkEscalation(parameters: ControllerParameters, refuse: Refuse): void {
  const { escalate_service, escalate_service_type: type, escalate_request } = parameters;
  if (!escalate_service && (type || escalate_request))
    refuse(
      ['escalate_service_type', 'escalate_request'],
      'escalate_service is not set, so nothing would be called',
    );
  if (type && !/^\w+\/(srv\/)?\w+$/.test(type))
    refuse(
      ['escalate_service_type'],
      `escalate_service_type must be such as std_srvs/srv/Trigger, not "${type}"`,
    );
  try {
    escalateFields(escalate_request);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    refuse(['escalate_request'], error.message);
  }
}

export interface ParameterReview {
  /** Each starts with its place. */
  warnings: string[];
  /** The rules whose fields could not be checked, each with the reason. */
  untyped: Map<string, string>;
}

/** Refuses parameters that are each valid but wrong together. `resolve` gives a topic's full name. */
export function checkParameters(
  parameters: ControllerParameters,
  origins: ReadonlyMap<string, string>,
  resolve: (topic: string) => string,
): ParameterReview {
  const problems: string[] = [];
  const review: ParameterReview = { warnings: [], untyped: new Map() };
  const placeOf = (keys: string[]): string =>
    [...new Set(keys.flatMap((key) => origins.get(key) ?? []))].join(' and ') || 'a remapping';
  const refuse: Refuse = (keys, text) => problems.push(`${placeOf(keys)}: ${text}`);
  const warn: Refuse = (keys, text) => review.warnings.push(`${placeOf(keys)}: ${text}`);

  const rows = tableRows(parameters);
  const used = rows.filter(({ isUsed }) => isUsed);
  /** Rules that share a topic share its type. */
  const typeOn = (topic: string): string =>
    used.find(
      ({ settings: it }) => it.message_type && it.topic && resolve(it.topic) === resolve(topic),
    )?.settings.message_type ?? '';

  for (const row of rows) {
    const { name, given, settings } = row;
    const earlier = problems.length;
    checkRule(row, rows, parameters, (key) => origins.has(key), refuse);
    const [firstKey] = Object.keys(given);
    if (!firstKey || problems.length > earlier) continue;
    const note = (say: Refuse, key: string, text: string): void =>
      say([`rules.${name}.${key in given ? key : firstKey}`], `rule "${name}" ${text}`);
    for (const { key, text } of doubtsAboutRule(row, rows, parameters)) note(warn, key, text);
    if (!row.judgesTopic) continue;
    const typed = typeRule(settings, settings.message_type || typeOn(settings.topic));
    for (const { type, key, text } of typed.findings)
      note(type === 'refusal' ? refuse : warn, key, text);
    if (typed.untyped) review.untyped.set(name, typed.untyped);
  }
  for (const { key, text } of doubtsAboutParameters(parameters)) warn([key], `this ${text}`);

  const uses: TopicUse[] = [
    ...VELOCITY_TOPICS.map((key) => ({ key, topic: parameters[key], type: '', isVelocity: true })),
    ...used.map((row) => ({
      key: topicKeyOf(row),
      topic: row.settings.topic,
      type: row.settings.message_type,
      wanted: row.wanted,
    })),
  ];
  checkTopics(
    uses.filter(({ topic }) => topic).map((use) => ({ ...use, topic: resolve(use.topic) })),
    refuse,
  );

  const latchable = used
    .flatMap(({ name, settings }) => latchNamesOf(name, settings.topic))
    .filter(Boolean);
  for (const name of parameters.latch_on.filter((each) => !latchable.includes(each)))
    refuse(
      ['latch_on'],
      `latch_on names "${name}", which is not a required input. ${didYouMean(name, latchable)}`,
    );

  if (
    parameters.manual_cmd_vel_topic &&
    !(parameters.require_autonomous_mode && parameters.enable_cmd_vel_filter)
  )
    refuse(
      ['manual_cmd_vel_topic'],
      'manual_cmd_vel_topic needs require_autonomous_mode and enable_cmd_vel_filter to be true',
    );
  for (const key of ['max_linear_speed', 'max_angular_speed'] as const) {
    if (parameters[key] > 0 && !parameters.enable_cmd_vel_filter)
      refuse([key, 'enable_cmd_vel_filter'], `${key} needs enable_cmd_vel_filter to be true`);
  }
  if (parameters.managed_nodes.length === 0 && parameters.lifecycle_mode !== 'none')
    refuse(
      ['managed_nodes'],
      'managed_nodes is empty. To deactivate nothing, set lifecycle_mode to none',
    );
  checkEscalation(parameters, refuse);
  if (problems.length > 0) throw new RefusalWithWarnings(problems, review.warnings);
  return review;
}
