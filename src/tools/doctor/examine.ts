import { printable } from '../status/terminal.js';
import { examineMonitor, examineRobotState } from './examineCauses.js';
import { examineController } from './examineController.js';
import { examineGate } from './examineGate.js';
import { examineRules } from './examineRules.js';
import { examineNav2 } from './examineNav2.js';
import { examineTrips } from './examineTrips.js';
import type { Finding, Survey } from './survey.js';

const AREAS = {
  Controller: examineController,
  Rules: examineRules,
  Drill: examineTrips,
  Monitor: examineMonitor,
  'Robot state': examineRobotState,
  Gate: examineGate,
  Nav2: examineNav2,
};

export type AreaFinding = Finding & { area: string };

export const examine = (survey: Survey): AreaFinding[] =>
  Object.entries(AREAS).flatMap(([area, examineArea]) =>
    examineArea(survey).map((finding) => ({ area, ...finding })),
  );

export function formatFindings(findings: readonly AreaFinding[]): string {
  const problems = findings.filter(({ level }) => level === 'problem').length;
  const verdict = findings.flatMap((it) => (it.level === 'ok' ? [] : (it.verdict ?? [])))[0];
  return printable([
    ...findings.flatMap((finding, index) => [
      ...(finding.area === findings[index - 1]?.area ? [] : [finding.area]),
      `  ${(finding.level === 'problem' ? 'PROBLEM' : finding.level).padEnd(9)}${finding.text}`,
      ...(finding.level === 'ok' ? [] : [`${' '.repeat(11)}Fix: ${finding.fix}`]),
    ]),
    '',
    problems === 0
      ? (verdict ?? 'No problems.')
      : problems === 1
        ? '1 problem.'
        : `${problems} problems.`,
  ]);
}
