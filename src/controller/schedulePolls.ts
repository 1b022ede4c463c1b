import type { Nav2 } from '../nav2/nav2.js';
import type { Server } from '../nav2/server.js';
import { createPolls } from './polls.js';
import type { CommandWatch } from '../interlock/checks/commandWatch.js';
import type { Interlock } from '../interlock/interlock.js';
import { TICK_MS } from './controlLoop.js';
import type { Election } from '../replicas/election.js';
import type { RuleTopic } from './ruleTopic.js';

export interface PollParts {
  interlock: Interlock;
  nav2: Nav2;
  election: Election;
  commands: Pick<CommandWatch, 'activity'>;
  topics: readonly RuleTopic[];
  followTypes: readonly (() => void)[];
  countReplicas: () => void;
  lookForBypass: () => void;
  findEscalateService: () => void;
  suspectGoal: () => void;
  beforeEach: () => void;
}

/** How often the controller looks at what. While the robot drives it looks less, to spare the relay. */
export function schedulePolls({
  interlock,
  election,
  commands,
  nav2,
  topics,
  ...parts
}: PollParts): () => void {
  const isStandingBy = (): boolean => election.leader()?.gate === 'autonomous';
  const period =
    (periods: { driving: number; standingBy: number; stopped: number }) => (): number => {
      if (interlock.gate.mode() === 'autonomous') return periods.driving;
      return isStandingBy() ? periods.standingBy : periods.stopped;
    };
  const fixed =
    (...tasks: (() => void)[]) =>
    (): (() => void)[] =>
      tasks;
  // Any other input stops the robot by its age when its publisher goes.
  const dependsOnGraph = ({ inputs }: RuleTopic): boolean =>
    inputs.some(({ rule }) => rule.keepsLastFault || rule.ageLimit() === 0);
  const looksAt = (wanted: boolean): (() => void)[] =>
    topics.filter((topic) => dependsOnGraph(topic) === wanted).map(({ refresh }) => refresh);

  const { stack } = nav2;
  // Only under a goal does a dead server leave the robot moving, so only then is it looked for fast.
  const pollPeriod = (underGoal: number) => (): number => {
    if (interlock.isEngaged() && nav2.hasLiveGoals()) return underGoal;
    if (!stack.all().every((server) => server.isAnswering())) return 400;
    return isStandingBy() ? 3000 : 1000;
  };
  const pollsOf = (isWanted: (server: Server) => boolean) => (): (() => void)[] =>
    stack
      .all()
      .filter(isWanted)
      .map((server) => () => {
        if (!stack.isBeingWalked(performance.now())) server.poll();
      });

  function cancelStrayGoals(): void {
    if (nav2.newGoals.hasStray()) parts.suspectGoal();
  }

  return createPolls(
    [
      { period: () => 250, tasks: fixed(...looksAt(true)) },
      {
        period: period({ driving: 1000, standingBy: 1000, stopped: 250 }),
        tasks: fixed(...looksAt(false)),
      },
      {
        // While commands flow, the types are right.
        period: () => (commands.activity(performance.now()) === 'moving' ? 1000 : 250),
        tasks: fixed(...parts.followTypes),
      },
      { period: pollPeriod(100), tasks: pollsOf((server) => stack.isController(server)) },
      { period: pollPeriod(500), tasks: pollsOf((server) => !stack.isController(server)) },
      {
        period: period({ driving: Infinity, standingBy: 1000, stopped: 400 }),
        tasks: fixed(
          () => stack.poll(performance.now()),
          () => nav2.review(),
        ),
      },
      {
        period: period({ driving: Infinity, standingBy: 3000, stopped: 200 }),
        tasks: fixed(...nav2.actionPolls),
      },
      {
        period: period({ driving: Infinity, standingBy: 1000, stopped: 1000 }),
        tasks: fixed(cancelStrayGoals),
      },
      { period: () => 2000, tasks: fixed(parts.lookForBypass, parts.findEscalateService) },
      {
        period: () => (election.role() === 'listening' ? TICK_MS : Infinity),
        tasks: fixed(parts.countReplicas),
      },
    ],
    TICK_MS,
    parts.beforeEach,
  );
}
