import { CAUSES_TOPIC } from '../../formats/causes.js';
import type { Source } from '../../monitor/checks/senses.js';
import type { CheckConfig } from '../../monitor/config/index.js';
import type { Resolve } from './names.js';
import type { Player } from './player.js';
import type { RecordedDiagnostics } from './recordedDiagnostics.js';
import type { RecordedTaps } from './recordedTaps.js';
import type { LeftOut } from './result.js';

const NOT_IN_A_BAG = {
  host: 'a bag does not show the computer',
  node: 'a bag names no nodes',
  watchdog: 'a bag does not show how it was started and stopped',
  script: 'a replay runs no program',
  module: 'a replay runs no program',
};

export type JudgeableCheck = Exclude<CheckConfig, { type: keyof typeof NOT_IN_A_BAG }>;

export interface ChosenChecks {
  /** Each with the topic that it is about. */
  checks: { config: JudgeableCheck; topic: string }[];
  leftOut: LeftOut[];
  /** A check that drops a Bool was left out for what this bag lacks. */
  lacksTopics: boolean;
}

const isJudgeable = (check: CheckConfig): check is JudgeableCheck => !(check.type in NOT_IN_A_BAG);

/** What it cannot do without, its own subject first. */
function sourcesOf(check: JudgeableCheck): Source[] {
  const named = (...topics: (string | undefined)[]): Source[] =>
    topics.flatMap((topic) => (topic ? { topic } : []));
  switch (check.type) {
    case 'transform':
      return named('tf');
    case 'diagnostics':
      return named(CAUSES_TOPIC);
    case 'action': {
      const feedback = check.feedback_timeout ? `${check.action}/_action/feedback` : undefined;
      return named(`${check.action}/_action/status`, feedback);
    }
    case 'topic':
      return [check, ...named(check.while_commanded)];
    case 'frozen':
      return [check, ...named(check.odom_topic)];
    default:
      return [check];
  }
}

function readsMessages(check: JudgeableCheck): boolean {
  if (check.type === 'topic') return Boolean(check.max_stamp_age ?? check.warn?.max_stamp_age);
  return !['quiet', 'heartbeat', 'link'].includes(check.type);
}

export const whyUndefined = (type: string): string =>
  `the bag does not define ${type}; source the workspace that has it`;

/** Sorts the checks into those that this bag can answer, and the others. */
export function chooseChecks(
  all: readonly CheckConfig[],
  player: Player,
  taps: RecordedTaps,
  resolve: Resolve,
  { topic: diagnostics, sharedWith, isThisRobots }: RecordedDiagnostics,
): ChosenChecks {
  const chosen: ChosenChecks = { checks: [], leftOut: [], lacksTopics: false };
  for (const config of all) {
    const leaveOut = (why: string): void =>
      void chosen.leftOut.push({ type: 'check', name: config.name, why });
    if (!isJudgeable(config)) {
      leaveOut(NOT_IN_A_BAG[config.type]);
      continue;
    }
    const sources = sourcesOf(config);
    const absent = sources.find((source) => !taps.find(source));
    const topic = sources[0] && taps.find(sources[0])?.topic;
    const isAnybodys = config.type === 'diagnostics' && !isThisRobots(config.status ?? '');
    if (absent || !topic || isAnybodys) {
      leaveOut(
        absent
          ? player.whyAbsent(resolve(absent.topic))
          : `a bag does not say which statuses on ${diagnostics} came from ${sharedWith.join(', ')}`,
      );
      chosen.lacksTopics ||= config.severity !== 'info' || config.publish !== undefined;
    } else if (readsMessages(config) && !topic.definition) leaveOut(whyUndefined(topic.type));
    else if (config.type === 'heartbeat' && !config.lease)
      leaveOut('it takes its lease from the live publisher; set "lease"');
    else chosen.checks.push({ config, topic: topic.name });
  }
  return chosen;
}
