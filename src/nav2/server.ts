import { RELIABLE, type RosNode } from '../ros/rosNode.js';
import type { Tell } from './nav2Event.js';
import { stateOfId, type ServerState } from './serverState.js';
import { createWatchdog } from './watchdog.js';

/** Fast DDS sends a lost packet again within 3 s, and one lost packet is no reason to stop. */
const ANSWER_MS = 3500;
/** A poll is not repeated sooner while the last one has no answer. */
const REPEAT_MS = 350;
/** A server that is not in a transition answers well within this. */
const PROMPT_MS = 30;
/** A server may wait this long on a simulator's clock, such as for a transform. */
const SIM_WAIT_MS = 1000;

const TRANSITION_IDS = { configure: 1, activate: 3, deactivate: 4 };

/** The reply's struct begins with the id. Decoding the label would cost more than the question. */
const readStateId = (struct: Buffer) => ({ current_state: { id: struct[0] ?? 0, label: '' } });

export interface Server {
  name: string;
  /** What it last said, never what it was last asked for. */
  state(): ServerState;
  isAnswering(): boolean;
  /** Whether it is active by its last word, but overdue with an answer: dead, or only slow. */
  isOverdue(): boolean;
  /** Whether it died or hung while active, and has not been active since. */
  isLost(): boolean;
  /** When it last announced a transition. */
  movedAt(): number;
  /** Each start of the server has another. One that was killed stays listed for a while. */
  ids(): string[];
  /** Asks for its state. Resolves when it has answered, or has not in time. */
  read(): Promise<void>;
  poll(): void;
  /** Resolves when it has answered, or at the deadline. Only `state` tells whether it worked. */
  request(transition: keyof typeof TRANSITION_IDS, deadlineMs: number): Promise<void>;
}

/** Whether it could be asked for a transition now. */
export const isReachable = (server: Server): boolean =>
  server.isAnswering() && ['unconfigured', 'inactive', 'active'].includes(server.state());

export const isUp = (server: Server): boolean =>
  server.state() === 'active' && server.isAnswering();

// One that is still activating rejects goals, and may wait minutes for localisation: it is put down
// if it gets there. One that stopped answering stays what it last was.
export const mayDrive = (server: Server): boolean =>
  server.state() === 'active' || server.state() === 'deactivating';

export interface Patience {
  /** An answer is overdue after this, and never if it is 0. */
  overdueMs: number;
  /** In milliseconds; 0 without a simulator. */
  simTime: () => number;
}

/** One lifecycle node of Nav2. */
export function createServer(
  node: RosNode,
  name: string,
  { overdueMs, simTime }: Patience,
  tell: Tell,
): Server {
  const eventTopic = `${name}/transition_event`;
  const getState = node.client('lifecycle_msgs/srv/GetState', `${name}/get_state`);
  const changeState = node.client('lifecycle_msgs/srv/ChangeState', `${name}/change_state`);
  const watchdog = createWatchdog(node, (isOverdue) =>
    tell({ type: 'note', text: `${name} ${isOverdue ? 'is slow to answer' : 'has answered'}` }),
  );
  let state: ServerState = 'absent';
  let isAnswering = false;
  let isLost = false;
  let eventCount = 0;
  let movedAt = -Infinity;
  let signsOfLife = 0;
  /** When we asked the last question that it answered. */
  let confirmedAt = -Infinity;
  let nextPollAt = 0;
  /** The oldest question since its last sign of life. */
  let unanswered: { simTime: number } | undefined;

  function learn(id: number): void {
    signsOfLife++;
    nextPollAt = 0;
    unanswered = undefined;
    update(stateOfId(id), true);
    watchdog.clear();
  }

  function update(to: ServerState, answers: boolean): void {
    const from = state;
    if (to === from && answers === isAnswering) return;
    [state, isAnswering] = [to, answers];
    // From active straight to unconfigured: it has been respawned.
    if (from === 'active' && (!answers || to === 'unconfigured')) isLost = true;
    else if (to === 'active') isLost = false;

    if (to !== from) tell({ type: 'transition', server: name, from, to, text: `${name} is ${to}` });
    else if (answers) tell({ type: 'note', text: `${name} answers again` });
    // One that activates may be waiting for localisation.
    else tell({ type: to === 'activating' ? 'note' : 'problem', text: `${name} does not answer` });
  }

  /** Then it answers nothing until the simulator runs again, and the robot is held meanwhile. */
  function mayWaitOnClock(): boolean {
    const time = simTime();
    return (
      state === 'active' && time > 0 && Math.abs(time - (unanswered?.simTime ?? time)) < SIM_WAIT_MS
    );
  }

  async function read(): Promise<void> {
    if (!getState.isReady()) return update('absent', false);
    return ask();
  }

  async function ask(): Promise<void> {
    if (state === 'absent') update('unknown', false);
    const [eventsBefore, signsBefore, askedAt] = [eventCount, signsOfLife, performance.now()];
    nextPollAt = askedAt + REPEAT_MS;
    unanswered ??= { simTime: simTime() };
    if (state === 'active' && overdueMs > 0) watchdog.expectWithin(overdueMs);
    const reply = await getState.call({}, ANSWER_MS, readStateId).catch(() => undefined);
    // An event that overtook the reply is the newer of the two.
    if (reply && eventCount === eventsBefore) {
      confirmedAt = askedAt;
      learn(reply.current_state.id);
    } else if (!reply && signsOfLife === signsBefore && !mayWaitOnClock()) update(state, false);
  }

  node.subscribe(
    'lifecycle_msgs/msg/TransitionEvent',
    eventTopic,
    RELIABLE,
    ({ goal_state }, { sentAt }) => {
      const now = performance.now();
      // A lost event comes again seconds later. A clock that is behind looks the same, so ask. In a
      // transition a server answers nothing, and then its silence shuts the gate.
      if (sentAt > 0 && Date.now() - sentAt > now - confirmedAt) {
        if (state === 'active') watchdog.expectWithin(PROMPT_MS);
        void read();
        return;
      }
      eventCount++;
      movedAt = now;
      learn(goal_state.id);
    },
  );

  return {
    name,
    state: () => state,
    isAnswering: () => isAnswering,
    isOverdue: () => state === 'active' && watchdog.isOverdue(),
    isLost: () => isLost,
    movedAt: () => movedAt,
    ids: () => node.graph.publishersOf(eventTopic).map(({ id }) => id),
    read,

    poll() {
      if (performance.now() < nextPollAt) return;
      // The graph costs as much as the question, and has no news of a server that answers.
      const isWatched = state === 'active' && overdueMs > 0;
      if (isWatched && isAnswering && !unanswered) void ask();
      else void read();
    },

    async request(label, deadlineMs) {
      tell({ type: 'request', text: `Asked ${name} to ${label}` });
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
