import type { z } from 'zod';
import { checkSchema } from '../config/checkSchema.js';
import type { MonitorInput } from '../config/index.js';
import { IN_PLAIN_WORDS } from '../config/plainWords.js';
import { reactionSchema } from '../config/reactionSchema.js';
import type { Field } from './field.js';
import type { ImportOptions } from './importOptions.js';

/** Each of sentor's conditions gets a copy of its entry's steps, so a short file can ask for many. */
const MOST_STEPS_IN_ALL = 10_000;

/** The older tools' conditions give the results that they gave there. */
export const AS_IN_PYTHON = {
  if_nan: 'compare',
  if_mistaken: 'warn',
  merge_publishers: true,
} as const;

export type CheckInput = z.input<typeof checkSchema>;
export type ReactionInput = z.input<typeof reactionSchema>;
export type StepInput = ReactionInput['steps'][number];

/** The native file that an importer is writing. */
export interface Draft {
  value: MonitorInput & { checks: CheckInput[]; reactions: ReactionInput[] };
  /** The line that each check and reaction came from, by its index. */
  lines: Record<'checks' | 'reactions', number[]>;
  /** Returns the name that the check got: a repeated one is numbered. */
  addCheck(at: Field, check: CheckInput): string;
  addReaction(at: Field, reaction: ReactionInput): void;
}

export type Importer = (root: Field, draft: Draft, options: ImportOptions) => void;

/** Refuses, at the line that it came from, what the native format would not take. */
export function validated<Schema extends z.ZodType>(
  at: Field,
  schema: Schema,
  input: z.input<Schema>,
): z.input<Schema> {
  const [issue] = schema.safeParse(input, IN_PLAIN_WORDS).error?.issues ?? [];
  if (!issue) return input;
  const key = issue.path.findLast((step) => typeof step === 'string');
  const isQuoted = typeof issue.input !== 'string' || issue.message.includes(', not ');
  const given = isQuoted ? '' : ` ${JSON.stringify(issue.input)}`;
  return at.refuse(key ? `${key}${given}: ${issue.message}` : issue.message);
}

export const validStep = (at: Field, step: StepInput): StepInput =>
  validated(at, reactionSchema.shape.steps.element, step);

function createNamer(taken: { name: string }[]): (wanted: string) => string {
  const names = new Set(taken.map(({ name }) => name));
  const counts = new Map<string, number>();
  return (wanted) => {
    let name = wanted;
    for (let count = counts.get(wanted) ?? 2; names.has(name); counts.set(wanted, ++count)) {
      name = `${wanted} (${count})`;
    }
    names.add(name);
    return name;
  };
}

/** `earlier` holds what other files have named already. */
export function createDraft(earlier: Record<'checks' | 'reactions', { name: string }[]>): Draft {
  const value: Draft['value'] = { checks: [], reactions: [] };
  const lines: Draft['lines'] = { checks: [], reactions: [] };
  const nameCheck = createNamer(earlier.checks);
  const nameReaction = createNamer(earlier.reactions);
  let steps = 0;
  return {
    value,
    lines,
    addCheck(at, check) {
      const name = nameCheck(check.name);
      value.checks.push(validated(at, checkSchema, { ...check, name }));
      lines.checks.push(at.line);
      return name;
    },
    addReaction(at, reaction) {
      if (reaction.steps.length === 0 || !reaction.checks?.length) return;
      steps += reaction.steps.length;
      if (steps > MOST_STEPS_IN_ALL)
        at.refuse(`the reactions have more than ${MOST_STEPS_IN_ALL} steps in all`);
      const name = nameReaction(reaction.name);
      value.reactions.push(validated(at, reactionSchema, { ...reaction, name }));
      lines.reactions.push(at.line);
    },
  };
}
