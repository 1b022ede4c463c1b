import { z } from 'zod';
import type { ControllerEvent, Snapshot, StopReport } from './telemetry.js';

/** Milliseconds since 1970 that a `Date` can hold. */
const time = z.number().min(0).max(8e15);
const reason = z.object({ source: z.string(), text: z.string(), remedy: z.string() });
const speed = z.object({ linear: z.number(), angular: z.number() }).nullable();
const budget = z.object({ took: z.number().nullable(), limit: z.number() });

export const stopSchema = z.object({
  id: z.number(),
  time,
  causes: z.array(reason),
  budgets: z.object({
    zero: budget,
    state: budget,
    cancel: budget,
    rest: budget,
    recovery: budget,
  }),
  ramped: z.boolean(),
  confirmed: z.number().nullable(),
}) satisfies z.ZodType<StopReport>;

const event = z.object({ id: z.number(), time, text: z.string() });

export const eventSchema = z.discriminatedUnion('type', [
  event.extend({ type: z.literal('transition'), from: z.string(), to: z.string() }),
  event.extend({ type: z.enum(['fault', 'cleared']), source: z.string() }),
  event.extend({ type: z.enum(['stop', 'stopped']), stop: stopSchema }),
  event.extend({ type: z.literal('nav2') }),
  event.extend({ type: z.enum(['escalation', 'replica']) }),
]) satisfies z.ZodType<ControllerEvent>;

export const snapshotSchema = z.object({
  version: z.literal(1),
  time,
  node: z.string(),
  instance: z.string(),
  state: z.string(),
  path: z.string(),
  safeToNavigate: z.boolean(),
  reasons: z.array(reason),
  escalation: z.string().nullable(),
  inputs: z.array(
    z.object({
      name: z.string(),
      topic: z.string(),
      condition: z.enum(['good', 'bad', 'stale', 'unheard', 'ignored']),
      value: z.union([z.string(), z.boolean(), z.null()]),
      age: z.number().nullable(),
      limit: z.number(),
    }),
  ),
  gate: z.object({
    mode: z.enum(['closed', 'braking', 'autonomous', 'manual']),
    inTopic: z.string(),
    outTopic: z.string(),
    commanded: speed,
    gated: speed,
    measured: speed,
  }),
  nav2: z.object({
    mode: z.enum(['direct', 'manager', 'none']),
    manager: z.string().nullable(),
    servers: z.array(z.object({ name: z.string(), state: z.string(), answering: z.boolean() })),
    goals: z.array(z.object({ action: z.string(), count: z.number() })),
  }),
  replicas: z.array(
    z.object({ node: z.string(), priority: z.number(), leading: z.boolean(), age: z.number() }),
  ),
  events: z.array(eventSchema),
  stops: z.array(stopSchema),
}) satisfies z.ZodType<Snapshot>;

/** Returns the snapshot in a message, or what is wrong with it. Anybody can publish on a topic. */
export function parseSnapshot(json: string): Snapshot | string {
  try {
    // The cast stops compiling when the controller may send something that the schema refuses.
    const sent: z.input<typeof snapshotSchema> = JSON.parse(json) as Snapshot;
    return snapshotSchema.parse(sent);
  } catch (error) {
    return describeInvalid(error);
  }
}

/** What `JSON.parse` or a schema threw, in a few words. */
export function describeInvalid(error: unknown): string {
  const [issue] = error instanceof z.ZodError ? error.issues : [];
  return issue ? `${issue.path.join('.') || 'the whole'}: ${issue.message}` : 'it is not JSON';
}
