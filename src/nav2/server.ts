import { RELIABLE, type RosNode } from '../ros/rosNode.js';
import type { Tell } from './nav2Event.js';

/** Fast DDS sends a lost packet again within 3 s, and one lost packet is no reason to stop. */
const ANSWER_MS = 3500;

const STATE_LABELS = {
  1: 'unconfigured',
  2: 'inactive',
  3: 'active',
  4: 'finalized',
  10: 'configuring',
  11: 'cleaningup',
  12: 'shuttingdown',
  13: 'activating',
  14: 'deactivating',
  15: 'errorprocessing',
} as const;
const TRANSITION_IDS = { configure: 1, activate: 3, deactivate: 4 };

/** `unknown`: it is in the graph, but has not told us. */
export type ServerState = (typeof STATE_LABELS)[keyof typeof STATE_LABELS] | 'absent' | 'unknown';

export interface Server {
  name: string;
  /** What it last said, never what it was last asked for. */
  state(): ServerState;
  isAnswering(): boolean;
  /** When it last announced a transition. */
  movedAt(): number;
  /** Asks for its state. Resolves when it has answered, or has not in time. */
  read(): Promise<void>;
  /** Resolves when it has answered, or at the deadline. Only `state` tells whether it worked. */
  request(transition: keyof typeof TRANSITION_IDS, deadlineMs: number): Promise<void>;
}

/** One lifecycle node of Nav2. */
export function createServer(node: RosNode, name: string, tell: Tell): Server {
  const getState = node.client('lifecycle_msgs/srv/GetState', `${name}/get_state`);
  const changeState = node.client('lifecycle_msgs/srv/ChangeState', `${name}/change_state`);
  let state: ServerState = 'absent';
  let isAnswering = false;
  let eventCount = 0;
  let movedAt = -Infinity;
  let signsOfLife = 0;
  /** When we asked the last question that it answered. */
  let confirmedAt = -Infinity;

  function learn(id: number): void {
    signsOfLife++;
    update(STATE_LABELS[id as keyof typeof STATE_LABELS] ?? 'unknown', true);
  }

  function update(newState: ServerState, answers: boolean): void {
    const isTransition = newState !== state;
    if (!isTransition && answers === isAnswering) return;
    [state, isAnswering] = [newState, answers];
    if (isTransition) tell({ type: 'transition', text: `${name} is ${state}` });
    else
      tell({
        type: answers ? 'note' : 'problem',
        text: `${name} ${answers ? 'answers again' : 'does not answer'}`,
      });
  }

  async function read(): Promise<void> {
    if (!getState.isReady()) return update('absent', false);
    if (state === 'absent') update('unknown', false);
    const [eventsBefore, signsBefore, askedAt] = [eventCount, signsOfLife, performance.now()];
    const reply = await getState.call({}, ANSWER_MS).catch(() => undefined);
    // An event that overtook the reply is the newer of the two.
    if (reply && eventCount === eventsBefore) {
      confirmedAt = askedAt;
      learn(reply.current_state.id);
    } else if (!reply && signsOfLife === signsBefore) update(state, false);
  }

  node.subscribe(
    'lifecycle_msgs/msg/TransitionEvent',
    `${name}/transition_event`,
    RELIABLE,
    ({ goal_state }, { sentAt }) => {
      const now = performance.now();
      // A lost event comes again seconds later. A skewed clock looks the same, so ask, not ignore.
      if (sentAt > 0 && Date.now() - sentAt > now - confirmedAt) return void read();
      eventCount++;
      movedAt = now;
      learn(goal_state.id);
    },
  );

  return {
    name,
    state: () => state,
    isAnswering: () => isAnswering,
    movedAt: () => movedAt,
    read,

    async request(label, deadlineMs) {
      tell({ type: 'note', text: `asked ${name} to ${label}` });
      // By id alone, rclcpp answers an invalid transition from an uninitialised variable.
      const transition = { id: TRANSITION_IDS[label], label };
      const reply = await changeState.call({ transition }, deadlineMs).catch(() => undefined);
      if (!reply?.success)
        tell({
          type: 'problem',
          text: `${name} ${reply ? 'refused' : 'did not answer the request'} to ${label}`,
        });
    },
  };
}
