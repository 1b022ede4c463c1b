import type { Words } from './judgement.js';
import { isLatchState, type LatchState } from './latches.js';

/** A source whose fault nobody may tell of again. Without `words`, the fault is that it is silent. */
export interface StandingFault {
  rule: string;
  /** As in `Arrival`. */
  name?: string;
  publisher: string;
  sentAt: number;
  words?: Words;
}

/** What must outlive a controller. It is on disk, and in the leader's beat. */
export interface Memory extends LatchState {
  standing: StandingFault[];
}

export const NOTHING_REMEMBERED: Memory = { held: [], cleared: [], standing: [] };

const isText = (value: unknown): boolean => typeof value === 'string';

function isStandingFault(data: unknown): boolean {
  const { rule, name = '', publisher, sentAt, words } = (data ?? {}) as StandingFault;
  const hasWords = words === undefined || [words?.kind, words?.text].every(isText);
  return [rule, name, publisher].every(isText) && Number.isFinite(sentAt) && hasWords;
}

/** Checks data from a file or from the network. Earlier releases have no standing faults. */
export function toMemory(data: unknown): Memory | undefined {
  if (!isLatchState(data)) return undefined;
  const { held, cleared, standing = [] } = data as Memory;
  const isSound = Array.isArray(standing) && standing.every(isStandingFault);
  return isSound ? { held, cleared, standing } : undefined;
}
