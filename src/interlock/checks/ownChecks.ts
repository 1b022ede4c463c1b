import { odometryTopicOf, type ControllerParameters } from '../../config/controllerSchema.js';
import { OWN_RULES, WATCH_ROWS, type Row } from '../policy.js';
import { tableRows, toRule } from '../rows.js';
import type { Check, Rule } from '../rule.js';
import { createCommandWatch, type CommandWatch } from './commandWatch.js';
import { createGoalWatch, type GoalWatch } from './goals.js';
import { createMotionWatch, type MotionWatch } from './motion.js';
import { watchForPause, type PauseWatch } from './pausedClock.js';
import { createRestWatch, type RestWatch } from './restWatch.js';

/** What only a live node can tell. Each of the first four gives its trouble in words, if there is any. */
export interface Senses {
  nav2Overdue?: () => string | undefined;
  nav2NotStopped?: (now: number) => string | undefined;
  gateDeaf?: () => string | undefined;
  denial?: () => string | undefined;
  /** In milliseconds; 0 without a simulator. */
  simTime?: () => number;
}

/** The rows that judge no topic, and what they look at. */
export interface OwnChecks {
  checks: Check[];
  commands: CommandWatch;
  goals: GoalWatch;
  motion: MotionWatch;
  pause: PauseWatch;
  rest: RestWatch;
}

export function whenever(
  rule: Rule,
  kind: string,
  problem?: (now: number) => string | undefined,
): Check {
  return {
    rule,
    finding(now) {
      const text = problem?.(now);
      return text === undefined ? undefined : { kind, text };
    },
  };
}

export function createOwnChecks(parameters: ControllerParameters, senses: Senses): OwnChecks {
  const rows = tableRows(parameters).filter(({ judgesTopic, isUsed }) => isUsed && !judgesTopic);
  const commands = createCommandWatch(parameters);
  const goals = createGoalWatch(commands);
  const motion = createMotionWatch(parameters);
  const pause = watchForPause(senses.simTime ?? (() => 0));
  const rest = createRestWatch(parameters);

  function asConfigured({ name }: Row, ask: Check['finding']): Check[] {
    const row = rows.find((each) => each.name === name);
    if (!row) return [];
    // By name, so that a line in the log leads to the key to change.
    const { description, reaction } = row.settings;
    // Silence has the reaction of a bad value. A mere report is the default, also for a robot with no odometry.
    const needsOdometry = row.needsMotion && reaction !== 'report';
    const blind = {
      kind: 'stale',
      text: `the robot drives, and nothing comes on ${odometryTopicOf(parameters)} (odom_topic)`,
    };
    function finding(now: number): ReturnType<Check['finding']> {
      const found = ask(now) ?? (needsOdometry && motion.isBlind(now) ? blind : undefined);
      if (!found) return undefined;
      const text = found.text.includes(name) ? found.text : `${name}: ${found.text}`;
      return { ...found, text: description ? `${description} (${text})` : text };
    }
    return [{ rule: toRule(row), finding }];
  }

  const checks = [
    ...asConfigured(WATCH_ROWS.runaway, motion.runaway),
    ...asConfigured(WATCH_ROWS.notFollowing, motion.notFollowing),
    // The goal of a server that has died stays listed, also just after its respawn, and drives nothing.
    ...asConfigured(WATCH_ROWS.orphanGoal, (now) =>
      senses.nav2Overdue?.() || commands.activity(now) === 'settled'
        ? undefined
        : goals.orphan(now),
    ),
    ...asConfigured(WATCH_ROWS.docking, goals.docking),
    { rule: OWN_RULES.simulatorPaused, finding: pause.finding },
    whenever(OWN_RULES.denied, 'denied', senses.denial),
    whenever(OWN_RULES.nav2Overdue, 'overdue', senses.nav2Overdue),
    whenever(OWN_RULES.gateDeaf, 'unreadable', senses.gateDeaf),
    whenever(OWN_RULES.nav2NotStopped, 'escalation', senses.nav2NotStopped),
    whenever(OWN_RULES.notAtRest, 'escalation', (now) => rest.problem(now)),
  ];
  return { checks, commands, goals, motion, pause, rest };
}
