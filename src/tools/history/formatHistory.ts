import { printable, table } from '../status/terminal.js';
import type { CauseTotal, History } from './history.js';
import {
  describeWorst,
  formatMinute,
  formatTimeLost,
  reactionWord,
  summariseHistory,
} from './historyWords.js';

const COLUMNS: Record<string, (cause: CauseTotal) => string> = {
  Robot: ({ robot }) => robot,
  Reaction: reactionWord,
  Cause: ({ code }) => code,
  Count: ({ count }) => String(count),
  'Time lost': ({ lost }) => formatTimeLost(lost),
  'Worst budget': ({ worst }) => (worst ? describeWorst(worst) : '-'),
  Latest: ({ last, text }) => `${formatMinute(last)}  ${text}`,
};

/** A history for a terminal: the answer first, then a line for each root cause. */
export function formatHistory(history: History): string {
  const { causes, caveats } = history;
  const hasSeveralRobots = new Set(causes.map(({ robot }) => robot)).size > 1;
  const columns = Object.entries(COLUMNS).slice(hasSeveralRobots ? 0 : 1);
  const rows = causes.map((cause) => columns.map(([, cellOf]) => cellOf(cause)));
  return printable([
    ...summariseHistory(history),
    ...caveats.map((caveat) => `Note: ${caveat}`),
    ...(rows.length > 0 ? ['', ...table([columns.map(([title]) => title), ...rows])] : []),
  ]);
}
