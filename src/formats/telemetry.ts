// The names and types of telemetry. Its one definition is telemetrySchema.ts, whose library `run` never loads.
export type {
  BudgetName,
  CauseLink,
  Caution,
  ControllerEvent,
  EventDetail,
  GateReport,
  InputReport,
  Nav2Report,
  Permission,
  Reason,
  Snapshot,
  Speed,
  SpeedLimitReport,
  StopReport,
} from './telemetrySchema.js';

/** A `Snapshot` as JSON in a std_msgs/String: best effort, at 10 Hz and on change, while subscribed to. */
export const TELEMETRY_TOPIC = 'safety_controller/telemetry';

/** One message in or out, in CDR. The bytes are the subscriber's to keep, but not to change. */
export interface Traffic {
  /** Fully resolved. */
  topic: string;
  type: string;
  bytes: Buffer;
}
