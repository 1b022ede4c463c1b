/**
 * What the controller tells observers. Durations are milliseconds; `time` is the wall clock, in
 * milliseconds since 1970. Incident files store these shapes, so add to them and never change them.
 */

/** A `Snapshot` as JSON in a std_msgs/String: best effort, at 10 Hz and on change, while subscribed to. */
export const TELEMETRY_TOPIC = 'safety_controller/telemetry';

export interface Snapshot {
  version: 1;
  time: number;
  /** Fully qualified. Only the leader publishes. */
  node: string;
  /** New at each start of the process; event and stop ids count from 1 within it. */
  instance: string;
  /** The top-level state. */
  state: string;
  /** With its child, such as `DEACTIVATING.cancelling`. */
  path: string;
  safeToNavigate: boolean;
  /** Why the robot may not navigate, first cause first. Empty while it may. */
  reasons: Reason[];
  /** Why `escalate` is true. */
  escalation: string | null;
  inputs: InputReport[];
  gate: GateReport;
  nav2: Nav2Report;
  replicas: ReplicaReport[];
  /** The latest few, oldest first, so that a lost snapshot loses none. */
  events: ControllerEvent[];
  stops: StopReport[];
}

export interface Reason {
  /** An input's name, or `latch`, `replica`, `controller`, `nav2`, `robot`, `release`. */
  source: string;
  /** Such as `safety_heartbeat is stale (age 1.52 s, limit 1.50 s)`. */
  text: string;
  /** What would end it, to follow "It needs ...": such as `safety/heartbeat to be true and fresh`. */
  remedy: string;
}

export interface InputReport {
  name: string;
  /** Fully resolved. */
  topic: string;
  condition: 'good' | 'bad' | 'stale' | 'unheard' | 'ignored';
  value: string | boolean | null;
  age: number | null;
  /** 0 is no limit. */
  limit: number;
}

/** Metres and radians a second. `linear` has the sign of x. */
export interface Speed {
  linear: number;
  angular: number;
}

export interface GateReport {
  mode: 'closed' | 'braking' | 'autonomous' | 'manual';
  inTopic: string;
  outTopic: string;
  /** Null while nothing current is known. */
  commanded: Speed | null;
  gated: Speed | null;
  measured: Speed | null;
}

export interface Nav2Report {
  /** What `lifecycle_mode` came to. */
  mode: 'direct' | 'manager' | 'none';
  manager: string | null;
  /** `state` is a lifecycle label as last seen, or `absent` or `unknown`. */
  servers: { name: string; state: string; answering: boolean }[];
  /** Actions with live goals. */
  goals: { action: string; count: number }[];
}

export interface ReplicaReport {
  node: string;
  priority: number;
  leading: boolean;
  /** Of its last beat; 0 for the reporter itself. */
  age: number;
}

export type EventDetail =
  | { type: 'transition'; from: string; to: string }
  /** A reason appeared or went. */
  | { type: 'fault' | 'cleared'; source: string }
  /** A request to Nav2, its reply, or a change that was seen there. */
  | { type: 'nav2' }
  /** `stop` comes just after the zero; `stopped` when the report is final. */
  | { type: 'stop' | 'stopped'; stop: StopReport }
  | { type: 'escalation' | 'replica' };

export type ControllerEvent = EventDetail & { id: number; time: number; text: string };

export type BudgetName = 'zero' | 'state' | 'cancel' | 'rest' | 'recovery';

export interface StopReport {
  id: number;
  /** Of the trigger: when the message arrived, or the age limit ran out. */
  time: number;
  /** First cause first. */
  causes: Reason[];
  /**
   * `took` counts from the trigger; for `recovery`, from when the inputs were healthy again, so it
   * is filled in after `stopped`. It is null where the step has not happened or cannot be measured.
   */
  budgets: Record<BudgetName, { took: number | null; limit: number }>;
  /** Whether a braking ramp came before the zero; the rest budget then applies to it. */
  ramped: boolean;
  /** From the trigger until Nav2 was seen to be down; null until then. */
  confirmed: number | null;
}

/** One message in or out, in CDR. The bytes are the subscriber's to keep, but not to change. */
export interface Traffic {
  /** Fully resolved. */
  topic: string;
  type: string;
  bytes: Buffer;
}
