import { isCleanExit, isRoutine } from '../../formats/causeCodes.js';
import { COUNTED, type Tally, type WorstBudget } from '../../formats/tally.js';
import { formatDuration } from '../status/formatDuration.js';
import type { CauseTotal, History } from './history.js';

const list = new Intl.ListFormat('en-GB');
const PAST = { stop: 'stopped', hold: 'held', slow: 'slowed', report: 'reported' };

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Such as `12.3 s`, `4 min 10 s` or `26 h 5 min`. */
export function formatTimeLost(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  if (seconds < 60) return `${(milliseconds / 1000).toFixed(1)} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${seconds % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** In the local zone, to the minute. */
export function formatMinute(iso: string): string {
  const date = new Date(iso);
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 16).replace('T', ' ');
}

export const describeWorst = ({ name, took, limit }: WorstBudget): string =>
  `${name} ${formatDuration(took)} ${took > limit ? 'OVER' : 'of'} ${formatDuration(limit)}`;

export const reactionWord = ({ enforce, reaction }: Pick<Tally, 'enforce' | 'reaction'>): string =>
  enforce ? reaction : `would have ${PAST[reaction]}`;

function describeTop({ code, enforce, reaction, count, lost }: CauseTotal): string {
  const verb = `${enforce ? '' : 'would have '}${PAST[reaction]}`;
  const did = reaction === 'report' ? 'was reported' : `${verb} the robot`;
  const often = count === 1 ? 'once' : `${count} times`;
  return `${code} ${did} most: ${often}, for ${formatTimeLost(lost)}.`;
}

/** The answer, and then the totals. */
export function summariseHistory({ causes, totals, since }: History): string[] {
  const period = since ? `since ${formatMinute(since)}` : 'on record';
  if (causes.length === 0) return [`There is no stop, hold or slow ${period}.`];
  const top = causes.find(({ count, code }) => count > 0 && !isCleanExit(code));
  const hasRoutine = causes.some((cause) => cause !== top && isRoutine([cause]));
  const opening = hasRoutine ? 'Apart from changes to manual mode, ' : '';
  const shown = COUNTED.filter((reaction) => reaction !== 'report' || totals.report.count > 0);
  const sums = shown.map((reaction) => {
    const { count, lost } = totals[reaction];
    return `${counted(count, reaction)}${lost > 0 ? ` (${formatTimeLost(lost)})` : ''}`;
  });
  const unenforced = causes.reduce((sum, { enforce, count }) => sum + (enforce ? 0 : count), 0);
  return [
    ...(top ? [opening + describeTop(top)] : []),
    `In all ${period}: ${list.format(sums)}.`,
    ...(unenforced > 0
      ? [`${unenforced} of these only would have happened: enforce was false.`]
      : []),
  ];
}
