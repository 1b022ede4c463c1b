import type { ControllerParameters, RuleSettings } from '../config/controllerSchema.js';
import { didYouMean } from '../config/didYouMean.js';
import { inputRows, OWN_RULES, WATCH_ROWS } from '../interlock/policy.js';
import { mistakesInReaction } from './checkReaction.js';
import { TOPIC_KEYS } from './ruleParameters.js';
import {
  alwaysLatches,
  builtInSettings,
  hasLimitExpression,
  type TableRow,
} from '../interlock/rows.js';

/** Notes a mistake, and the parameters whose lines have made it. */
export type Refuse = (keys: string[], text: string) => void;

/** The sources of the controller's own reasons, and the other keys of its status. */
const RESERVED = [
  ...Object.values(OWN_RULES).map(({ name }) => name),
  ...[
    'latch',
    'latch_file',
    'release',
    'state',
    'permission',
    'safe_to_navigate',
    'blocking_condition',
    'escalate',
    'enforce',
  ],
];

/** Refuses a row that could not work, or that would not do what it seems to say. `typeRule` looks at its expressions. */
export function checkRule(
  row: TableRow,
  rows: readonly TableRow[],
  parameters: ControllerParameters,
  isSet: (parameter: string) => boolean,
  refuseKeys: Refuse,
): void {
  const { name, given, settings } = row;
  const keys = Object.keys(given) as (keyof RuleSettings)[];
  const pathOf = (key: string): string => `rules.${name}.${key}`;
  const refuse = (text: string, key = keys[0] ?? '', ...others: string[]): void =>
    refuseKeys([pathOf(key), ...others], `rule "${name}" ${text}`);
  if (keys.length === 0) return;
  if (!/^[A-Za-z_]\w*$/.test(name)) return refuse('needs a name of letters, digits and _');
  if (RESERVED.includes(name))
    return refuse('has a name that the controller uses itself; choose another');
  if (!row.isUsed)
    return refuse(`is set, but ${row.setBy?.use} is false`, keys[0], row.setBy?.use ?? '');

  const builtIn = builtInSettings(row, parameters);
  for (const key of keys) {
    const twin = row.setBy?.[key === 'fault_when' ? 'healthy_while' : key];
    if (twin && isSet(twin) && given[key] !== builtIn[key])
      refuse(
        `sets ${key} to ${JSON.stringify(given[key])}, but ${twin} is ${JSON.stringify(parameters[twin])}; keep one of the two`,
        key,
        twin,
      );
    if (!row.judgesTopic && TOPIC_KEYS.includes(key))
      refuse(`judges no topic of its own, so it takes no ${key}`, key);
  }
  if (given.latch === false && settings.latch && !alwaysLatches(row))
    refuse('sets latch to false, but latch_on names it', 'latch', 'latch_on');

  for (const [key, text] of mistakesInReaction(row, rows, parameters)) refuse(text, key);
  const needsGate =
    ['slow', 'hold'].includes(settings.reaction) && settings.reaction !== builtIn.reaction;
  if (needsGate && !parameters.enable_cmd_vel_filter)
    refuse(
      `can ${settings.reaction} the robot only if enable_cmd_vel_filter is true`,
      'reaction',
      'enable_cmd_vel_filter',
    );
  if (!row.judgesTopic) return;

  if (!settings.topic) {
    const builtInNames = [...inputRows(parameters), ...Object.values(WATCH_ROWS)].map(
      (each) => each.name,
    );
    return refuse(
      `needs a topic, since no built-in rule has that name. ${didYouMean(name, builtInNames)}`,
    );
  }
  if (settings.message_type && !/^\w+\/msg\/\w+$/.test(settings.message_type))
    refuse(
      `needs a message_type such as std_msgs/msg/Bool, not "${settings.message_type}"`,
      'message_type',
    );
  if (settings.healthy_while && settings.fault_when)
    return refuse('takes healthy_while or fault_when, not both', 'fault_when');
  if (!settings.healthy_while && !settings.fault_when && !hasLimitExpression(settings))
    return refuse(
      'needs healthy_while or fault_when. To watch only its age, write healthy_while: "True"',
    );
}
