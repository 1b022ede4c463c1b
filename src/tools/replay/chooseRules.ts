import { odometryTopicOf, type ControllerParameters } from '../../config/controllerSchema.js';
import { WATCH_ROWS } from '../../interlock/policy.js';
import { tableRows, type TableRow } from '../../interlock/rows.js';
import { whyUndefined } from './chooseChecks.js';
import type { Resolve } from './names.js';
import type { Player } from './player.js';
import type { LeftOut } from './result.js';

function without(
  parameters: ControllerParameters,
  { name, setBy }: TableRow,
): ControllerParameters {
  const kept = Object.entries(parameters).filter(([key]) => !key.startsWith(`rules.${name}.`));
  return {
    ...(Object.fromEntries(kept) as ControllerParameters),
    ...(setBy?.use && { [setBy.use]: false }),
    estop_topics: parameters.estop_topics.filter((topic) => name !== `estop:${topic}`),
  };
}

/** The topics that a row which judges none has to look at. */
function watchedBy(name: string, parameters: ControllerParameters): string[] {
  if (name === WATCH_ROWS.orphanGoal.name) return ['follow_path/_action/status'];
  if (name === WATCH_ROWS.docking.name) return ['dock_robot/_action/status'];
  return [odometryTopicOf(parameters), parameters.cmd_vel_in_topic];
}

const isNeeded = ({ settings }: TableRow): boolean =>
  !['ok', 'optional'].includes(settings.if_silent) && ['hold', 'stop'].includes(settings.reaction);

/** Takes the rules that this bag cannot answer out of the parameters. `replayed` are the monitor's topics. */
export function chooseRules(
  given: ControllerParameters,
  player: Player,
  resolve: Resolve,
  replayed: readonly string[],
  warn: (text: string) => void,
): { parameters: ControllerParameters; leftOut: LeftOut[] } {
  function whyNot(topic: string): string | undefined {
    const recorded = player.find(topic);
    if (replayed.includes(topic) || recorded?.definition) return undefined;
    return recorded ? whyUndefined(recorded.type) : player.whyAbsent(topic);
  }

  // The recorded robot drove on whatever is decided here, as it does beside a controller that only watches.
  let parameters = { ...given, enforce: false };
  const leftOut: LeftOut[] = [];
  const needed: string[] = [];
  for (const row of tableRows(given).filter(({ isUsed }) => isUsed)) {
    const { name, settings, judgesTopic } = row;
    const topics = judgesTopic ? [settings.topic] : watchedBy(name, given);
    const why = topics.map(resolve).map(whyNot).find(Boolean);
    if (!why) {
      const publishers = player.find(resolve(settings.topic))?.offered.length ?? Infinity;
      // A bag shows one source where there were several, unless `per` tells them apart.
      if (!settings.per && settings.min_sources > 1 && publishers !== 1) {
        parameters = { ...parameters, [`rules.${name}.min_sources`]: 1 };
        warn(`rule "${name}" is judged without its min_sources: a bag does not name publishers`);
      }
      continue;
    }
    if (judgesTopic && isNeeded(row) && !player.find(resolve(settings.topic))) needed.push(name);
    parameters = without(parameters, row);
    // Only a monitor has this one, and its heartbeats are named already.
    if (!row.endsWithPublisher) leftOut.push({ type: 'rule', name, why });
  }
  if (needed.length > 0)
    warn(
      `If the robot lacks their topics as this bag does, these rules will not let it drive: ${needed.join(', ')}`,
    );
  return { parameters, leftOut };
}
