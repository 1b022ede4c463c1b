import type { SpeedSample } from '../init/robot.js';
import type { MeasuredTrial } from './report.js';

const BOX = { left: 34, right: 292, top: 14, bottom: 74, width: 300, height: 90 };
const SHOWN_MS = { before: 500, least: 1500, afterRest: 500, onFailure: 5000 };
/** Metres a second. */
const STANDING = 0.02;

/** An SVG of what the base was told and what it did. Empty if nothing moved. */
export function speedPlot({ motion, speed, timeToRest, failure }: MeasuredTrial): string {
  const isTurning = speed !== null && speed.linear < STANDING && speed.angular > 5 * STANDING;
  const [axis, unit] = isTurning ? (['angular', 'rad/s'] as const) : (['linear', 'm/s'] as const);
  const needed = failure ? SHOWN_MS.onFailure : (timeToRest ?? 0) * 1000 + SHOWN_MS.afterRest;
  const [start, end] = [-SHOWN_MS.before, Math.ceil(Math.max(SHOWN_MS.least, needed) / 500) * 500];
  const shown = (samples: SpeedSample[]): SpeedSample[] =>
    samples.filter(({ time }) => time >= start && time <= end);
  const [commands, odometry] = [shown(motion.commands), shown(motion.odometry)];
  // One wild sample of odometry must not flatten the rest.
  const speeds = odometry.map((sample) => sample[axis]).sort((a, b) => b - a);
  const highest = Math.max(speeds[1] ?? 0, ...commands.map((sample) => sample[axis]));
  if (highest < STANDING) return '';

  const x = (time: number): string =>
    (BOX.left + ((time - start) / (end - start)) * (BOX.right - BOX.left)).toFixed(1);
  const y = (value: number): string =>
    (BOX.bottom - Math.min(value / highest, 1.1) * (BOX.bottom - BOX.top)).toFixed(1);
  const steps = commands.map((each, at) =>
    at === 0 ? `M${x(each.time)} ${y(each[axis])}` : `H${x(each.time)}V${y(each[axis])}`,
  );
  const line = odometry.map((each, at) => `${at ? 'L' : 'M'}${x(each.time)} ${y(each[axis])}`);
  const label = (left: string | number, top: string | number, anchor: string, text: string) =>
    `<text x="${left}" y="${top}" text-anchor="${anchor}">${text}</text>`;

  return [
    `<svg viewBox="0 0 ${BOX.width} ${BOX.height}" role="img" aria-label="Speed against time">`,
    `<path class="axis" d="M${BOX.left} ${BOX.top}V${BOX.bottom}H${BOX.right}M${x(0)} 4V${BOX.bottom + 3}"/>`,
    `<path class="sent" d="${steps.join('')}"/><path class="measured" d="${line.join('')}"/>`,
    label(BOX.left - 3, BOX.top + 3, 'end', highest.toFixed(2)),
    label(BOX.left - 3, BOX.top + 14, 'end', unit),
    label(BOX.left - 3, BOX.bottom + 3, 'end', '0'),
    label(x(0), BOX.height - 3, 'middle', 'trip'),
    label(BOX.right, BOX.height - 3, 'end', `${end / 1000} s`),
    '</svg>',
  ].join('');
}
