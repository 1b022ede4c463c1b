import type { BudgetName, StopReport } from './telemetry.js';

export const COUNTED = ['stop', 'hold', 'slow', 'report'] as const;

export interface WorstBudget {
  name: BudgetName;
  took: number;
  limit: number;
}

/** Some stops, holds, slows or reports of one root cause. Times are as in telemetry. */
export interface Tally {
  /** The controller's namespace. */
  robot: string;
  /** False: they would have happened. */
  enforce: boolean;
  reaction: (typeof COUNTED)[number];
  code: string;
  /** The latest of them, in words. */
  text: string;
  /** 0 adds only time to one that was counted earlier. */
  count: number;
  first: number;
  last: number;
  /** For a stop, until the robot was ready again. For a report, which loses none, how long it stood. */
  lost: number;
  /** The one that came closest to its limit, or went furthest over it. */
  worst: WorstBudget | null;
}

function worseOf(a: WorstBudget | null, b: WorstBudget | null): WorstBudget | null {
  if (!a || !b) return a ?? b;
  return b.took * a.limit > a.took * b.limit ? b : a;
}

export function worstBudgetOf({ budgets }: StopReport): WorstBudget | null {
  return (Object.keys(budgets) as BudgetName[]).reduce<WorstBudget | null>((worst, name) => {
    const { took, limit } = budgets[name];
    return took === null ? worst : worseOf(worst, { name, took: Number(took.toFixed(1)), limit });
  }, null);
}

/** Equal for tallies that may be added. */
export const kindOf = ({ robot, enforce, reaction, code }: Tally): string =>
  `${robot} ${enforce} ${reaction} ${code}`;

export function addTallies(a: Tally, b: Tally): Tally {
  // The dates are those of beginnings, so mere time moves them only where nothing began.
  const begun = [a, b].filter(({ count }) => count > 0);
  const dated = begun.length > 0 ? begun : [a, b];
  const latest = dated.reduce((one, other) => (other.last >= one.last ? other : one));
  return {
    ...latest,
    count: a.count + b.count,
    first: Math.min(...dated.map(({ first }) => first)),
    lost: a.lost + b.lost,
    worst: worseOf(a.worst, b.worst),
  };
}
