/** The product's promises, in milliseconds from the trigger. */
export const BUDGETS = { zero: 50, state: 100, cancel: 200, rest: 500, recovery: 15_000 };

export interface Step {
  text: string;
  /** Milliseconds from the trigger; undefined if it never happened. */
  after: number | undefined;
  budget?: number;
}

export interface Check {
  text: string;
  holds: boolean;
}

/** What was seen of a stop or a release. */
export interface Report {
  steps: Step[];
  checks: Check[];
}

const isInTime = ({ after, budget = Infinity }: Step): boolean =>
  after !== undefined && after <= budget;

export const hasHeld = ({ steps, checks }: Report): boolean =>
  steps.every(isInTime) && checks.every(({ holds }) => holds);

function formatDuration(milliseconds: number): string {
  if (Math.abs(milliseconds) >= 1000) return `${Number((milliseconds / 1000).toFixed(2))} s`;
  return `${milliseconds.toFixed(Math.abs(milliseconds) < 10 && milliseconds !== 0 ? 1 : 0)} ms`;
}

/** The timeline in order of time, then the checks. */
export function formatReport({ steps, checks }: Report): string[] {
  const timeline = steps
    .toSorted((a, b) => (a.after ?? Number.MAX_VALUE) - (b.after ?? Number.MAX_VALUE))
    .map((step) => {
      const time = step.after === undefined ? 'never' : formatDuration(step.after);
      const limit = step.budget === undefined ? '' : `  budget ${formatDuration(step.budget)}`;
      const verdict = isInTime(step) ? limit && 'ok  ' : 'FAIL';
      return `${time.padStart(10)}  ${step.text.padEnd(44)} ${verdict}${limit}`.trimEnd();
    });
  return [
    ...timeline,
    ...checks.map(({ text, holds }) => `${(holds ? 'ok' : 'FAIL').padStart(10)}  ${text}`),
  ];
}
