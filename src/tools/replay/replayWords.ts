import { counted, formatTimeLost } from '../history/historyWords.js';
import type { Episode, Judged, Margin, ReplayResult } from './result.js';

const list = new Intl.ListFormat('en-GB');
const WORST = {
  gap: 'longest gap',
  'bad value': 'longest bad value',
  age: 'oldest link',
  rate: 'lowest rate',
};

export const inSeconds = (time: number): string => `${time.toFixed(2)} s`;

export const describeLength = ({ start, end, isOver }: Episode): string =>
  isOver ? inSeconds(end - start) : 'to the end';

export function describeMargin({ of, worst, limit, at }: Margin): string {
  const amount = (value: number): string =>
    of === 'rate' ? `${value.toFixed(2)} Hz` : inSeconds(value);
  const against = limit === null ? '' : ` (limit ${amount(limit)})`;
  return `${WORST[of]} ${amount(worst)}${against} at ${at.toFixed(1)} s`;
}

export const describeFaults = ({ faults }: Judged): string =>
  faults === 0 ? 'no fault' : counted(faults, 'fault');

/** The answer, in a sentence or two. */
export function summariseReplay({
  duration,
  totals,
  lost,
  judged,
  leftOut,
}: ReplayResult): string[] {
  const sums = (['stop', 'hold', 'slow', 'report'] as const).map((reaction) =>
    counted(totals[reaction].count, reaction),
  );
  const loss =
    lost > 0
      ? `${formatTimeLost(lost * 1000)} would have been lost`
      : 'No time would have been lost';
  const unless =
    leftOut.length > 0 ? `, with ${leftOut.length} of the rules and checks left out` : '';
  return [
    `In ${formatTimeLost(duration * 1000)}: ${list.format(sums)}. ${loss}${unless}.`,
    ...(judged.some(({ topic }) => topic)
      ? []
      : [
          'No rule or check on a topic could be judged, so this proves little. Give the files that init writes.',
        ]),
  ];
}
