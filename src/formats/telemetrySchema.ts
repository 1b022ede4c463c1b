/**
 * What the controller tells observers. Durations are milliseconds; `time` is the wall clock, in
 * milliseconds since 1970. Incident files store these shapes, so never change a field, and give each
 * new one a default for the files that lack it.
 */
import { z } from 'zod';
import { codeOfFormat1 } from './causeCodes.js';

/** Milliseconds since 1970 that a `Date` can hold. */
const time = z.number().min(0).max(8e15);
const reaction = z.enum(['report', 'slow', 'hold', 'stop']);
const permission = z.enum(['drive', 'slow', 'hold', 'stop']);

/** One step on the way from a first cause to a rule's fault. */
const link = z.object({
  /** A check of the monitor, somebody's /diagnostics entry, a heartbeat, or robot-state's own reason. */
  type: z.enum(['check', 'diagnostic', 'heartbeat', 'robot_state']),
  source: z.string(),
  code: z.string(),
  text: z.string(),
  /** With its unit. Empty where nothing is measured. */
  measured: z.string(),
  /** Only its timing connects it with the fault. */
  isLikely: z.boolean(),
  /** It has cleared, though what it led to has not. */
  isOver: z.boolean(),
});

const reasonFields = z.object({
  /** A rule's name, or `latch`, `replica`, `controller`, `nav2`, `robot`, `simulator`, `release`. */
  source: z.string(),
  /** Such as `safety_heartbeat is stale (age 1.52 s, limit 1.50 s)`. */
  text: z.string(),
  /** What would end it, to follow "It needs ...": such as `safety/heartbeat to be true and fresh`. */
  remedy: z.string(),
  /** Of the root cause, as `SOURCE:WHAT`, such as `lidar:silent`. It never changes its meaning. */
  code: z.string().optional(),
  /** What led to it, root cause first. Empty if it is its own root, or none is known. */
  chain: z.array(link).default([]),
  /** Checks or entries that went bad beside the root cause. */
  alongside: z.array(link).default([]),
});

function withCode<Fields extends z.output<typeof reasonFields>>(
  fields: Fields,
): Fields & { code: string } {
  return { ...fields, code: fields.code ?? codeOfFormat1(fields) };
}

const reason = reasonFields.transform(withCode);

/** A fault that leaves the gate open. */
const caution = reasonFields.extend({ reaction: z.enum(['report', 'slow']) }).transform(withCode);

/** Metres and radians a second; null is no limit. */
const speedLimit = z
  .object({ linear: z.number().nullable(), angular: z.number().nullable() })
  .default({ linear: null, angular: null });

const directions = z.array(z.enum(['forward', 'backward', 'left', 'right', 'turning'])).default([]);

/** One rule of the table. */
const input = z.object({
  name: z.string(),
  /** Fully resolved. Empty for a rule that judges no topic of its own. */
  topic: z.string(),
  /** Empty while it is not known. */
  type: z.string().default(''),
  reaction: reaction.default('stop'),
  description: z.string().default(''),
  /** For `slow`, and for a hold with directions. Null too where it is read from each message. */
  speedLimit,
  /** What a rule with no condition has read from its messages, while that slows the robot. */
  readLimit: speedLimit,
  /** What a hold bars, or a slow limits. Empty is all. */
  directions,
  /** The rule that mutes it now. */
  mutedBy: z.string().nullable().default(null),
  /** A key that it seems to need, since its topic has several frames or publishers. */
  advice: z.string().nullable().default(null),
  /** `optional` is fine until it has been heard. */
  ifSilent: z.enum(['stale', 'ok', 'optional']).default('stale'),
  /** Why its topic cannot be read, or its messages not judged. */
  problem: z.string().nullable().default(null),
  condition: z.enum(['good', 'bad', 'stale', 'unheard', 'ignored']),
  /** A Bool's or a String's value; otherwise what the rule read, in words. */
  value: z.union([z.string(), z.boolean(), z.null()]),
  age: z.number().nullable(),
  /** 0 is no limit. */
  limit: z.number(),
});

/** Metres and radians a second. `linear` has the sign of x. */
const speed = z.object({ linear: z.number(), angular: z.number() });

const gate = z.object({
  mode: z.enum(['closed', 'braking', 'autonomous', 'manual']),
  inTopic: z.string(),
  outTopic: z.string(),
  /** Null while nothing current is known. */
  commanded: speed.nullable(),
  gated: speed.nullable(),
  measured: speed.nullable(),
  /** The lowest speed limit in force. */
  limit: speedLimit,
  /** A command with any motion in these is zeroed. */
  barred: directions,
});

/**
 * `took` counts from the trigger; for `recovery`, from when the inputs were healthy again, so it is
 * filled in after `stopped`. It is null where the step has not happened or cannot be measured.
 */
const budget = z.object({ took: z.number().nullable(), limit: z.number() });

export const stopSchema = z.object({
  id: z.number(),
  /** Of the trigger: when the message was sent, if the clocks agree, or the age limit ran out. */
  time,
  /** First cause first. */
  causes: z.array(reason),
  budgets: z.object({
    zero: budget,
    state: budget,
    cancel: budget,
    rest: budget,
    recovery: budget,
  }),
  /** Whether a braking ramp came before the zero; the rest budget then applies to it. */
  ramped: z.boolean(),
  /** From the trigger until Nav2 was seen to be down; null until then. */
  confirmed: z.number().nullable(),
});

const eventDetail = z.discriminatedUnion('type', [
  z.object({ type: z.literal('transition'), from: z.string(), to: z.string() }),
  /** A reason appeared or went. */
  z.object({ type: z.enum(['fault', 'cleared']), source: z.string() }),
  /** `stop` comes just after the zero; `stopped` when the report is final. */
  z.object({ type: z.enum(['stop', 'stopped']), stop: stopSchema }),
  /** A slow or a hold began, and `took` is null; or it ended, perhaps in a stricter reaction. */
  z.object({
    type: z.literal('restraint'),
    reaction: z.enum(['slow', 'hold']),
    causes: z.array(reason),
    took: z.number().nullable(),
  }),
  /** The root cause of a stop, a hold or a slow became known. */
  z.object({ type: z.literal('cause') }),
  /** A request to Nav2, its reply, or a change that was seen there. */
  z.object({ type: z.literal('nav2') }),
  z.object({ type: z.enum(['escalation', 'replica']) }),
]);

export const eventSchema = z.object({ id: z.number(), time, text: z.string() }).and(eventDetail);

const snapshotFields = z.object({
  version: z.literal(1),
  time,
  /** Fully qualified. Only the leader publishes. */
  node: z.string(),
  /** New at each start of the process; event and stop ids count from 1 within it. */
  instance: z.string(),
  /** False: it only says what it would do, and protects nothing. */
  enforce: z.boolean().default(true),
  /** The top-level state. */
  state: z.string(),
  /** With its child, such as `DEACTIVATING.cancelling`. */
  path: z.string(),
  safeToNavigate: z.boolean(),
  permission: permission.optional(),
  /** Why the robot may not navigate, first cause first. Empty while it may. */
  reasons: z.array(reason),
  cautions: z.array(caution).default([]),
  /** Why `escalate` is true. */
  escalation: z.string().nullable(),
  /** Null without `escalate_service`. `problem` is why a call failed, or would. */
  escalateService: z
    .object({ name: z.string(), problem: z.string().nullable() })
    .nullable()
    .default(null),
  /** A request that robot-state has refused, and what would work instead. */
  refusal: z
    .object({ request: z.string(), reason: z.string(), remedy: z.string() })
    .nullable()
    .default(null),
  /** On the controller's host. Empty while it records nothing. */
  incidentFolder: z.string().default(''),
  inputs: z.array(input),
  gate,
  nav2: z.object({
    /** What `lifecycle_mode` came to. */
    mode: z.enum(['direct', 'manager', 'none']),
    manager: z.string().nullable(),
    /** `state` is a lifecycle label as last seen, or `absent` or `unknown`. */
    servers: z.array(z.object({ name: z.string(), state: z.string(), answering: z.boolean() })),
    /** Actions with live goals. */
    goals: z.array(z.object({ action: z.string(), count: z.number() })),
  }),
  replicas: z.array(
    z.object({
      node: z.string(),
      priority: z.number(),
      leading: z.boolean(),
      /** Of its last beat; 0 for the reporter itself. */
      age: z.number(),
      /** Its table of rules differs from the reporter's. */
      hasOtherRules: z.boolean().default(false),
    }),
  ),
  /** Since this process started. */
  counts: z
    .object({ slow: z.number(), hold: z.number(), stop: z.number() })
    .default({ slow: 0, hold: 0, stop: 0 }),
  /** The latest few, oldest first, so that a lost snapshot loses none. */
  events: z.array(eventSchema),
  stops: z.array(stopSchema),
});

export const snapshotSchema = snapshotFields.transform((snapshot) => ({
  ...snapshot,
  permission: snapshot.permission ?? (snapshot.safeToNavigate ? 'drive' : 'stop'),
}));

export type Snapshot = z.output<typeof snapshotSchema>;
export type Permission = z.output<typeof permission>;
export type Reason = z.output<typeof reason>;
export type CauseLink = z.output<typeof link>;
export type SpeedLimitReport = z.output<typeof speedLimit>;
export type Caution = z.output<typeof caution>;
export type InputReport = z.output<typeof input>;
export type Speed = z.output<typeof speed>;
export type GateReport = z.output<typeof gate>;
export type Nav2Report = Snapshot['nav2'];
export type StopReport = z.output<typeof stopSchema>;
export type BudgetName = keyof StopReport['budgets'];
export type EventDetail = z.output<typeof eventDetail>;
export type ControllerEvent = z.output<typeof eventSchema>;

/** Returns the snapshot in a message, or what is wrong with it. Anybody can publish on a topic. */
export function parseSnapshot(json: string): Snapshot | string {
  try {
    return snapshotSchema.parse(JSON.parse(json));
  } catch (error) {
    return describeInvalid(error);
  }
}

/** What `JSON.parse` or a schema threw, in a few words. */
export function describeInvalid(error: unknown): string {
  const [issue] = error instanceof z.ZodError ? error.issues : [];
  return issue ? `${issue.path.join('.') || 'the whole'}: ${issue.message}` : 'it is not JSON';
}
