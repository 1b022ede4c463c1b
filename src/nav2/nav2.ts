import { Subject, type Observable } from 'rxjs';
import type { Facts } from '../../machines/safetyMachine.js';
import type { ControllerParameters } from '../config/controllerSchema.js';
import type { RosNode } from '../ros/rosNode.js';
import { createAction, type Action } from './action.js';
import { createCanceller } from './canceller.js';
import { trackOwnership, type Ownership } from './ownership.js';
import type { CustodyRecord } from './custody.js';
import { createLifecycle, type Lifecycle } from './lifecycle.js';
import type { Nav2Event } from './nav2Event.js';
import { createNewGoals, type NewGoals } from './newGoals.js';
import { isReachable, isUp, mayDrive, type Server } from './server.js';
import { createStack, type Stack } from './stack.js';
import { createSurveyor } from './survey.js';
import { whyWithheld } from './whyWithheld.js';

export interface Nav2 extends Lifecycle {
  events$: Observable<Nav2Event>;
  stack: Stack;
  ownership: Ownership;
  newGoals: NewGoals;
  actions: readonly Action[];
  /** Each looks at the graph for one action. */
  actionPolls: readonly (() => void)[];
  cancelGoals(): Promise<void>;
  /** Asks every server for its state. */
  read(): Promise<void>;
  /** Finds out by whose hand Nav2 has moved, if it has and is still again. */
  review(): void;
  status(): Facts['nav2'];
  isUp(): boolean;
  isReachable(now: number): boolean;
  hasLiveGoals(): boolean;
  /** What keeps Nav2 from being up, or from being down, culprits by name. */
  whyNotUp(): string[];
  whyNotDown(): string[];
  /** Why Nav2 may be dead, although it is too early to say. */
  whyInDoubt: () => string | undefined;
  /** The servers that left the graph without having been seen to stop. They may only hang. */
  vanished(): string[];
  /** Who must do what, if Nav2 is not ours to bring up. */
  whyWithheld(): { text: string; remedy: string } | undefined;
}

const SLOW_MANAGER_MS = 2000;

function describe(server: Server): string {
  const isSilent = !server.isAnswering() && server.state() !== 'absent';
  return `${server.name} is ${server.state()}${isSilent ? ' and does not answer' : ''}`;
}

/** Nav2 as the controller sees and commands it. `stored` is what an earlier controller knew of it. */
export function createNav2(
  node: RosNode,
  parameters: ControllerParameters,
  stored?: CustodyRecord,
): Nav2 {
  const events$ = new Subject<Nav2Event>();
  const tell = (event: Nav2Event): void => events$.next(event);
  const actions = [...new Set(parameters.cancel_actions)].map((name) =>
    createAction(node, name, tell),
  );
  const stack = createStack(node, parameters, tell);
  const ownership = trackOwnership(stack, events$, tell, stored);
  const newGoals = createNewGoals(actions, stack, events$);
  const surveyor = createSurveyor(stack, ownership, events$);
  const cancelGoals = createCanceller(actions, events$);
  const hasLiveGoals = (): boolean => actions.some((action) => action.liveGoals() > 0);
  const isUnconfigured = (name: string): boolean =>
    stack.all().some((server) => server.name === name && server.state() === 'unconfigured');
  let isReviewing = false;

  // A server that the last controller left active, and that has not answered us, is not known to be down.
  const unaccounted = new Set<string>();
  events$.subscribe((event) => {
    if (event.type !== 'transition' || event.to === 'absent') return;
    if (event.to !== 'unknown') unaccounted.delete(event.server);
    else if (ownership.custody() === 'running') unaccounted.add(event.server);
  });
  const mayBeUp = (server: Server): boolean =>
    mayDrive(server) || (server.state() === 'unknown' && unaccounted.has(server.name));

  function managerTrouble(): string[] {
    const manager = stack.manager();
    if (!manager)
      return stack.mode() === 'manager' ? [`${parameters.lifecycle_manager} is absent`] : [];
    const now = performance.now();
    const isSilent = manager.silentFor(now) > SLOW_MANAGER_MS && !stack.isBeingWalked(now);
    return isSilent ? [`${manager.name} does not answer`] : [];
  }

  return {
    ...createLifecycle({ stack, ownership, surveyor, events$, hasLiveGoals, cancelGoals }),
    events$,
    stack,
    ownership,
    newGoals,
    actions,
    actionPolls: actions.map((action) => () => action.poll(isUnconfigured)),
    cancelGoals,
    hasLiveGoals,
    read: () => surveyor.read(stack.needed()),

    review() {
      if (isReviewing || !ownership.needsReview() || !stack.manager()) return;
      if (stack.isBeingWalked(performance.now())) return;
      isReviewing = true;
      void surveyor.survey().finally(() => (isReviewing = false));
    },

    status() {
      const servers = stack.servers();
      if (servers.length === 0) return 'unmanaged';
      if (stack.needed().every(isUp)) return 'up';
      if (servers.some(mayBeUp) && !ownership.isStartingUp()) return 'partly up';
      return ownership.isWithheld() ? 'withheld' : 'down';
    },

    isUp: () => stack.needed().every(isUp),
    isReachable: (now) =>
      stack.servers().length === 0 || (stack.isDecided(now) && stack.needed().every(isReachable)),

    whyNotUp() {
      const notUp = stack.needed().filter((server) => !isUp(server));
      const unreachable = notUp.filter((server) => !isReachable(server));
      return [...(unreachable.length > 0 ? unreachable : notUp).map(describe), ...managerTrouble()];
    },

    whyNotDown: () => [
      ...actions
        .filter((action) => action.liveGoals() > 0)
        .map(({ name }) => `${name} has a live goal`),
      ...stack.servers().filter(mayBeUp).map(describe),
    ],

    whyInDoubt() {
      const overdue = stack.all().find((server) => server.isOverdue());
      return overdue && `${overdue.name} is overdue with its answer, and may have died`;
    },

    vanished: () =>
      stack
        .servers()
        .filter(
          (server) =>
            (server.isLost() || unaccounted.has(server.name)) && server.state() === 'absent',
        )
        .map(({ name }) => name),

    whyWithheld: () =>
      ownership.isWithheld() ? whyWithheld(ownership.custody(), stack) : undefined,
  };
}
