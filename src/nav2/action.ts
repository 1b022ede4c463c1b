import type { Endpoint } from '../ros/graph.js';
import { sumUpGoals } from '../ros/goalStatus.js';
import { GRACE_MS } from '../ros/presence.js';
import { LATCHED, type RosNode } from '../ros/rosNode.js';
import type { Tell } from './nav2Event.js';

const CANCEL_REPLY_MS = 2000;

export interface Action {
  name: string;
  liveGoals(): number;
  /** Cancels every goal, whoever sent it. Resolves on the reply, or at once if there is no server. */
  cancelAll(): Promise<void>;
  /** `hasNoActions` tells whether a node is known to be unconfigured. */
  poll(hasNoActions: (node: string) => boolean): void;
}

/** Watches and cancels one action through its hidden topic and service, so its type does not matter. */
export function createAction(node: RosNode, name: string, tell: Tell): Action {
  const statusTopic = `${name}/_action/status`;
  const cancel = node.client('action_msgs/srv/CancelGoal', `${name}/_action/cancel_goal`);
  let liveGoals = 0;
  let wasAborted = false;
  let wasReady = false;
  let publishers: Endpoint[] = [];
  /** Who sent the last status. `isListed`: by now it is, or once was, among `publishers`. */
  let reporter = { id: '', heardAt: -Infinity, isListed: false };
  let isSilent = false;

  function setLiveGoals(count: number): void {
    if (count === 0 && liveGoals === 0) return;
    liveGoals = count;
    tell({
      type: 'goals',
      action: name,
      liveGoals,
      wasAborted,
      text: `${name} has ${count} live ${count === 1 ? 'goal' : 'goals'}`,
    });
  }

  node.subscribe(
    'action_msgs/msg/GoalStatusArray',
    statusTopic,
    LATCHED,
    ({ status_list }, { publisher }) => {
      if (publisher !== reporter.id)
        reporter = { id: publisher, heardAt: performance.now(), isListed: false };
      const goals = sumUpGoals(status_list);
      wasAborted = goals.wasAborted;
      setLiveGoals(goals.liveGoals);
    },
  );

  /** A server that died never reports that its goals did, and stays in the graph for its lease. */
  function forgetGoalsOfDeadServer(hasNoActions: (node: string) => boolean): void {
    const before = publishers.map(({ id }) => id);
    publishers = node.graph.publishersOf(statusTopic);
    const wasReplaced = reporter.isListed && publishers.some(({ id }) => !before.includes(id));
    // Not every middleware names it, and the graph can be behind.
    reporter.isListed ||=
      publishers.some(({ id }) => id === reporter.id) ||
      performance.now() - reporter.heardAt >= GRACE_MS;
    const isNoneLeft = reporter.isListed && publishers.every((it) => hasNoActions(it.node));
    if (wasReplaced || isNoneLeft) setLiveGoals(0);
  }

  return {
    name,
    liveGoals: () => liveGoals,

    async cancelAll() {
      const isExpected = wasReady || liveGoals > 0;
      // An empty request has a zero id and a zero stamp, which means all goals.
      const reply = cancel.call({}, CANCEL_REPLY_MS).then(
        ({ goals_canceling: { length: goals } }) => {
          isSilent = false;
          tell({
            type: 'cancelled',
            action: name,
            goals,
            text: `${name} answered the cancel: ${goals} cancelling`,
          });
        },
        () => {
          if (!isExpected || isSilent) return;
          isSilent = true;
          tell({
            type: liveGoals > 0 ? 'problem' : 'note',
            text: `${name} did not answer the cancel`,
          });
        },
      );
      if (isExpected) await reply;
    },

    poll(hasNoActions) {
      const isReady = cancel.isReady();
      const isNew = isReady && !wasReady;
      wasReady = isReady;
      if (isNew || liveGoals > 0) forgetGoalsOfDeadServer(hasNoActions);
      if (isNew) tell({ type: 'actionFound', action: name, text: `found ${name}` });
    },
  };
}
