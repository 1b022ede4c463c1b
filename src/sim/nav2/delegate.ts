import { createActionClient } from '../../ros/actionClient.js';
import type { GoalOutcome } from '../../ros/goalStatus.js';
import { ACTION_TYPES, type ActionName } from './actionTypes.js';
import type { Host } from './host.js';

const ACCEPT_MS = 1000;

export interface ChildGoal {
  /** Undefined while it runs. One that was rejected or not answered is `aborted`. */
  outcome(): GoalOutcome | undefined;
  cancel(): void;
}

/** Returns the function by which one server hands a goal to another, to look at on each of its cycles. */
export function createDelegate({ node }: Host, name: ActionName): (goal: object) => ChildGoal {
  const client = createActionClient(node, ACTION_TYPES[name], name);
  return (goal) => {
    const sent = client.send(goal, ACCEPT_MS).catch(() => undefined);
    let outcome: GoalOutcome | undefined;
    void sent.then(async (accepted) => (outcome = (await accepted?.ended)?.outcome ?? 'aborted'));
    return {
      outcome: () => outcome,
      cancel: () => void sent.then((accepted) => outcome ?? accepted?.cancel()),
    };
  };
}
