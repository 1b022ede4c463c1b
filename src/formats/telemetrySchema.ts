/**
 * What the controller tells observers. Durations are milliseconds; `time` is the wall clock, in
 * milliseconds since 1970. Incident files store these shapes, so never change a field, and give each
 * new one a default for the files that lack it.
 */
import { z } from 'zod';

/** Milliseconds since 1970 that a `Date` can hold. */
const time = z.number().min(0).max(8e15);
const reaction = z.enum(['report', 'slow', 'hold', 'stop']);
const permission = z.enum(['drive', 'slow', 'hold', 'stop']);

const reason = z.object({
  /** A rule's name, or `latch`, `replica`, `controller`, `nav2`, `robot`, `simulator`, `release`. */
  source: z.string(),
  /** Such as `safety_heartbeat is stale (age 1.52 s, limit 1.50 s)`. */
  text: z.string(),
  /** What would end it, to follow "It needs ...": such as `safety/heartbeat to be true and fresh`. */
  remedy: z.string(),
});

/** A fault that leaves the gate open. */
const caution = reason.extend({ reaction: z.enum(['report', 'slow']) });

/** One rule of the table. */
const input = z.object({
  name: z.string(),
  /** Fully resolved. Empty for a rule that judges no topic of its own. */
  topic: z.string(),
  /** Empty while it is not known. */
  type: z.string().default(''),
  reaction: reaction.default('stop'),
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
  /** The lowest speed limit in force; null is none. */
  limit: z
    .object({ linear: z.number().nullable(), angular: z.number().nullable() })
    .default({ linear: null, angular: null }),
});

/**
 * `took` counts from the trigger; for `recovery`, from when the inputs were healthy again, so it is
 * filled in after `stopped`. It is null where the step has not happened or cannot be measured.
 */
const budget = z.object({ took: z.number().nullable(), limit: z.number() });

export const stopSchema = z.object({
  id: z.number(),
  /** Of the trigger: when the message arrived, or the age limit ran out. */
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
