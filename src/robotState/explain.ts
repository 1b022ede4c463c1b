import type { SnapshotFrom } from 'xstate';
import type { robotStateMachine, RobotStateEvent } from '../../machines/robotStateMachine.js';
import type { StateCode } from '../formats/causes.js';

export type Snapshot = SnapshotFrom<typeof robotStateMachine>;

const STATES = ['start-up', 'disabled', 'enabled', 'active'] as const;
export type State = (typeof STATES)[number];

export const stateOf = (snapshot: Snapshot): State =>
  STATES.find((robot) => snapshot.matches({ robot })) ?? 'disabled';

export interface Cause {
  code: StateCode;
  text: string;
  /** Relative to the node. */
  heartbeat?: string;
}

const heartbeatIs = (name: 'safety' | 'warning', what: 'false' | 'silent'): Cause => ({
  code: `heartbeat_${what}`,
  text: `the ${name} heartbeat is ${what}`,
  heartbeat: `${name}/heartbeat`,
});

/** The heartbeat that keeps the robot from being in this state. */
function badHeartbeat(snapshot: Snapshot, wanted: string): Cause | undefined {
  if (snapshot.matches({ safety: 'silent' })) return heartbeatIs('safety', 'silent');
  if (snapshot.matches({ safety: 'bad' })) return heartbeatIs('safety', 'false');
  if (snapshot.matches({ warning: 'silent' })) return heartbeatIs('warning', 'silent');
  const mindsWarning = wanted === 'active' && snapshot.context.autonomous;
  if (mindsWarning && snapshot.matches({ warning: 'bad' })) return heartbeatIs('warning', 'false');
  return undefined;
}

/** Why the robot has just left `before`. There is no event if a time ran out. */
export function whyChanged(
  snapshot: Snapshot,
  before: State | undefined,
  event: RobotStateEvent | undefined,
): Cause {
  if (!before) return { code: 'started', text: 'it is starting' };
  if (before === 'start-up') return { code: 'started', text: 'it has not been enabled yet' };
  if (event?.type === 'stalled') return { code: 'stalled', text: 'robot-state itself was stalled' };
  if (event?.type === 'mode') return { code: 'mode_changed', text: 'the mode was changed' };
  if (event?.type.startsWith('request'))
    return { code: 'requested', text: 'set_state asked for it' };
  if (stateOf(snapshot) !== 'active') {
    const released: Cause = { code: 'deadman', text: 'the dead-man button is not held' };
    return badHeartbeat(snapshot, 'active') ?? released;
  }
  if (snapshot.context.autonomous) return { code: 'resumed', text: 'the warning is over' };
  return { code: 'deadman', text: 'the dead-man button is held' };
}

export function whyRefused(snapshot: Snapshot, wanted: string): string {
  const state = stateOf(snapshot);
  if (state === 'start-up') return 'the robot is still starting up';
  const heartbeat = badHeartbeat(snapshot, wanted);
  if (heartbeat) return heartbeat.text;
  if (state === 'disabled') return 'the robot is disabled, and must be enabled first';
  return 'the mode is manual, and the dead-man button is not held';
}

/** What leads from here to the state `wanted`. `resolve` gives a topic's full name. */
export function remedyFor(
  snapshot: Snapshot,
  wanted: string,
  resolve: (topic: string) => string,
): string {
  const send = (topic: string, data: string): string =>
    `ros2 topic pub --once ${resolve(topic)} std_msgs/msg/String "data: ${data}"`;
  const state = stateOf(snapshot);
  const commands: string[] = [];
  if (wanted === 'active' && !snapshot.context.autonomous)
    commands.push(send('set_mode', 'autonomous'));
  if (wanted === 'active' && state !== 'enabled' && state !== 'active')
    commands.push(send('set_state', 'enabled'));
  commands.push(send('set_state', wanted));

  const waits: string[] = [];
  if (state === 'start-up') waits.push('start-up is over');
  const heartbeat = wanted === 'disabled' ? undefined : badHeartbeat(snapshot, wanted)?.heartbeat;
  if (heartbeat) waits.push(`${resolve(heartbeat)} is true`);
  const opening = waits.length > 0 ? `Once ${waits.join(' and ')}, run` : 'Run';
  return `${opening}: ${commands.join(' && ')}`;
}
