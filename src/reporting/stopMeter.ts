import type { Fault } from '../interlock/rule.js';
import type { ControllerParameters } from '../config/controllerSchema.js';
import { describeReasons } from '../formats/causeWords.js';
import { openInquiry, type Inquiry } from './causes/inquiry.js';
import type { Tracer } from './causes/tracer.js';
import type { Journal } from './journal.js';
import type { BudgetName, StopReport } from '../formats/telemetry.js';

const KEPT_STOPS = 5;

export interface StopMeter {
  /** Starts the report of a stop. It is timed from when the first cause that stops began. */
  begin(causes: readonly Fault[], isRamped: boolean, now: number): void;
  /** Notes the first time that a step was seen in the running stop. */
  mark(step: 'zero' | 'state' | 'rest' | 'confirmed', at: number): void;
  markCancel(goals: number, at: number): void;
  /** Writes the stop's one log line, unless its root cause is about to be known. Then call it again. */
  finish(): void;
  finishNow(): void;
  lastBegun(): { report: StopReport; inquiry: Inquiry } | undefined;
  isLineToCome(report: StopReport): boolean;
  markRecovery(took: number): void;
  latest(): StopReport[];
}

function describeTimes({ budgets, confirmed }: StopReport): string {
  const { zero, state, cancel, rest } = budgets;
  const times = Object.entries({ zero, state, cancel, rest }).map(
    ([name, budget]) => `${name} ${describeBudget(budget)}`,
  );
  const nav2 =
    confirmed === null ? 'Nav2 not confirmed down' : `Nav2 down after ${confirmed.toFixed(0)} ms`;
  return [...times, nav2].join(', ');
}

/** Times each stop against the budgets. */
export function createStopMeter(
  parameters: ControllerParameters,
  journal: Journal,
  tracer: Tracer,
): StopMeter {
  const reports: StopReport[] = [];
  let running:
    | { report: StopReport; inquiry: Inquiry; trigger: number; hasCancelledGoal: boolean }
    | undefined;
  let lastBegun: typeof running;

  function finishNow(): void {
    if (!running) return;
    const { report } = running;
    running = undefined;
    const causes = describeReasons(report.causes);
    const text = parameters.enforce
      ? `Stop ${report.id}: ${causes}. ${describeTimes(report)}`
      : `Stop ${report.id} would have happened: ${causes}`;
    journal.write({ type: 'stopped', stop: report }, text, 'warn');
  }

  return {
    finishNow,
    lastBegun: () => lastBegun,
    isLineToCome: (report) => running?.report === report,
    latest: () => [...reports],

    finish() {
      if (!running?.inquiry.isAwaited()) finishNow();
    },

    begin(causes, ramped, now) {
      finishNow();
      const inquiry = openInquiry(tracer, causes, now);
      const trigger = Math.min(
        now,
        causes.find(({ reaction }) => reaction === 'stop')?.since ?? now,
      );
      const budget = (limit: number): StopReport['budgets'][BudgetName] => ({
        took: null,
        limit: limit * 1000,
      });
      const report: StopReport = {
        id: (reports.at(-1)?.id ?? 0) + 1,
        time: Date.now() - (performance.now() - trigger),
        causes: inquiry.causes(),
        budgets: {
          zero: budget(ramped ? parameters.rest_budget : parameters.zero_budget),
          state: budget(parameters.reaction_time_threshold),
          cancel: budget(parameters.cancel_budget),
          rest: budget(parameters.rest_budget),
          recovery: budget(parameters.recovery_budget),
        },
        ramped,
        confirmed: null,
      };
      lastBegun = running = { report, inquiry, trigger, hasCancelledGoal: false };
      if (reports.push(report) > KEPT_STOPS) reports.shift();
      const verb = parameters.enforce ? 'Stopping' : 'Would have stopped';
      journal.write({ type: 'stop', stop: report }, `${verb}: ${causes[0]?.text}`);
    },

    mark(step, at) {
      if (!running) return;
      if (step === 'confirmed') running.report.confirmed ??= at - running.trigger;
      else running.report.budgets[step].took ??= at - running.trigger;
    },

    // The reply that counts is the first to name a goal; if none does, the first of all.
    markCancel(goals, at) {
      if (!running || running.hasCancelledGoal) return;
      const { cancel } = running.report.budgets;
      if (goals > 0 || cancel.took === null) cancel.took = at - running.trigger;
      running.hasCancelledGoal = goals > 0;
    },

    markRecovery(took) {
      finishNow();
      const recovery = reports.at(-1)?.budgets.recovery;
      if (recovery) recovery.took ??= took;
    },
  };
}

export const isOverBudget = ({ took, limit }: StopReport['budgets'][BudgetName]): boolean =>
  took !== null && took > limit;

/** Such as `0.4 ms (limit 50)`. */
export function describeBudget(budget: StopReport['budgets'][BudgetName]): string {
  if (budget.took === null) return 'not measured';
  return `${budget.took.toFixed(1)} ms (${isOverBudget(budget) ? 'OVER the limit of' : 'limit'} ${budget.limit})`;
}
