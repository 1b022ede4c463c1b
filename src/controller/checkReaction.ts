import type { ControllerParameters, RuleSettings } from '../config/controllerSchema.js';
import { didYouMean } from '../config/didYouMean.js';
import { DIRECTIONS } from '../interlock/direction.js';
import { hasLimitExpression, type TableRow } from '../interlock/rows.js';

/** The key to change, and what is wrong, to follow `rule "NAME"`. */
export type Mistake = [key: keyof RuleSettings, text: string];

const hasCondition = (settings: RuleSettings): boolean =>
  settings.healthy_while !== '' || settings.fault_when !== '';
const isDirected = ({ direction }: RuleSettings): boolean =>
  direction.length > 0 && !direction.includes('all');

function* mistakesInLimits(
  { settings, judgesTopic }: TableRow,
  isSteered: boolean,
): Generator<Mistake> {
  const { reaction } = settings;
  const hasLimit = Boolean(settings.max_linear_speed || settings.max_angular_speed);
  const key = settings.max_linear_speed ? 'max_linear_speed' : 'max_angular_speed';
  const readKey = typeof settings.max_linear_speed === 'string' ? key : 'max_angular_speed';
  if (reaction === 'slow' && !hasLimit)
    yield ['reaction', 'slows, so it needs max_linear_speed or max_angular_speed above 0'];
  if (reaction === 'slow' && hasLimit && isSteered && !settings.max_linear_speed)
    yield [key, 'slows nothing, since angular.z is a steering angle; add max_linear_speed'];
  if (hasLimit && reaction !== 'slow' && !(reaction === 'hold' && isDirected(settings)))
    yield [
      key,
      `has a speed limit, but its reaction is ${reaction}; write reaction: slow${reaction === 'hold' ? ', or add a direction' : ''}`,
    ];
  if (!hasLimitExpression(settings)) return;
  if (!judgesTopic) yield [readKey, 'has no msg to read a speed limit from; write a number'];
  if (reaction === 'hold') yield [readKey, 'holds, so its speed limits must be numbers'];
  if (settings.latch)
    yield ['latch', 'reads its speed limit from each message, so it cannot latch'];
  if (!hasCondition(settings) && settings.tolerate > 0)
    yield ['tolerate', 'has no condition, so there is no bad value to tolerate'];
}

function* mistakesInDirection({ settings, isModeSwitch }: TableRow): Generator<Mistake> {
  const { reaction, direction } = settings;
  if (direction.includes('all') && direction.length > 1)
    yield ['direction', 'names all directions and also some; keep one of the two'];
  if (!isDirected(settings)) return;
  if (reaction !== 'slow' && reaction !== 'hold')
    yield ['direction', `has a direction, but its reaction is ${reaction}; write reaction: hold`];
  if (isModeSwitch) yield ['direction', 'says who drives, so it takes no direction'];
  if (DIRECTIONS.every((each) => direction.includes(each)))
    yield ['direction', 'names every direction, which is the default; remove direction'];
}

function* mistakesInSources({ settings }: TableRow): Generator<Mistake> {
  if (settings.min_sources > 1 && settings.if_silent === 'ok')
    yield [
      'min_sources',
      'needs fresh sources, and yet takes silence for fine; remove one of the two',
    ];
  if (settings.clears_when && !hasCondition(settings))
    yield ['clears_when', 'has no condition to clear; add fault_when or healthy_while'];
  if (/^\/?diagnostics$/.test(settings.topic))
    yield [
      'topic',
      'reads /diagnostics, where any node\'s report would clear a fault of another, and a large one would cause one. Use the monitor\'s check of type "diagnostics"',
    ];
}

/** Why a rule cannot mute another: muting must come with a speed limit, and must end. */
function whyNoMuter({ settings, judgesTopic, isOptIn }: TableRow): string | undefined {
  if (!judgesTopic && !isOptIn) return 'which finds a failure, and so never mutes';
  if (settings.reaction !== 'slow')
    return `whose reaction is ${settings.reaction}; only a slow rule can mute`;
  if (!settings.max_linear_speed) return 'which has no max_linear_speed; add one';
  if (isDirected(settings))
    return 'which leaves some directions at full speed; remove its direction';
  if (judgesTopic && !hasCondition(settings))
    return 'which has no condition, and so would always mute it';
  return undefined;
}

function* mistakesInMuting(row: TableRow, rows: readonly TableRow[]): Generator<Mistake> {
  const { reaction, muted_by } = row.settings;
  const rowNamed = (name: string): TableRow | undefined => rows.find((it) => it.name === name);
  if (muted_by.length > 0 && reaction === 'stop')
    yield [
      'muted_by',
      'stops, and a stop cannot be muted; write reaction: hold, or remove muted_by',
    ];
  if (muted_by.length > 0 && row.isModeSwitch)
    yield ['muted_by', 'says who drives, so it cannot be muted'];

  for (const name of muted_by) {
    const muter = rowNamed(name);
    const names = rows.map((it) => it.name);
    const why = !muter
      ? `which is no rule. ${didYouMean(name, names)}`.trim()
      : muter.isUsed
        ? whyNoMuter(muter)
        : muter.isOptIn
          ? `which does nothing; add ${name}: {reaction: slow, max_linear_speed: 0.15, max_angular_speed: 0.5}`
          : `but ${muter.setBy?.use} is false`;
    if (why) yield ['muted_by', `is muted by "${name}", ${why}`];
  }

  const muters = new Set(muted_by);
  for (const name of muters)
    for (const next of rowNamed(name)?.settings.muted_by ?? []) muters.add(next);
  if (muters.has(row.name))
    yield ['muted_by', `is in a circle of mutes: ${[...muters].join(', ')}`];
}

/** What is unsafe or meaningless in how a row reacts, given all the rows. */
export const mistakesInReaction = (
  row: TableRow,
  rows: readonly TableRow[],
  parameters: ControllerParameters,
): Mistake[] => [
  ...mistakesInLimits(row, parameters.angular_is_steering_angle),
  ...mistakesInDirection(row),
  ...mistakesInSources(row),
  ...mistakesInMuting(row, rows),
];
