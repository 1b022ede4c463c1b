import type { Host } from './host.js';
import { TRANSITIONS, STATE_IDS, type Transition } from './lifecycle.js';

/** The longest that a timer can wait: Nav2 gives a transition no limit at all. */
const FOR_EVER_MS = 2 ** 31 - 1;
const SERVICE_MS = 2000;
const POLL_MS = 50;

/** A server as its manager sees it. */
export interface ManagedServer {
  name: string;
  isPresent(): boolean;
  answers(): Promise<boolean>;
  /** Resolves to whether the server is in the target state afterwards, whatever it replied. */
  change(transition: Transition): Promise<boolean>;
}

export function createManagedServer(
  { node, parameters, timers }: Host,
  name: string,
): ManagedServer {
  const getState = node.client('lifecycle_msgs/srv/GetState', `${name}/get_state`);
  const changeState = node.client('lifecycle_msgs/srv/ChangeState', `${name}/change_state`);
  const isPresent = (): boolean => getState.isReady() && changeState.isReady();

  async function stateId(): Promise<number | undefined> {
    // The real manager does, now and then: the transition happens, but its walk ends there.
    if (parameters.faults.includes('miss_states')) return undefined;
    return (await getState.call({}, SERVICE_MS).catch(() => undefined))?.current_state.id;
  }

  return {
    name,
    isPresent,
    answers: async () => isPresent() && (await stateId()) !== undefined,
    async change(transition) {
      for (let waited = 0; !isPresent(); waited += POLL_MS) {
        if (waited >= SERVICE_MS) return false;
        await timers.sleep(POLL_MS);
      }
      const { id, to } = TRANSITIONS[transition];
      await changeState.call({ transition: { id } }, FOR_EVER_MS);
      return (await stateId()) === STATE_IDS[to];
    },
  };
}
