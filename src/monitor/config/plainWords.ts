import type { z } from 'zod';
import { didYouMean } from '../../config/didYouMean.js';

type Issue = z.core.$ZodRawIssue;

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list, such as [a, b]',
};

function shown(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object') return '"key: value" lines';
  return typeof value === 'number' ? String(value) : JSON.stringify(value).slice(0, 60);
}

function mustBe(kind: string, given: unknown): string {
  if (given === undefined) return `is required; it must be ${kind}`;
  if (given === null) return `has no value; it must be ${kind}`;
  const wasTyped = kind === KINDS.string && ['number', 'boolean'].includes(typeof given);
  const advice = wasTyped ? '; put it in quotes, since YAML gives such a word a type' : '';
  return `must be ${kind}, not ${shown(given)}${advice}`;
}

function oneOf(choices: readonly unknown[], given: unknown): string {
  const names = choices.map(String);
  const hint = typeof given === 'string' ? didYouMean(given, names) : '';
  return mustBe(`one of ${names.join(', ')}`, given) + (hint && `. ${hint}`);
}

function wordsFor(issue: Issue): string {
  const { input } = issue;
  switch (issue.code) {
    case 'invalid_type':
      return mustBe(KINDS[issue.expected] ?? '"key: value" lines', input);
    case 'invalid_value':
      return oneOf(issue.values, input);
    case 'invalid_union': {
      const { options } = issue as { options?: unknown[] };
      if (options) return oneOf(options, (input as { type?: unknown }).type);
      return mustBe('a number, text, true or false, or a list of those', input);
    }
    case 'too_small':
      if (typeof input !== 'number') return 'must not be empty';
      return mustBe(`${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}`, input);
    case 'too_big':
      if (typeof input !== 'number') return `is longer than the limit of ${issue.maximum}`;
      return mustBe(`${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}`, input);
    case 'unrecognized_keys':
      return `has no key ${issue.keys.map((key) => `"${key}"`).join(' or ')}`;
    default:
      return 'is not valid here';
  }
}

/** For `safeParse`: each message becomes the end of a sentence that starts with the key. */
export const IN_PLAIN_WORDS = { reportInput: true, error: wordsFor } as const;
