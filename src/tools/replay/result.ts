import { z } from 'zod';
import { REACTIONS } from '../../interlock/rule.js';

// What `replay --json` prints. Times are seconds from the bag's first message.

const episode = z.object({
  reaction: z.enum(REACTIONS),
  /** The root cause's code, as in `history`: such as `scan:silent`. */
  cause: z.string(),
  text: z.string(),
  start: z.number(),
  /** Of a stop: when the robot could have driven again, if Nav2 came up at once. */
  end: z.number(),
  /** False if only the end of the bag has ended it. */
  isOver: z.boolean(),
});

const subject = { type: z.enum(['rule', 'check']), name: z.string() };

/** The worst that was seen of one quantity, against its limit if it has one. */
const margin = z.object({
  of: z.enum(['gap', 'bad value', 'age', 'rate']),
  worst: z.number(),
  limit: z.number().nullable(),
  at: z.number(),
});

const judged = z.object({
  ...subject,
  topic: z.string(),
  /** How often it went into fault. */
  faults: z.number(),
  margins: z.array(margin),
});

export const resultSchema = z.object({
  bag: z.string(),
  namespace: z.string(),
  duration: z.number(),
  episodes: z.array(episode),
  totals: z.record(z.enum(REACTIONS), z.object({ count: z.number(), seconds: z.number() })),
  /** Seconds stopped or held. */
  lost: z.number(),
  judged: z.array(judged),
  leftOut: z.array(z.object({ ...subject, why: z.string() })),
  /** Why the result may be off, in words. */
  caveats: z.array(z.string()),
});

export type ReplayResult = z.output<typeof resultSchema>;
export type Episode = z.output<typeof episode>;
export type Margin = z.output<typeof margin>;
export type Judged = z.output<typeof judged>;
export type LeftOut = ReplayResult['leftOut'][number];
