import { z } from 'zod';

function isRegex(pattern: string): boolean {
  try {
    new RegExp(pattern);
    return true;
  } catch {
    return false;
  }
}

const strings = (description: string, item = z.string()) =>
  z.array(item).default([]).describe(description);

const path = z.string().min(1).describe('Its name in the tree');

const matchers = {
  name: strings('Matches these exact status names'),
  startswith: strings('Matches names that start with one of these'),
  contains: strings('Matches names that contain one of these'),
  regex: strings('Matches whole names', z.string().refine(isRegex, 'not a regular expression')),
  expected: strings('Matches these exact names, which are stale until they are seen'),
  find_and_remove_prefix: strings('Both startswith and remove_prefix'),
};

export type Matchers = Record<keyof typeof matchers, string[]>;

export const MATCHER_KEYS = Object.keys(matchers) as (keyof Matchers)[];
const canMatch = (analyzer: Matchers): boolean => MATCHER_KEYS.some((key) => analyzer[key].length);
const NEEDS_MATCHER = `needs one of ${MATCHER_KEYS.join(', ')}`;

const generic = z
  .strictObject({
    type: z.literal('generic'),
    path,
    ...matchers,
    remove_prefix: strings('Taken off the front of names in the tree'),
    timeout: z.number().default(5).describe('Seconds until an item is stale; 0 is never'),
    num_items: z.int().default(-1).describe('Any other count is an error; 0 lets it be empty'),
    discard_stale: z.boolean().default(false).describe('Forget stale items; empty is then OK'),
  })
  .refine(canMatch, NEEDS_MATCHER);

const discard = z
  .strictObject({ type: z.literal('discard'), ...matchers })
  .refine(canMatch, NEEDS_MATCHER);

const group = z.strictObject({
  type: z.literal('group'),
  path,
  get analyzers() {
    return z.array(analyzer).min(1);
  },
});

const analyzer = z.discriminatedUnion('type', [generic, discard, group]);

/** The tree that diagnostics are sorted into. The keys are diagnostic_aggregator's. */
export const aggregatorSchema = z.strictObject({
  path: z.string().default('').describe('The root of the tree'),
  pub_rate: z.number().positive().max(100).default(1).describe('Reports per second'),
  other_as_errors: z.boolean().default(false).describe('An unmatched status is an error'),
  history_depth: z.int().positive().default(1000).describe('Queue depth on /diagnostics'),
  critical: z.boolean().default(false).describe('Report a new error without waiting'),
  analyzers: z.array(analyzer).default([]),
});

export type AggregatorConfig = z.output<typeof aggregatorSchema>;
export type AnalyzerConfig = z.output<typeof analyzer>;
export type GenericAnalyzerConfig = z.output<typeof generic>;
