import {
  ruleSchema,
  type ControllerParameters,
  type RuleSettings,
} from '../config/controllerSchema.js';
import { defaultsOf } from '../config/parameter.js';
import { compileValue } from '../expression/compileValue.js';
import { compileCondition } from '../expression/condition.js';
import { DIRECTIONS } from './direction.js';
import type { Expressions } from './judgement.js';
import { inputRows, userRow, WATCH_ROWS, type Row } from './policy.js';
import { HARD_STOP, UNTIL_RESET, type Restraint, type Rule, type TopicRule } from './rule.js';
import { NO_LIMIT, speedLimitOf, type SpeedLimit } from './velocity.js';

const BOOL = 'std_msgs/msg/Bool';
const STRING = 'std_msgs/msg/String';
/** The work that an expression may do on one message, in the process that relays commands. */
const MAX_STEPS = 1000;

/** What a hold lets pass in the directions that it does not bar, unless its rule says otherwise. */
const CREEP = { linear: 0.3, angular: 0.5 };

/** A row, with every key at its effective value. */
export interface TableRow extends Row {
  settings: RuleSettings;
  /** The keys that were set under `rules`. */
  given: Partial<RuleSettings>;
  judgesTopic: boolean;
  /** False for a built-in row that a `require_` parameter leaves out. */
  isUsed: boolean;
}

export interface InputRule extends TopicRule, Pick<TableRow, 'severity'> {
  /** Empty if the graph is to tell. */
  messageType: string;
  expressions: Expressions;
  /** The healthy case in words: "true", or "such that level is below 2". */
  wants: string;
}

/** What stands under `rules`, by the rule's name. */
function givenRules(parameters: ControllerParameters): Map<string, Partial<RuleSettings>> {
  const rules = new Map<string, Partial<RuleSettings>>();
  for (const [key, value] of Object.entries(parameters)) {
    const [group, name = '', setting = ''] = key.split('.');
    if (group === 'rules') rules.set(name, { ...rules.get(name), [setting]: value });
  }
  return rules;
}

/** `latch_on` names a rule by its name or its topic, or every e-stop at once. */
export function latchNamesOf(name: string, topic: string): string[] {
  return name.startsWith('estop:') ? [name, topic, 'estop', 'estop_topics'] : [name, topic];
}

function conditionFor(wanted: string | boolean): Partial<RuleSettings> {
  if (typeof wanted === 'string')
    return { message_type: STRING, healthy_while: `msg.data == ${JSON.stringify(wanted)}` };
  return { message_type: BOOL, [wanted ? 'healthy_while' : 'fault_when']: 'msg.data' };
}

/** What a row is before anything under `rules` changes it. */
export function builtInSettings(row: Row, parameters: ControllerParameters): RuleSettings {
  const settings = {
    ...defaultsOf(ruleSchema),
    ...(row.wanted !== undefined && conditionFor(row.wanted)),
  };
  for (const key of Object.keys(ruleSchema) as (keyof RuleSettings)[]) {
    const parameter = key === 'healthy_while' ? undefined : row.setBy?.[key];
    Object.assign(settings, {
      [key]: parameter ? parameters[parameter] : (row[key] ?? settings[key]),
    });
  }
  return settings;
}

/** Its own hold or stop would clear its cause. */
export const alwaysLatches = ({
  needsMotion,
  settings,
}: Pick<TableRow, 'needsMotion' | 'settings'>): boolean =>
  needsMotion === true && ['hold', 'stop'].includes(settings.reaction);

function toTableRow(
  row: Row,
  given: Partial<RuleSettings>,
  parameters: ControllerParameters,
  judgesTopic: boolean,
): TableRow {
  const builtIn = builtInSettings(row, parameters);
  const isOwnCondition = (['healthy_while', 'fault_when'] as const).some(
    (key) => given[key] && given[key] !== builtIn[key],
  );
  const replaced = isOwnCondition && { message_type: '', healthy_while: '', fault_when: '' };
  const settings = { ...builtIn, ...replaced, ...given };
  settings.message_type = settings.message_type.replace(/^(\w+)\/(\w+)$/, '$1/msg/$2');
  settings.latch ||= latchNamesOf(row.name, settings.topic).some(
    (name) => name && parameters.latch_on.includes(name),
  );
  settings.latch ||= alwaysLatches({ ...row, settings });
  const isWanted = !row.isOptIn || Object.keys(given).length > 0;
  const isUsed = row.setBy?.use ? parameters[row.setBy.use] === true : isWanted;
  return {
    ...row,
    wanted: isOwnCondition ? undefined : row.wanted,
    settings,
    given,
    judgesTopic,
    isUsed,
  };
}

/** The built-in rows as the parameters change them, and then the user's own. `checkParameters` says whether they are sound. */
export function tableRows(parameters: ControllerParameters): TableRow[] {
  const given = givenRules(parameters);
  const builtIn = inputRows(parameters);
  // A file may have had a rule of that name before the built-in one came.
  const watches = Object.values<Row>(WATCH_ROWS).filter(
    ({ name, isOptIn }) => !(isOptIn && given.get(name)?.topic),
  );
  const own = [...given.keys()]
    .filter((name) => ![...builtIn, ...watches].some((row) => row.name === name))
    .map(userRow);
  return [...builtIn, ...own, ...watches].map((row) =>
    toTableRow(row, given.get(row.name) ?? {}, parameters, !watches.includes(row)),
  );
}

/** Whether its speed limit is read from each message. */
export const hasLimitExpression = (settings: RuleSettings): boolean =>
  typeof settings.max_linear_speed === 'string' || typeof settings.max_angular_speed === 'string';

function fixedLimitOf(settings: RuleSettings, otherwise: SpeedLimit): SpeedLimit {
  const fixed = (value: number | string): number => (typeof value === 'number' ? value : 0);
  return {
    linear: fixed(settings.max_linear_speed) || otherwise.linear,
    angular: fixed(settings.max_angular_speed) || otherwise.angular,
  };
}

function restraintOf(row: TableRow, reaction = row.settings.reaction): Restraint {
  const { settings, allowsRamp = false, holdLimits = HARD_STOP.holdLimits } = row;
  const directions = settings.direction.includes('all')
    ? []
    : DIRECTIONS.filter((direction) => settings.direction.includes(direction));
  const restraint = {
    ...HARD_STOP,
    reaction,
    holdLimits,
    mutedBy: settings.muted_by,
    clearTime: settings.clear_time * 1000,
    allowsRamp: allowsRamp && reaction === 'stop',
    allowsManual: settings.allows_manual,
  };
  if (reaction === 'slow')
    return { ...restraint, slowed: directions, limit: fixedLimitOf(settings, NO_LIMIT) };
  if (reaction === 'hold' && directions.length > 0)
    return { ...restraint, barred: directions, limit: fixedLimitOf(settings, CREEP) };
  return restraint;
}

export function toRule(row: TableRow): Rule {
  const { name, remedy = '', settings, given } = row;
  const restraint = restraintOf(row);
  // A latch keeps manual commands out too, unless the file lets them in, or it is that of manual mode itself.
  const allowsManual = given.allows_manual ?? row.isModeSwitch ?? false;
  const latched = { ...restraint, allowsRamp: false, allowsManual, mutedBy: [] };
  return {
    name,
    remedy,
    restraint,
    latch: settings.latch ? { ...UNTIL_RESET, restraint: latched } : undefined,
  };
}

function expressionsOf(settings: RuleSettings, parameters: ControllerParameters): Expressions {
  const { healthy_while, fault_when, clears_when, per } = settings;
  const options = { steps: MAX_STEPS };
  const condition = healthy_while || fault_when;
  const speed = (value: number | string): Expressions['linear'] =>
    typeof value === 'string' ? compileValue(value, 'number', options) : value || Infinity;
  return {
    condition: condition ? compileCondition(condition, healthy_while !== '', options) : undefined,
    clearsWhen: clears_when ? compileCondition(clears_when, true, options) : undefined,
    per: per ? compileValue(per, 'scalar', options) : undefined,
    linear: speed(settings.max_linear_speed),
    angular: speed(settings.max_angular_speed),
    topSpeed: speedLimitOf(parameters),
  };
}

/** A std_msgs message is its one field, whose name says nothing. */
function remedyOf(topic: string, health: string): string {
  const [, ofData] = /^data is (?!.* (?:and|or) )(.*)/.exec(health) ?? [];
  return ofData
    ? `${topic} to be ${ofData.replace(/^not below/, 'at least').replace(/^not above/, 'at most')}`
    : `${topic} to show that ${health}`;
}

/** Throws `ExpressionError` for an expression outside the language. */
export function toInputRule(row: TableRow, parameters: ControllerParameters): InputRule {
  const { settings, wanted } = row;
  const { topic, timeout } = settings;
  const expressions = expressionsOf(settings, parameters);
  const health = (expressions.clearsWhen ?? expressions.condition)?.health ?? 'more speed is safe';
  // The older parameters can be lowered live.
  const limitParameter = row.setBy?.timeout;
  const followsParameter = limitParameter !== undefined && parameters[limitParameter] === timeout;
  return {
    ...toRule(row),
    remedy:
      wanted === undefined
        ? remedyOf(topic, health)
        : `${topic} to be ${JSON.stringify(wanted)} and fresh`,
    label: row.label ?? row.name,
    description: settings.description,
    topic,
    ageLimit: () => (followsParameter ? Number(parameters[limitParameter]) : timeout) * 1000,
    ifSilent: settings.if_silent,
    endsWithPublisher: row.endsWithPublisher === true && settings.if_silent === 'optional',
    countsEachPublisher: row.countsEachPublisher ?? false,
    namesSources: expressions.per !== undefined,
    minSources: settings.min_sources,
    tolerance: settings.tolerate * 1000,
    hasHysteresis: expressions.clearsWhen !== undefined,
    withoutLimit: hasLimitExpression(settings) ? restraintOf(row, 'hold') : undefined,
    isModeSwitch: row.isModeSwitch ?? false,
    isHeartbeat: row.isHeartbeat ?? false,
    severity: row.severity,
    messageType: settings.message_type,
    expressions,
    wants: wanted === undefined ? `such that ${health}` : JSON.stringify(wanted),
  };
}

/** The rules that judge a topic, less those that a `require_` parameter leaves out. */
export const inputRules = (parameters: ControllerParameters): InputRule[] =>
  tableRows(parameters)
    .filter(({ judgesTopic, isUsed }) => judgesTopic && isUsed)
    .map((row) => toInputRule(row, parameters));
