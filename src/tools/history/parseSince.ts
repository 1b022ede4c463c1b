import { UserError } from '../../config/userError.js';

const UNITS: Record<string, number> = { s: 1e3, m: 6e4, h: 3.6e6, d: 8.64e7, w: 6.048e8 };
const AGE = /^(\d+(?:\.\d+)?) ?(s|secs?|seconds?|m|mins?|minutes?|h|hours?|d|days?|w|weeks?)$/;
const DATE = /^(\d{4}-\d\d-(\d\d))(?:[T ](\d\d:\d\d.*))?$/;

/** An age such as `7d`, or a date with or without a time, which is local unless it names its zone. */
export function parseSince(text: string, now: number): number {
  const [, amount, unit = ''] = AGE.exec(text) ?? [];
  const length = UNITS[unit.charAt(0)];
  if (length) return Math.max(0, now - Number(amount) * length);

  const [, date = '', day, time = '00:00'] = DATE.exec(text) ?? [];
  const parsed = Date.parse(`${date}T${time}`);
  // JavaScript takes 30 February for a day in March.
  if (parsed >= 0 && new Date(date).getUTCDate() === Number(day)) return parsed;
  throw new UserError(
    `--since takes an age, such as 30m, 12h, 7d or 2w, or a date, such as 2026-03-01 or 2026-03-01T08:00, not "${text}"`,
  );
}
