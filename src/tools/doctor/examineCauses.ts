import { qualify } from '../../ros/graph.js';
import { CONTAINER_FIX, CONTAINER_HINT } from './sharedMemory.js';
import { advice, ok, problem, type Finding, type Survey } from './survey.js';

const MEND = "Mend that, or change the check in the monitor's file.";

function fixFor(text: string, { graph, namespace }: Survey): string {
  if (text.startsWith('starting')) return 'The monitor has only just started. Run this again.';
  const [, topic] = /^nothing has been heard on ([\w/]+)(: it has no publisher)?$/.exec(text) ?? [];
  const isPublished = topic && graph.publishersOf(qualify(namespace, topic)).length > 0;
  return isPublished ? `${MEND} ${CONTAINER_HINT} ${CONTAINER_FIX}` : MEND;
}

/** The monitor's checks. One that only reports stops nothing, so it is no problem. */
export function examineMonitor(survey: Survey): Finding[] {
  const { checks } = survey.causes;
  const failing = checks.filter(({ isFaulty }) => isFaulty);
  if (checks.length > 0 && failing.length === 0) {
    return [ok(checks.length === 1 ? 'Its check passes.' : `All ${checks.length} checks pass.`)];
  }
  return failing.map(({ name, text, drops }) => {
    const finding = `The check ${name} fails: ${text}.`;
    const fix = fixFor(text, survey);
    if (drops.length === 0) return advice(finding, fix);
    return problem(`${finding} That keeps ${drops.join(' and ')} false.`, fix);
  });
}

export function examineRobotState({ causes: { refusal } }: Survey): Finding[] {
  if (!refusal) return [];
  return [problem(`set_state ${refusal.request} was refused: ${refusal.reason}.`, refusal.remedy)];
}
