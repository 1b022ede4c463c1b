import type { DiagnosticStatus } from '../ros/messages.js';
import type { Check } from './engine/check.js';
import { isFaulty, LEVELS } from './engine/probe.js';

/** diagnostic_updater's way to name a status. */
export const statusName = (nodeName: string, check: string): string => `${nodeName}: ${check}`;

/** A check as it stands, for /diagnostics, the status and the events. */
export function toStatus(nodeName: string, check: Check, now: number): DiagnosticStatus {
  const { name, type, severity, tags, entity, description } = check.config;
  const { code, measured = '' } = check.reading;
  const values = {
    type,
    severity,
    tags: tags.join(', '),
    latched: String(check.isLatched),
    ...(code && isFaulty(check.reading) && { code, measured }),
    ...(description && { description }),
    ...check.probe?.values?.(now),
  };
  return {
    level: LEVELS.indexOf(check.reading.level),
    name: statusName(nodeName, name),
    message: check.reading.reason,
    hardware_id: entity,
    values: Object.entries(values).map(([key, value]) => ({ key, value })),
  };
}
