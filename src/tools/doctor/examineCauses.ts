import { advice, ok, problem, type Finding, type Survey } from './survey.js';

const MEND = "Mend that, or change the check in the monitor's file.";

/** The monitor's checks. One that only reports stops nothing, so it is no problem. */
export function examineMonitor({ causes: { checks } }: Survey): Finding[] {
  const failing = checks.filter(({ isFaulty }) => isFaulty);
  if (checks.length > 0 && failing.length === 0) {
    return [ok(checks.length === 1 ? 'Its check passes.' : `All ${checks.length} checks pass.`)];
  }
  return failing.map(({ name, text, drops }) => {
    const finding = `The check ${name} fails: ${text}.`;
    if (drops.length === 0) return advice(finding, MEND);
    return problem(`${finding} That keeps ${drops.join(' and ')} false.`, MEND);
  });
}

export function examineRobotState({ causes: { refusal } }: Survey): Finding[] {
  if (!refusal) return [];
  return [problem(`set_state ${refusal.request} was refused: ${refusal.reason}.`, refusal.remedy)];
}
