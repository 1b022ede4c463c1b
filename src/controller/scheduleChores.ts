import type { Nav2 } from '../nav2/nav2.js';
import { createChores } from './chores.js';
import type { Interlock } from '../interlock/interlock.js';
import { TICK_MS } from './controlLoop.js';
import type { Election } from './replicas/election.js';
import type { RuleTopic } from './ruleTopic.js';

export interface ChoreParts {
  interlock: Interlock;
  nav2: Nav2;
  election: Election;
  topics: readonly RuleTopic[];
  followTypes: readonly (() => void)[];
  countReplicas: () => void;
  lookForBypass: () => void;
  findEscalateService: () => void;
  suspectGoal: () => void;
  beforeEach: () => void;
}

/** How often the controller looks at what. While the robot drives it looks less, to spare the relay. */
export function scheduleChores({
  interlock,
  election,
  nav2,
  topics,
  ...parts
}: ChoreParts): () => void {
  const period = (whileDriving: number, whileStopped: number) => (): number =>
    interlock.gate.mode() === 'autonomous' ? whileDriving : whileStopped;
  const fixed =
    (...tasks: (() => void)[]) =>
    (): (() => void)[] =>
      tasks;
  // Any other input stops the robot by its age when its publisher goes.
  const dependsOnGraph = ({ inputs }: RuleTopic): boolean =>
    inputs.some(({ rule }) => rule.keepsLastFault || rule.ageLimit() === 0);
  const looksAt = (wanted: boolean): (() => void)[] =>
    topics.filter((topic) => dependsOnGraph(topic) === wanted).map(({ refresh }) => refresh);

  return createChores(
    [
      { period: period(250, 250), tasks: fixed(...looksAt(true), ...parts.followTypes) },
      { period: period(1000, 250), tasks: fixed(...looksAt(false)) },
      {
        period: period(1000, 400),
        tasks: () =>
          nav2.stack.servers().map((server) => () => {
            if (!nav2.stack.isBeingWalked(performance.now())) void server.read();
          }),
      },
      { period: period(Infinity, 400), tasks: fixed(() => nav2.stack.poll(performance.now())) },
      { period: period(Infinity, 200), tasks: fixed(...nav2.actionChores) },
      {
        period: period(Infinity, 1000),
        tasks: fixed(() => void (nav2.hasLiveGoals() && parts.suspectGoal())),
      },
      { period: period(2000, 2000), tasks: fixed(parts.lookForBypass, parts.findEscalateService) },
      {
        period: () => (election.role() === 'listening' ? TICK_MS : Infinity),
        tasks: fixed(parts.countReplicas),
      },
    ],
    TICK_MS,
    parts.beforeEach,
  );
}
