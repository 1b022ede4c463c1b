import {
  ruleSchema,
  type ControllerParameters,
  type RuleSettings,
} from '../config/controllerSchema.js';
import { defaultsOf } from '../config/parameter.js';
import { compileCondition, type Condition } from '../expression/condition.js';
import { inputRows, WATCH_ROWS, type Row } from './policy.js';
import { HARD_STOP, UNTIL_RESET, type Restraint, type Rule, type TopicRule } from './rule.js';
import { NO_LIMIT, speedLimitOf } from './velocity.js';

const BOOL = 'std_msgs/msg/Bool';
const STRING = 'std_msgs/msg/String';
/** The work that an expression may do on one message, in the process that relays commands. */
const MAX_STEPS = 1000;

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
  condition: Condition;
  /** The healthy case in words: "true", or "such that msg.level < 2". */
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
  const isUsed = row.setBy?.use ? parameters[row.setBy.use] === true : true;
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
  const watches: Row[] = Object.values(WATCH_ROWS);
  const own = [...given.keys()]
    .filter((name) => ![...builtIn, ...watches].some((row) => row.name === name))
    .map((name): Row => ({ name, keepsLastFault: true }));
  return [...builtIn, ...own, ...watches].map((row) =>
    toTableRow(row, given.get(row.name) ?? {}, parameters, !watches.includes(row)),
  );
}

export function toRule({
  name,
  remedy = '',
  allowsRamp = false,
  holdLimits = HARD_STOP.holdLimits,
  settings,
  given,
}: TableRow): Rule {
  const { reaction } = settings;
  const restraint: Restraint = {
    ...HARD_STOP,
    reaction,
    holdLimits,
    limit: reaction === 'slow' ? speedLimitOf(settings) : NO_LIMIT,
    clearTime: settings.clear_time * 1000,
    allowsRamp: allowsRamp && reaction === 'stop',
    allowsManual: settings.allows_manual,
  };
  // A latch keeps manual commands out too, unless the file itself lets them in.
  const latched = { ...restraint, allowsRamp: false, allowsManual: given.allows_manual ?? false };
  return {
    name,
    remedy,
    restraint,
    latch: settings.latch ? { ...UNTIL_RESET, restraint: latched } : undefined,
  };
}

/** Throws `ExpressionError` for a condition outside the language. */
export function toInputRule(row: TableRow, parameters: ControllerParameters): InputRule {
  const { topic, timeout, healthy_while, fault_when } = row.settings;
  const condition = compileCondition(healthy_while || fault_when, healthy_while !== '', {
    steps: MAX_STEPS,
  });
  const expression = healthy_while ? `such that ${healthy_while}` : `such that not (${fault_when})`;
  const wants = row.wanted === undefined ? expression : JSON.stringify(row.wanted);
  // The older parameters can be lowered live.
  const limitParameter = row.setBy?.timeout;
  const followsParameter = limitParameter !== undefined && parameters[limitParameter] === timeout;
  return {
    ...toRule(row),
    remedy:
      row.wanted === undefined
        ? `${topic} to be fresh, and ${wants}`
        : `${topic} to be ${wants} and fresh`,
    label: row.label ?? row.name,
    topic,
    ageLimit: () => (followsParameter ? Number(parameters[limitParameter]) : timeout) * 1000,
    ifSilent:
      row.settings.if_silent === 'stale' ? (row.ifSilent ?? 'stale') : row.settings.if_silent,
    keepsLastFault: row.keepsLastFault ?? false,
    isModeSwitch: row.isModeSwitch ?? false,
    severity: row.severity,
    messageType: row.settings.message_type,
    condition,
    wants,
  };
}

/** The rules that judge a topic, less those that a `require_` parameter leaves out. */
export const inputRules = (parameters: ControllerParameters): InputRule[] =>
  tableRows(parameters)
    .filter(({ judgesTopic, isUsed }) => judgesTopic && isUsed)
    .map((row) => toInputRule(row, parameters));
