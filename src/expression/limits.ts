import { StepLimitError } from './errors.js';

/** What keeps an expression from holding up the process that evaluates it. */
export const LIMITS = {
  sourceLength: 2000,
  nesting: 32,
  /** Per evaluation. Each operation costs one step, as does each item or character it touches. */
  steps: 100_000,
  integerBits: 1024,
} as const;

/** Called before doing `steps` of work. Throws once the evaluation has used up its allowance. */
export type Spend = (steps: number) => void;

export function createBudget(allowance: number = LIMITS.steps): Spend {
  let left = allowance;
  return (steps) => {
    left -= steps;
    if (left < 0) throw new StepLimitError(`the expression needs more than ${allowance} steps`);
  };
}
