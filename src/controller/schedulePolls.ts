import type { Interlock } from '../interlock/interlock.js';
import type { Nav2 } from '../nav2/nav2.js';
import type { Server } from '../nav2/server.js';
import type { Replica } from '../replicas/replica.js';
import { createPolls, type Polls } from './polls.js';
import type { RuleTopic } from './ruleTopic.js';
import { TICK_MS } from './ticker.js';
import type { VelocityTopics } from './velocityTopics.js';

export interface PollParts {
  interlock: Interlock;
  nav2: Nav2;
  replica: Replica;
  topics: readonly RuleTopic[];
  velocity: VelocityTopics;
  /** A controller that does not enforce must notice one that does. */
  enforces: boolean;
  countReplicas: () => void;
  lookForBypass: () => void;
  findEscalateService: () => void;
  suspectGoal: () => void;
  beforeEach: () => void;
}

/**
 * How often the controller looks at what. While the robot drives it looks less, to spare the relay.
 * A standby asks nobody anything, and looks at the graph only for its own endpoints.
 */
export function schedulePolls({
  interlock,
  replica,
  nav2,
  topics,
  velocity,
  ...parts
}: PollParts): Polls['run'] {
  const isStandby = (): boolean => replica.election.role() === 'standby';
  const period =
    (driving: number, stopped: number, standingBy = Infinity) =>
    (): number => {
      if (isStandby()) return standingBy;
      return interlock.gate.mode() === 'autonomous' ? driving : stopped;
    };
  const unlessStandby = (tasks: () => (() => void)[]) => (): (() => void)[] =>
    isStandby() ? [] : tasks();
  const fixed =
    (...tasks: (() => void)[]) =>
    (): (() => void)[] =>
      tasks;
  // Any other input stops the robot by its age when its publisher goes.
  const dependsOnGraph = ({ inputs }: RuleTopic): boolean =>
    inputs.some(({ rule }) => rule.countsEachPublisher || rule.ageLimit() === 0);
  const looksAt = (wanted: boolean): (() => void)[] =>
    topics.filter((topic) => dependsOnGraph(topic) === wanted).map(({ refresh }) => refresh);

  const { stack } = nav2;
  // Only under a goal does a dead server leave the robot moving, so only then is it looked for fast.
  const pollPeriod = (underGoal: number) => (): number => {
    if (interlock.isEngaged() && nav2.hasLiveGoals()) return underGoal;
    return stack.all().every((server) => server.isAnswering()) ? 1000 : 400;
  };
  // While commands flow, the types are right.
  const typePeriod = (): number => {
    if (isStandby()) return 1000;
    return interlock.commands.activity(performance.now()) === 'moving' ? 1000 : 250;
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

  const polls = createPolls(
    [
      { period: period(250, 250, 500), tasks: fixed(...looksAt(true)) },
      { period: period(1000, 250, 1000), tasks: fixed(...looksAt(false)) },
      { period: typePeriod, tasks: unlessStandby(() => velocity.polls.inputs) },
      { period: typePeriod, tasks: fixed(...velocity.polls.output) },
      {
        period: pollPeriod(100),
        tasks: unlessStandby(pollsOf((server) => stack.isController(server))),
      },
      {
        period: pollPeriod(500),
        tasks: unlessStandby(pollsOf((server) => !stack.isController(server))),
      },
      {
        // A standby finds the manager once, so that its clients are matched before a takeover needs them.
        period: () => period(Infinity, 400, stack.manager()?.settings() ? Infinity : 2000)(),
        tasks: fixed(
          () => stack.poll(performance.now()),
          () => nav2.review(),
        ),
      },
      { period: period(Infinity, 200), tasks: fixed(...nav2.actionPolls) },
      { period: period(Infinity, 1000), tasks: fixed(cancelStrayGoals) },
      { period: period(2000, 2000), tasks: fixed(parts.lookForBypass, parts.findEscalateService) },
      {
        period() {
          if (replica.election.role() === 'listening') return TICK_MS;
          return parts.enforces ? Infinity : 250;
        },
        tasks: fixed(parts.countReplicas),
      },
    ],
    parts.beforeEach,
  );
  let wasStandby = false;
  return (now) => {
    // A replica that has just taken over has everything to catch up on.
    if (wasStandby && !isStandby()) polls.makeAllDue();
    wasStandby = isStandby();
    polls.run(now);
  };
}
