import { DiagnosticLevel, type DiagnosticStatus } from '../../ros/messages.js';

const { OK, ERROR, STALE } = DiagnosticLevel;

/** The highest level wins, but STALE counts as ERROR unless everything is stale. */
export function rollUp(statuses: readonly DiagnosticStatus[]): number {
  if (statuses.every(({ level }) => level === STALE)) return STALE;
  return statuses.reduce<number>((worst, { level }) => Math.max(worst, Math.min(level, ERROR)), OK);
}

/** The status that stands for a branch of the tree. */
export function headerOf(
  name: string,
  level: number,
  values: DiagnosticStatus['values'] = [],
): DiagnosticStatus {
  const message = ['OK', 'Warning', 'Error', 'Stale'][level] ?? 'Error';
  return { level, name, message, hardware_id: '', values };
}
