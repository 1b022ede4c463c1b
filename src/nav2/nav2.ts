import { Subject, type Observable } from 'rxjs';
import type { Facts } from '../../machines/safetyMachine.js';
import type { ControllerParameters } from '../config/controllerSchema.js';
import type { RosNode } from '../ros/rosNode.js';
import { createAction, type Action } from './action.js';
import { createCanceller } from './canceller.js';
import { createLifecycle, isReachable, type Lifecycle } from './lifecycle.js';
import type { Server } from './server.js';
import { createStack, type Stack } from './stack.js';
import type { Nav2Event } from './nav2Event.js';

export interface Nav2 extends Lifecycle {
  events$: Observable<Nav2Event>;
  stack: Stack;
  actions: readonly Action[];
  /** Each looks at the graph for one action. */
  actionChores: readonly (() => void)[];
  cancelGoals(): Promise<void>;
  status(): Facts['nav2'];
  isUp(): boolean;
  isReachable(now: number): boolean;
  hasLiveGoals(): boolean;
  /** What keeps Nav2 from being up, or from being down, culprits by name. */
  whyNotUp(): string[];
  whyNotDown(): string[];
}

const SLOW_MANAGER_MS = 2000;

const isUp = (server: Server): boolean => server.state() === 'active' && server.isAnswering();

// One that is still activating rejects goals, and may wait minutes for localisation: it is put down
// if it gets there. One that stopped answering stays what it last was.
const mayDrive = (server: Server): boolean =>
  server.state() === 'active' || server.state() === 'deactivating';

function describe(server: Server): string {
  const isSilent = !server.isAnswering() && server.state() !== 'absent';
  return `${server.name} is ${server.state()}${isSilent ? ' and does not answer' : ''}`;
}

/** Nav2 as the controller sees and commands it. */
export function createNav2(node: RosNode, parameters: ControllerParameters): Nav2 {
  const events$ = new Subject<Nav2Event>();
  const tell = (event: Nav2Event): void => events$.next(event);
  const actions = [...new Set(parameters.cancel_actions)].map((name) =>
    createAction(node, name, tell),
  );
  const stack = createStack(node, parameters, tell);
  const isUnconfigured = (name: string): boolean =>
    stack.servers().some((server) => server.name === name && server.state() === 'unconfigured');

  function managerTrouble(): string[] {
    const manager = stack.manager();
    if (manager)
      return manager.silentFor(performance.now()) > SLOW_MANAGER_MS
        ? [`${manager.name} does not answer`]
        : [];
    return stack.mode() === 'manager' ? [`${parameters.lifecycle_manager} is absent`] : [];
  }

  return {
    ...createLifecycle(stack, events$),
    events$,
    stack,
    actions,
    actionChores: actions.map((action) => () => action.poll(isUnconfigured)),
    cancelGoals: createCanceller(actions, events$),
    hasLiveGoals: () => actions.some((action) => action.liveGoals() > 0),

    status() {
      const servers = stack.servers();
      if (servers.length === 0) return 'unmanaged';
      if (servers.every(isUp)) return 'up';
      return servers.some(mayDrive) ? 'partly up' : 'down';
    },

    isUp: () => stack.servers().every(isUp),
    isReachable: (now) =>
      stack.servers().length === 0 || (stack.isDecided(now) && stack.servers().every(isReachable)),

    whyNotUp() {
      const notUp = stack.servers().filter((server) => !isUp(server));
      const unreachable = notUp.filter((server) => !isReachable(server));
      return [...(unreachable.length > 0 ? unreachable : notUp).map(describe), ...managerTrouble()];
    },

    whyNotDown: () => [
      ...actions
        .filter((action) => action.liveGoals() > 0)
        .map(({ name }) => `${name} has a live goal`),
      ...stack.servers().filter(mayDrive).map(describe),
    ],
  };
}
