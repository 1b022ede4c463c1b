import { z } from 'zod';

/** A `CheckList` as JSON in a latched std_msgs/String, from each monitor. */
export const CHECKS_TOPIC = 'safety/checks';

const listedCheck = z.looseObject({
  name: z.string(),
  type: z.string(),
  severity: z.string(),
  hold_for: z.number().optional(),
  /** Its topic is fully resolved. */
  publish: z.looseObject({ topic: z.string() }).optional(),
});

export const checkListSchema = z.object({ monitor: z.string(), checks: z.array(listedCheck) });

/** A check with its keys, but for commands and options, which may hold secrets. */
export type ListedCheck = z.output<typeof listedCheck>;
export type CheckList = z.output<typeof checkListSchema>;
