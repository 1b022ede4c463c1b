import { createActor, type SnapshotFrom } from 'xstate';
import {
  robotStateMachine,
  type RobotStateEvent,
  type RobotStateSettings,
} from '../../machines/robotStateMachine.js';

type Snapshot = SnapshotFrom<typeof robotStateMachine>;

const STATES = ['start-up', 'disabled', 'enabled', 'active'] as const;
const REQUESTS = ['disabled', 'enabled', 'active'] as const;
/** Messages that queued up during a stall are delivered within this time, and are dropped. */
const BACKLOG_MS = 250;

export interface RobotStateOutput {
  state: (typeof STATES)[number];
  autonomous: boolean;
}

export interface RobotStateOptions extends RobotStateSettings {
  /** Milliseconds between repeats of the output. */
  period: number;
  publish: (output: RobotStateOutput) => void;
  log: Record<'info' | 'warn', (text: string) => void>;
}

export interface RobotState {
  send(event: RobotStateEvent): void;
  /** These two take the text of a message, in any case. */
  setState(text: string): void;
  setMode(text: string): void;
  /** Publishes `disabled` as the last word. */
  stop(): void;
}

const outputOf = (snapshot: Snapshot): RobotStateOutput => ({
  state: STATES.find((robot) => snapshot.matches({ robot })) ?? 'disabled',
  autonomous: snapshot.context.autonomous,
});

/** What keeps the robot from being active, apart from the operator. */
function obstacle(snapshot: Snapshot): string | undefined {
  if (snapshot.matches({ safety: 'silent' })) return 'the safety heartbeat is silent';
  if (snapshot.matches({ safety: 'bad' })) return 'the safety heartbeat is false';
  if (snapshot.matches({ warning: 'silent' })) return 'the warning heartbeat is silent';
  if (snapshot.context.autonomous) {
    return snapshot.matches({ warning: 'bad' }) ? 'the warning heartbeat is false' : undefined;
  }
  return snapshot.matches({ deadman: 'held' }) ? undefined : 'the dead-man button is not held';
}

function whyRefused(snapshot: Snapshot, wanted: string): string | undefined {
  const { state } = outputOf(snapshot);
  if (state === 'start-up') return 'the robot is still starting up';
  return state === 'disabled' && wanted === 'active' ? 'request enabled first' : obstacle(snapshot);
}

/** Runs the robot-state chart: publishes on change and periodically, and says why. */
export function createRobotState(options: RobotStateOptions): RobotState {
  const { period, publish, log, ...settings } = options;
  const actor = createActor(robotStateMachine, { input: settings });
  let output: RobotStateOutput | undefined;
  let lastRun = performance.now();
  let deafUntil = 0;

  actor.subscribe((snapshot) => {
    const previous = output;
    output = outputOf(snapshot);
    if (output.state === previous?.state && output.autonomous === previous.autonomous) return;
    publish(output);
    const isDemoted =
      previous?.state === 'active' ||
      (previous?.state === 'enabled' && output.state === 'disabled');
    const cause = isDemoted && obstacle(snapshot);
    log.info(
      `${output.state}, ${output.autonomous ? 'autonomous' : 'manual'}${cause ? `; ${cause}` : ''}`,
    );
  });
  actor.start();

  /** After a stall, queued beats would reach the chart before its timeouts do. */
  function isUpToDate(): boolean {
    const now = performance.now();
    const gap = now - lastRun;
    lastRun = now;
    if (gap > settings.heartbeatTimeout + period) {
      deafUntil = now + BACKLOG_MS;
      actor.send({ type: 'stalled' });
      log.warn(`this process did not run for ${Math.round(gap)} ms; dropping what queued up`);
    }
    return now >= deafUntil;
  }

  function send(event: RobotStateEvent): void {
    if (isUpToDate()) actor.send(event);
  }

  const repeater = setInterval(() => {
    isUpToDate();
    publish(outputOf(actor.getSnapshot()));
  }, period);

  const quoted = (text: string): string => JSON.stringify(text.slice(0, 40));

  return {
    send,
    setState(text) {
      const wanted = REQUESTS.find((request) => request === text.trim().toLowerCase());
      if (!wanted) return log.warn(`set_state takes ${REQUESTS.join(', ')}, not ${quoted(text)}`);
      send({ type: `request.${wanted}` });
      const snapshot = actor.getSnapshot();
      if (outputOf(snapshot).state === wanted) return;
      log.warn(`refused ${wanted}: ${whyRefused(snapshot, wanted)}`);
    },
    setMode(text) {
      const mode = text.trim().toLowerCase();
      if (mode !== 'manual' && mode !== 'autonomous') {
        return log.warn(`set_mode takes manual or autonomous, not ${quoted(text)}`);
      }
      send({ type: 'mode', autonomous: mode === 'autonomous' });
    },
    stop() {
      clearInterval(repeater);
      publish({ ...outputOf(actor.getSnapshot()), state: 'disabled' });
      actor.stop();
    },
  };
}
