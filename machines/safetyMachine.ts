import { assign, fromPromise, not, or, and, setup } from 'xstate';

/** The world as the chart needs to know it. The controller sends it whenever any part changes. */
export interface Facts {
  /** False for a standby replica. */
  leading: boolean;
  /** Nav2 has been looked for, and the inputs were heard or have had their time. */
  surveyed: boolean;
  /** `denied`: a rule says stop. `recovering`: none does, but not yet for the whole recovery hold. */
  permission: 'denied' | 'recovering' | 'granted';
  /** The strictest reaction in force that keeps the goal. */
  restraint: 'none' | 'slow' | 'hold';
  /**
   * The servers' real states. `unmanaged` counts as both up and down, and Nav2's own start-up as
   * down until it is over. `withheld`: it is down, and somebody else's to bring up.
   */
  nav2: 'down' | 'withheld' | 'partly up' | 'up' | 'unmanaged';
  /** Every server is there, answers, and is not in a transition. */
  nav2Reachable: boolean;
  /** Other than one that was sent with permission, after the last stop. */
  goalsLive: boolean;
  /** The gate's input. `settled`: zero or silent for the whole settle time, or that of a new goal. */
  command: 'moving' | 'idle' | 'settled';
}

export type SafetyEvent =
  | { type: 'facts'; facts: Facts }
  /** A goal that is not welcome was seen, or an action server that has not been told to cancel. */
  | { type: 'goalSuspected' }
  /** Another replica has been leading, and what it left behind is unknown. */
  | { type: 'takeover' };

/** `busy`: Nav2 is in somebody else's hands, so nothing was tried and nothing needs rolling back. */
export type BringUpResult = 'tried' | 'busy';

export const INITIAL_FACTS: Facts = {
  leading: false,
  surveyed: false,
  permission: 'denied',
  restraint: 'none',
  nav2: 'down',
  nav2Reachable: false,
  goalsLive: false,
  command: 'settled',
};

const backOff = (failures: number): number => Math.min(250 * 2 ** failures, 4000);

function notProvided(): never {
  throw new Error('the effects of safetyMachine must be provided');
}

/**
 * Sequences activation and the stop. It is the only way to open the gate, but not the way to close
 * it: by the time a fault gets here, zero has been sent.
 */
export const safetyMachine = setup({
  types: {
    context: {} as {
      facts: Facts;
      settleTime: number;
      failedActivations: number;
      failedStops: number;
    },
    events: {} as SafetyEvent,
    input: {} as { settleTime: number },
    tags: {} as 'gateOpen',
  },
  actions: {
    openGate: notProvided,
    /** From here on a goal may be live, so that a fault is a stop. */
    engage: notProvided,
    closeGate: notProvided,
    cancelStrayGoals: notProvided,
    countFailedActivation: assign({
      failedActivations: ({ context }) => context.failedActivations + 1,
    }),
    countFailedStop: assign({ failedStops: ({ context }) => context.failedStops + 1 }),
  },
  actors: {
    cancelGoals: fromPromise<void>(notProvided),
    putDown: fromPromise<void, { isRetry: boolean }>(notProvided),
    bringUp: fromPromise<BringUpResult>(notProvided),
    readStates: fromPromise<void>(notProvided),
  },
  guards: {
    standby: ({ context }) => !context.facts.leading,
    surveyed: ({ context }) => context.facts.surveyed,
    denied: ({ context }) => context.facts.permission === 'denied',
    granted: ({ context }) => context.facts.permission === 'granted',
    mayStayActive: ({ context: { facts } }) =>
      facts.leading && facts.permission === 'granted' && ['up', 'unmanaged'].includes(facts.nav2),
    mustSlow: ({ context }) => context.facts.restraint === 'slow',
    mustHold: ({ context }) => context.facts.restraint === 'hold',
    nav2Up: ({ context }) => ['up', 'unmanaged'].includes(context.facts.nav2),
    nav2Down: ({ context }) => ['down', 'withheld', 'unmanaged'].includes(context.facts.nav2),
    nav2Withheld: ({ context }) => context.facts.nav2 === 'withheld',
    nav2Reachable: ({ context }) => context.facts.nav2Reachable,
    goalsLive: ({ context }) => context.facts.goalsLive,
    commandMoving: ({ context }) => context.facts.command === 'moving',
    commandSettled: ({ context }) =>
      context.settleTime === 0 || context.facts.command === 'settled',
  },
  delays: {
    drainTimeout: 1000,
    yieldTime: 500,
    settleTime: ({ context }) => context.settleTime,
    // Even the first try waits a moment, so that INACTIVE is always seen between a stop and a start.
    activationDelay: ({ context }) =>
      context.failedActivations > 0 ? backOff(context.failedActivations) : 10,
    stopBackOff: ({ context }) => backOff(context.failedStops),
  },
}).createMachine({
  id: 'safety',
  context: ({ input }) => ({
    facts: INITIAL_FACTS,
    settleTime: input.settleTime,
    failedActivations: 0,
    failedStops: 0,
  }),
  on: {
    facts: { actions: assign({ facts: ({ event }) => event.facts }) },
    goalSuspected: { guard: not('standby'), actions: 'cancelStrayGoals' },
    takeover: { guard: not('standby'), target: '.DEACTIVATING' },
  },
  initial: 'STARTING',
  states: {
    STARTING: {
      initial: 'standingBy',
      states: {
        standingBy: {
          always: { guard: not('standby'), target: 'surveying' },
        },
        surveying: {
          entry: 'cancelStrayGoals',
          always: [
            { guard: 'standby', target: 'standingBy' },
            { guard: 'surveyed', target: '#safety.INACTIVE' },
          ],
        },
      },
    },

    INACTIVE: {
      always: [
        { guard: 'standby', target: 'STARTING' },
        { guard: or(['goalsLive', and(['denied', not('nav2Down')])]), target: 'DEACTIVATING' },
      ],
      initial: 'waiting',
      states: {
        waiting: {
          always: { guard: and(['granted', not('nav2Withheld')]), target: 'arming' },
        },
        arming: {
          always: { guard: or([not('granted'), 'nav2Withheld']), target: 'waiting' },
          after: { activationDelay: '#safety.ACTIVATING' },
        },
      },
    },

    ACTIVATING: {
      always: [
        { guard: 'standby', target: 'STARTING' },
        { guard: not('granted'), target: 'DEACTIVATING' },
        { guard: 'nav2Withheld', target: 'INACTIVE' },
      ],
      initial: 'waitingForNav2',
      states: {
        waitingForNav2: {
          always: { guard: 'nav2Reachable', target: 'resuming' },
        },
        resuming: {
          invoke: {
            id: 'bringUp',
            src: 'bringUp',
            onDone: [
              { guard: ({ event }) => event.output === 'busy', target: 'yielding' },
              { target: 'verifying' },
            ],
          },
        },
        yielding: {
          after: { yieldTime: 'waitingForNav2' },
        },
        verifying: {
          invoke: { id: 'verifyUp', src: 'readStates', onDone: 'settling' },
        },
        settling: {
          always: {
            guard: not('nav2Up'),
            target: '#safety.DEACTIVATING',
            actions: 'countFailedActivation',
          },
          after: { settleTime: 'waitingForQuiet' },
        },
        waitingForQuiet: {
          always: [
            {
              guard: not('nav2Up'),
              target: '#safety.DEACTIVATING',
              actions: 'countFailedActivation',
            },
            // A child's transition is tried before its parent's, so this one must check everything.
            {
              guard: and(['granted', not('standby'), 'commandSettled', not('goalsLive')]),
              target: '#safety.ACTIVE',
            },
          ],
        },
      },
    },

    ACTIVE: {
      entry: ['engage', assign({ failedActivations: 0 })],
      exit: 'closeGate',
      // Goals are welcome here.
      on: { goalSuspected: {} },
      always: [
        { guard: 'standby', target: 'STARTING' },
        { guard: or([not('granted'), not('nav2Up')]), target: 'DEACTIVATING' },
      ],
      initial: 'held',
      // Here too each child checks everything, so that none opens the gate on the way to a stop.
      states: {
        held: {
          always: [
            { guard: and(['mayStayActive', 'mustSlow']), target: 'slowed' },
            { guard: and(['mayStayActive', not('mustHold')]), target: 'driving' },
          ],
        },
        slowed: {
          tags: 'gateOpen',
          entry: 'openGate',
          always: [
            { guard: 'mustHold', target: 'held' },
            { guard: and(['mayStayActive', not('mustSlow')]), target: 'driving' },
          ],
        },
        driving: {
          tags: 'gateOpen',
          entry: 'openGate',
          always: [
            { guard: 'mustHold', target: 'held' },
            { guard: and(['mayStayActive', 'mustSlow']), target: 'slowed' },
          ],
        },
      },
    },

    DEACTIVATING: {
      entry: assign({ failedStops: 0 }),
      always: { guard: 'standby', target: 'STARTING' },
      initial: 'cancelling',
      states: {
        cancelling: {
          invoke: { id: 'cancelGoals', src: 'cancelGoals', onDone: 'draining' },
        },
        // Deactivating a server with a goal can hang, and a smoother paused in motion replays it later.
        draining: {
          always: { guard: and([not('goalsLive'), not('commandMoving')]), target: 'pausing' },
          after: { drainTimeout: 'pausing' },
        },
        pausing: {
          invoke: {
            id: 'putDown',
            src: 'putDown',
            input: ({ context }) => ({ isRetry: context.failedStops > 0 }),
            onDone: 'verifying',
          },
        },
        verifying: {
          invoke: {
            id: 'verifyDown',
            src: 'readStates',
            onDone: [
              { guard: and(['nav2Down', not('goalsLive')]), target: '#safety.INACTIVE' },
              { target: 'backingOff', actions: 'countFailedStop' },
            ],
          },
        },
        backingOff: {
          always: { guard: and(['nav2Down', not('goalsLive')]), target: '#safety.INACTIVE' },
          after: { stopBackOff: 'cancelling' },
        },
      },
    },
  },
});
