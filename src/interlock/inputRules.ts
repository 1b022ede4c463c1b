import type { InputRule } from './input.js';
import { HARD_STOP } from './fault.js';

/** The parameters that the rules read. Limits are read on use, since they can be lowered live. */
export interface InputSettings {
  robot_state_topic: string;
  autonomous_mode_topic: string;
  safety_heartbeat_topic: string;
  warning_heartbeat_topic: string;
  estop_topics: readonly string[];
  expected_active_state: string;
  require_robot_state: boolean;
  require_autonomous_mode: boolean;
  require_safety_heartbeat: boolean;
  require_warning_heartbeat: boolean;
  update_timeout: number;
  heartbeat_timeout: number;
  estop_timeout: number;
}

export const MODE_INPUT = 'autonomous_mode';

/** The policy: what each input must say, and whether its fault still allows a ramp or manual driving. */
export function inputRules(settings: InputSettings): InputRule[] {
  const updateLimit = (): number => settings.update_timeout * 1000;
  const heartbeatLimit = (): number => settings.heartbeat_timeout * 1000;
  const estopLimit = (): number =>
    settings.estop_timeout < 0 ? heartbeatLimit() : settings.estop_timeout * 1000;
  return [
    {
      name: 'robot_state',
      topic: settings.robot_state_topic,
      wanted: settings.expected_active_state,
      required: settings.require_robot_state,
      ageLimit: updateLimit,
      reaction: { allowsRamp: true, allowsManual: false },
      holdsStop: false,
    },
    {
      name: MODE_INPUT,
      topic: settings.autonomous_mode_topic,
      wanted: true,
      required: settings.require_autonomous_mode,
      ageLimit: updateLimit,
      reaction: { allowsRamp: true, allowsManual: true },
      holdsStop: false,
    },
    {
      name: 'safety_heartbeat',
      topic: settings.safety_heartbeat_topic,
      wanted: true,
      required: settings.require_safety_heartbeat,
      ageLimit: heartbeatLimit,
      reaction: HARD_STOP,
      holdsStop: false,
    },
    {
      name: 'warning_heartbeat',
      topic: settings.warning_heartbeat_topic,
      wanted: true,
      required: settings.require_warning_heartbeat,
      ageLimit: heartbeatLimit,
      reaction: { allowsRamp: true, allowsManual: true },
      holdsStop: false,
    },
    ...settings.estop_topics.map((topic) => ({
      name: `estop:${topic}`,
      label: `the e-stop on ${topic}`,
      topic,
      wanted: false,
      required: true,
      ageLimit: estopLimit,
      reaction: HARD_STOP,
      holdsStop: true,
    })),
  ];
}

/** `latch_on` names an input by its name or its topic, or every e-stop at once. */
export function latchNamesOf({ name, topic }: InputRule): string[] {
  return name.startsWith('estop:') ? [name, topic, 'estop', 'estop_topics'] : [name, topic];
}
