import type { BudgetName, StopReport } from '../../formats/telemetry.js';

const LABELS: Record<BudgetName, string> = {
  zero: 'Zero velocity sent',
  state: 'State published',
  cancel: 'Cancel accepted',
  rest: 'Robot at rest',
  recovery: 'Ready again',
};

export interface JudgedBudget {
  name: BudgetName;
  label: string;
  took: number | null;
  limit: number;
  verdict: 'met' | 'missed' | 'not measured';
}

/** The five budgets of a stop, in order. */
export function judgeBudgets({ budgets, ramped }: StopReport): JudgedBudget[] {
  return (Object.keys(LABELS) as BudgetName[]).map((name) => {
    const { took, limit } = budgets[name];
    const label = name === 'zero' && ramped ? 'Braked to zero' : LABELS[name];
    return {
      name,
      label,
      took,
      limit,
      verdict: took === null ? 'not measured' : took > limit ? 'missed' : 'met',
    };
  });
}
