import { LATCHED, type RosNode } from '../ros/RosNode.js';
import type { Tell } from './Nav2Event.js';

const CANCEL_REPLY_MS = 2000;
/** ACCEPTED, EXECUTING and CANCELING. */
const LIVE_STATUSES = [1, 2, 3];

export interface Action {
  name: string;
  liveGoals(): number;
  /** Cancels every goal, whoever sent it. Resolves on the reply, or at once if there is no server. */
  cancelAll(): Promise<void>;
  poll(): void;
}

/** Watches and cancels one action through its hidden topic and service, so its type does not matter. */
export function createAction(node: RosNode, name: string, tell: Tell): Action {
  const statusTopic = `${name}/_action/status`;
  const cancel = node.client('action_msgs/srv/CancelGoal', `${name}/_action/cancel_goal`);
  let liveGoals = 0;
  let wasReady = false;
  let publishers: string[] = [];
  let reporter = '';

  function setLiveGoals(count: number): void {
    if (count === 0 && liveGoals === 0) return;
    liveGoals = count;
    tell({
      type: 'goals',
      isAnyLive: count > 0,
      text: `${name} has ${count} live ${count === 1 ? 'goal' : 'goals'}`,
    });
  }

  node.subscribe(
    'action_msgs/msg/GoalStatusArray',
    statusTopic,
    LATCHED,
    ({ status_list }, { publisher }) => {
      reporter = publisher;
      setLiveGoals(status_list.filter(({ status }) => LIVE_STATUSES.includes(status)).length);
    },
  );

  /** A server that died never reports that its goals did; its successor reports nothing at all. */
  function forgetGoalsOfDeadServer(): void {
    const before = publishers;
    publishers = node.graph.publishersOf(statusTopic).map(({ id }) => id);
    const wasReplaced = before.includes(reporter) && publishers.some((id) => !before.includes(id));
    if (publishers.length === 0 || wasReplaced) setLiveGoals(0);
  }

  return {
    name,
    liveGoals: () => liveGoals,

    async cancelAll() {
      // An empty request has a zero id and a zero stamp, which means all goals.
      const reply = cancel.call({}, CANCEL_REPLY_MS).then(
        ({ goals_canceling: { length: goals } }) =>
          tell({
            type: 'cancelled',
            goals,
            text: `${name} answered the cancel: ${goals} cancelling`,
          }),
        () =>
          void (wasReady && tell({ type: 'problem', text: `${name} did not answer the cancel` })),
      );
      if (wasReady || liveGoals > 0) await reply;
    },

    poll() {
      const isReady = cancel.isReady();
      const isNew = isReady && !wasReady;
      wasReady = isReady;
      if (isNew || liveGoals > 0) forgetGoalsOfDeadServer();
      if (isNew) tell({ type: 'actionFound', text: `found ${name}` });
    },
  };
}
