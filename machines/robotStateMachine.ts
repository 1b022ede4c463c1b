import { and, assign, not, or, setup, stateIn } from 'xstate';

/** Times are milliseconds. */
export interface RobotStateSettings {
  autonomous: boolean;
  startUpTime: number;
  deadmanTimeout: number;
  resumeDelay: number;
}

export type RobotStateEvent =
  | { type: 'request.disabled' | 'request.enabled' | 'request.active' }
  | { type: 'mode'; autonomous: boolean }
  | { type: `${'safety' | 'warning'}.${'true' | 'false' | 'silent'}` }
  | { type: 'deadman.pressed' | 'deadman.released' }
  /** The process did not run for a while, so what it knows of its inputs is void. */
  | { type: 'stalled' };

const chart = setup({
  types: {
    input: {} as RobotStateSettings,
    context: {} as RobotStateSettings,
    events: {} as RobotStateEvent,
  },
  delays: {
    startUpTime: ({ context }) => context.startUpTime,
    deadmanTimeout: ({ context }) => context.deadmanTimeout,
    resumeDelay: ({ context }) => context.resumeDelay,
  },
  guards: {
    autonomous: ({ context }) => context.autonomous,
    changesMode: ({ context, event }) =>
      event.type === 'mode' && event.autonomous !== context.autonomous,
    fault: or([not(stateIn({ safety: 'good' })), stateIn({ warning: 'silent' })]),
    warning: stateIn({ warning: 'bad' }),
    deadmanHeld: stateIn({ deadman: 'held' }),
  },
});

const heartbeat = (name: 'safety' | 'warning') =>
  chart.createStateConfig({
    initial: 'silent',
    on: {
      [`${name}.true`]: '.good',
      [`${name}.false`]: '.bad',
      [`${name}.silent`]: '.silent',
      stalled: '.silent',
    },
    states: { silent: {}, good: {}, bad: {} },
  });

const onFault = { guard: 'fault', target: '#disabled' } as const;

/**
 * The state that an operator sets and the heartbeats take away. Faults are `always` transitions on
 * the inputs' present state, not reactions to their changes, so a standing fault cannot be missed.
 */
export const robotStateMachine = chart.createMachine({
  id: 'robotState',
  type: 'parallel',
  context: ({ input }) => input,
  states: {
    robot: {
      initial: 'start-up',
      states: {
        'start-up': { after: { startUpTime: 'disabled' } },
        disabled: {
          id: 'disabled',
          on: { 'request.enabled': { guard: not('fault'), target: 'enabled' } },
        },
        enabled: {
          initial: 'idle',
          on: {
            'request.disabled': 'disabled',
            'request.enabled': '.idle',
            'request.active': [
              { guard: and(['autonomous', not('warning')]), target: 'active' },
              { guard: and([not('autonomous'), 'deadmanHeld']), target: 'active' },
            ],
            'deadman.pressed': { guard: not('autonomous'), target: 'active' },
            mode: { guard: 'changesMode', target: '.idle' },
          },
          states: {
            idle: { always: onFault },
            suspended: { always: [onFault, { guard: not('warning'), target: 'resuming' }] },
            resuming: {
              always: [onFault, { guard: 'warning', target: 'suspended' }],
              after: { resumeDelay: '#active' },
            },
          },
        },
        active: {
          id: 'active',
          always: [
            onFault,
            // A warning leaves manual driving alone: that is how the robot is got out of trouble.
            { guard: and(['autonomous', 'warning']), target: 'enabled.suspended' },
            { guard: and([not('autonomous'), not('deadmanHeld')]), target: 'enabled' },
          ],
          on: {
            'request.disabled': 'disabled',
            'request.enabled': 'enabled',
            mode: { guard: 'changesMode', target: 'enabled' },
          },
        },
      },
    },
    mode: { on: { mode: { actions: assign({ autonomous: ({ event }) => event.autonomous }) } } },
    safety: heartbeat('safety'),
    warning: heartbeat('warning'),
    deadman: {
      initial: 'released',
      on: { 'deadman.pressed': '.held', 'deadman.released': '.released', stalled: '.released' },
      states: { released: {}, held: { after: { deadmanTimeout: 'released' } } },
    },
  },
});
