import type { LifecycleLabel } from '../../ros/messages.js';
import { offerBond } from './bonds.js';
import type { Host } from './host.js';
import { STATE_IDS, transitionOf, TRANSITIONS, type State, type Transition } from './lifecycle.js';

/** A part of a server that has something to do in its transitions. */
export type LifecyclePart = Partial<Record<Transition, () => void | Promise<void>>>;

const toMessage = (state: State): LifecycleLabel => ({ id: STATE_IDS[state], label: state });

/** Makes a node a managed one. While a transition runs, it answers nothing else. */
export function serveLifecycle(host: Host, parts: readonly LifecyclePart[]): void {
  const { node } = host;
  const events = node.publisher('lifecycle_msgs/msg/TransitionEvent', '~/transition_event');
  const holdBond = offerBond(host);
  let state: State = 'unconfigured';

  function enter(next: State): void {
    events.publish({ start_state: toMessage(state), goal_state: toMessage(next) });
    state = next;
  }

  async function perform(transition: Transition | undefined): Promise<boolean> {
    if (!transition || TRANSITIONS[transition].from !== state) {
      node.log.error(`cannot ${transition ?? 'make an unknown transition'} while ${state}`);
      return false;
    }
    const { from, during, to } = TRANSITIONS[transition];
    const isSwitch = transition === 'activate' || transition === 'deactivate';
    enter(during);
    if (isSwitch) await host.outlast(`hang_on_${transition}`);
    const isRefused = isSwitch && host.has(`refuse_${transition}`);
    if (!isRefused) for (const part of parts) await part[transition]?.();
    await host.timers.sleep(host.parameters.transition_time * 1000);
    if (isSwitch && !isRefused) holdBond(transition === 'activate');
    enter(isRefused ? from : to);
    node.log.info(isRefused ? `refused to ${transition}` : to);
    return !isRefused;
  }

  node.serve('lifecycle_msgs/srv/GetState', '~/get_state', () =>
    host.onThread(() => ({ current_state: toMessage(state) })),
  );
  node.serve('lifecycle_msgs/srv/ChangeState', '~/change_state', async ({ transition }) =>
    host.reply({ success: await host.onThread(() => perform(transitionOf(transition))) }),
  );
}
