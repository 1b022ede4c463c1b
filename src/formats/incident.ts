import type { ParameterValue } from '../config/parameter.js';
import type { StopReport } from './telemetry.js';

/**
 * An incident is an MCAP file of the ROS 2 profile. Its first record after the header is the
 * `OPENING` metadata and its last in the data section is `CLOSING`. Each of their values is JSON.
 * Raise the version for any change that an older reader would misread, and add a fixture.
 * Version 2 has causes with codes and chains, the events `restraint` and `cause`, and any rule's topic.
 */
export const FORMAT_VERSION = 2;

export const OPENING = 'safety_controller.incident';
export const CLOSING = 'safety_controller.outcome';

/** Each `ControllerEvent` as JSON in a std_msgs/String. It exists only in files. */
export const EVENTS_TOPIC = 'safety_controller/events';

/** How much is recorded on each side of the trigger, in milliseconds. */
export const BEFORE_MS = 10_000;
export const AFTER_MS = 5000;

export interface Opening {
  format_version: number;
  node: string;
  /** Fully resolved. */
  events_topic: string;
  telemetry_topic: string;
  /** As it stood when the file was opened. */
  stop: StopReport;
  parameters: Record<string, ParameterValue>;
}

export interface Closing {
  /** As it stood when the file was closed. */
  stop: StopReport;
  escalation: string | null;
  /** `exit` if the controller ended before the time after the trigger was up. */
  ended_by: 'time' | 'exit';
  /** Topics that came faster than the recorder could keep. */
  gaps: string[];
}
