// A code is `SOURCE:WHAT`. Codes are stored and counted for years, so none ever changes its meaning.

/** A change to manual driving, whether the mode's rule or robot-state told of it first. */
export const MODE_CHANGED = 'autonomous_mode:changed';

/** A PAUSE, RESET or SHUTDOWN that somebody else gave to Nav2's lifecycle manager. */
export const BY_NAV2_OPERATOR = 'nav2:operator';

/** One of our own processes was asked to end. */
export const isCleanExit = (code: string): boolean =>
  ['controller:exit', 'monitor:monitor_exit', 'robot_state:exit'].includes(code);

/** A rule's findings, in the words that the monitor has for the same thing. */
const OF_FINDING = new Map([
  ['bad', 'bad_value'],
  ['stale', 'silent'],
  ['unheard', 'never_heard'],
  ['unreadable', 'cannot_hear'],
  ['error', 'cannot_judge'],
]);

/** The WHAT of a rule's fault. A Bool's or a String's `kind` quotes its value, as in `is false`. */
export function whatOf(kind: string): string {
  if (kind.startsWith('is ')) return 'bad_value';
  // What the statechart waits for has a whole sentence as its kind.
  return OF_FINDING.get(kind) ?? (kind.includes(' ') ? 'waiting' : kind);
}

/** The stop was a person taking over, and nothing else. */
export const isRoutine = (causes: readonly { code: string }[]): boolean =>
  causes.length > 0 && causes.every(({ code }) => code === MODE_CHANGED);

const FORMAT_1_WORDS: [RegExp, string][] = [
  [/^the controller got /, 'exit'],
  [/ is stale | has lost its publisher /, 'silent'],
  [/ has never been heard /, 'never_heard'],
  [/ cannot be read: /, 'cannot_hear'],
  [/ is (true|false|")/, 'bad_value'],
];

/** Format 1 has no codes, but its sentences are few. */
export function codeOfFormat1({ source, text }: { source: string; text: string }): string {
  if (text.startsWith('autonomous_mode is false (')) return MODE_CHANGED;
  if (text.includes('/stop was called')) return 'stop:latched';
  if (source === 'latch') return 'latch:latched';
  const what = FORMAT_1_WORDS.find(([words]) => words.test(text))?.[1] ?? 'interruption';
  return `${source}:${what}`;
}
