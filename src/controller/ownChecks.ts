import type { ControllerParameters } from '../config/controllerSchema.js';
import type { MotionWatch } from '../interlock/checks/motion.js';
import { watchForPause } from '../interlock/checks/pausedClock.js';
import type { RestWatch } from '../interlock/checks/restWatch.js';
import { OWN_RULES, WATCH_ROWS, type Row } from '../interlock/policy.js';
import type { Check, Rule } from '../interlock/rule.js';
import type { RosNode } from '../ros/rosNode.js';
import { simTimeOf } from '../ros/simTime.js';
import type { Escalation } from '../nav2/escalation.js';
import type { Nav2Watch } from './nav2Watch.js';
import { tableRows, toRule } from '../interlock/rows.js';

export interface Watched {
  node: RosNode;
  motion: MotionWatch;
  rest: RestWatch;
  nav2Watch: Nav2Watch;
  escalation: Escalation;
  whyGateIsDeaf: () => string | undefined;
}

/** Connects each row that judges no topic to what it looks at. */
export function ownChecks(parameters: ControllerParameters, watched: Watched): Check[] {
  const { node, motion, rest, nav2Watch, escalation } = watched;
  const rows = tableRows(parameters);

  function asConfigured({ name }: Row, ask: Check['finding']): Check[] {
    // By name, so that a line in the log leads to the key to change.
    function finding(now: number): ReturnType<Check['finding']> {
      const found = ask(now);
      return found && { ...found, text: `${name}: ${found.text}` };
    }
    return rows.filter((row) => row.name === name).map((row) => ({ rule: toRule(row), finding }));
  }

  const whenever = (
    rule: Rule,
    kind: string,
    problem: (now: number) => string | undefined,
  ): Check => ({
    rule,
    finding(now) {
      const text = problem(now);
      return text === undefined ? undefined : { kind, text };
    },
  });

  const simTime = (): number => simTimeOf(node, parameters);

  return [
    ...asConfigured(WATCH_ROWS.runaway, motion.runaway),
    ...asConfigured(WATCH_ROWS.notFollowing, motion.notFollowing),
    ...asConfigured(WATCH_ROWS.orphanGoal, nav2Watch.orphan),
    { rule: OWN_RULES.simulatorPaused, finding: watchForPause(simTime) },
    whenever(OWN_RULES.nav2Overdue, 'overdue', nav2Watch.doubt),
    whenever(OWN_RULES.gateDeaf, 'unreadable', watched.whyGateIsDeaf),
    whenever(OWN_RULES.nav2NotStopped, 'escalation', (now) => escalation.nav2Problem(now)),
    whenever(OWN_RULES.notAtRest, 'escalation', (now) => rest.problem(now)),
  ];
}
