import { createActor } from 'xstate';
import {
  robotStateMachine,
  type RobotStateEvent,
  type RobotStateSettings,
} from '../../machines/robotStateMachine.js';
import type { RobotStateReport } from '../formats/causes.js';
import { createStallDetector } from '../interlock/stallDetector.js';
import { createAlarm } from '../ros/alarm.js';
import { createMetronome } from '../ros/metronome.js';
import type { RosNode } from '../ros/rosNode.js';
import { remedyFor, stateOf, whyChanged, whyRefused, type Cause, type State } from './explain.js';

const REQUESTS = ['disabled', 'enabled', 'active'] as const;
/** Messages that queued up during a stall are delivered within this time, and are dropped. */
const BACKLOG_MS = 250;
const REPORT_EVERY_MS = 1000;

export interface RobotStateOutput {
  state: State;
  autonomous: boolean;
}

export interface RobotStateOptions extends RobotStateSettings, Pick<RosNode, 'timer'> {
  /** Milliseconds of silence on a heartbeat that disable. */
  heartbeatTimeout: number;
  /** Milliseconds between repeats of the output. */
  period: number;
  publish: (output: RobotStateOutput) => void;
  /** Called after each change of state and each new refusal, and every second. */
  report: (report: RobotStateReport) => void;
  /** Gives a topic's full name. */
  resolve: (topic: string) => string;
  log: Record<'info' | 'warn', (text: string) => void>;
}

export interface RobotState {
  hearHeartbeat(name: 'safety' | 'warning', value: boolean): void;
  hearDeadman(isPressed: boolean): void;
  /** These two take the text of a message, in any case. */
  setState(text: string): void;
  setMode(text: string): void;
  /** Publishes `disabled` as the last word. */
  stop(): void;
}

const quoted = (text: string): string => JSON.stringify(text.slice(0, 40));

/** Runs the robot-state chart: publishes on change and periodically, and says why. */
export function createRobotState(options: RobotStateOptions): RobotState {
  const { heartbeatTimeout, period, publish, report, resolve, log, timer, ...settings } = options;
  const actor = createActor(robotStateMachine, { input: settings });
  const stalls = createStallDetector(performance.now());
  /** The chart hears of a heartbeat only when it changes: a step of it costs far more than a timer. */
  const heard = new Map<string, { value: boolean; silence: NodeJS.Timeout }>();
  let output: RobotStateOutput = { state: 'start-up', autonomous: settings.autonomous };
  let cause = { ...whyChanged(actor.getSnapshot(), undefined, undefined), since: Date.now() };
  let refused: { request: string; reason: string; wanted: State } | undefined;
  let sending: RobotStateEvent | undefined;
  let reportedAt = -Infinity;
  let deafUntil = 0;

  function explain(): void {
    const { heartbeat, ...why } = cause;
    reportedAt = performance.now();
    report({
      type: 'robot_state',
      topic: resolve('robot_state'),
      state: output.state,
      ...why,
      heartbeat: heartbeat && resolve(heartbeat),
      refusal: refused && {
        request: refused.request,
        reason: refused.reason,
        remedy: remedyFor(actor.getSnapshot(), refused.wanted, resolve),
      },
    });
  }

  function announce(next: RobotStateOutput, why: Cause | undefined): void {
    output = next;
    publish(output);
    if (why) cause = { ...why, since: Date.now() };
    if (refused?.wanted === output.state) refused = undefined;
    explain();
    const mode = output.autonomous ? 'autonomous' : 'manual';
    log.info(`${output.state}, ${mode}${why ? `; ${why.text}` : ''}`);
  }

  actor.start();
  announce(output, cause);
  actor.subscribe((snapshot) => {
    const next = { state: stateOf(snapshot), autonomous: snapshot.context.autonomous };
    if (next.state !== output.state) announce(next, whyChanged(snapshot, output.state, sending));
    else if (next.autonomous !== output.autonomous) announce(next, undefined);
  });

  function send(event: RobotStateEvent): void {
    sending = event;
    actor.send(event);
    sending = undefined;
  }

  function forgetHeartbeats(): void {
    for (const { silence } of heard.values()) clearTimeout(silence);
    heard.clear();
  }

  /** After a stall, queued beats would be heard before their timeouts fire. */
  function isUpToDate(): boolean {
    const now = performance.now();
    const stall = stalls.look(now);
    if (stall > heartbeatTimeout + period) {
      deafUntil = now + BACKLOG_MS;
      forgetHeartbeats();
      send({ type: 'stalled' });
      log.warn(`this process did not run for ${Math.round(stall)} ms; dropping what queued up`);
    }
    return now >= deafUntil;
  }

  function refuse(request: string, reason: string, wanted: State): void {
    const isNews = request !== refused?.request || reason !== refused.reason;
    refused = { request, reason, wanted };
    if (!isNews) return;
    explain();
    log.warn(`refused ${request}: ${reason}`);
  }

  const repeats = createMetronome(period);
  const repeater = createAlarm({ timer }, () => {
    setRepeater();
    isUpToDate();
    publish(output);
    if (performance.now() - reportedAt > REPORT_EVERY_MS - period / 2) explain();
  });

  function setRepeater(): void {
    repeats.isDue(performance.now());
    repeater.ringAt(repeats.dueAt());
  }
  setRepeater();

  return {
    hearHeartbeat(name, value) {
      if (!isUpToDate()) return;
      const before = heard.get(name);
      const silence =
        before?.silence.refresh() ??
        setTimeout(() => {
          heard.delete(name);
          if (isUpToDate()) send({ type: `${name}.silent` });
        }, heartbeatTimeout);
      if (before?.value === value) return;
      heard.set(name, { value, silence });
      send({ type: `${name}.${value}` });
    },

    hearDeadman(isPressed) {
      const isNews = isPressed || actor.getSnapshot().matches({ deadman: 'held' });
      if (isUpToDate() && isNews)
        send({ type: isPressed ? 'deadman.pressed' : 'deadman.released' });
    },

    setState(text) {
      const wanted = REQUESTS.find((request) => request === text.trim().toLowerCase());
      if (!wanted) {
        const next = output.state === 'enabled' ? 'active' : 'enabled';
        return refuse(quoted(text), `set_state takes ${REQUESTS.join(', ')}`, next);
      }
      if (!isUpToDate()) return refuse(wanted, 'it came while robot-state was stalled', wanted);
      const earlier = refused;
      refused = undefined;
      send({ type: `request.${wanted}` });
      if (output.state === wanted) return;
      refused = earlier;
      refuse(wanted, whyRefused(actor.getSnapshot(), wanted), wanted);
    },

    setMode(text) {
      const mode = text.trim().toLowerCase();
      if (mode !== 'manual' && mode !== 'autonomous') {
        return log.warn(`set_mode takes manual or autonomous, not ${quoted(text)}`);
      }
      if (isUpToDate()) send({ type: 'mode', autonomous: mode === 'autonomous' });
    },

    stop() {
      repeater.clear();
      forgetHeartbeats();
      announce({ ...output, state: 'disabled' }, { code: 'exit', text: 'robot-state has ended' });
      actor.stop();
    },
  };
}
