import { readCauseReport } from '../../formats/causes.js';
import { DiagnosticLevel } from '../../ros/messages.js';
import type { IsThisRobots } from './ownEntries.js';
import type { Skimmed } from './skimDiagnostics.js';

/** How long before a fault an entry may have turned. */
const BEFORE_MS = 5000;
/** An entry that was read this soon after the fault may have been sent before it. */
const READING_LAG_MS = 250;
/** Most nodes report once a second, so the news of a cause can come this long after its effect. */
export const LATE_NEWS_MS = 1200;
/** What is bad within this time of our start, or of its last bad report, has not just turned. */
const CHRONIC_MS = 3000;
const MAX_ENTRIES = 1000;
const MAX_TURNS = 100;
const MAX_SHOWN = 3;
/** Entries that go bad because a robot was stopped: a controller's, a guard's and Nav2's. */
const EFFECTS = /safety_controller|: autonomy guard$|: Nav2 Health$/;

/** An entry of /diagnostics going bad. */
export interface Turn {
  name: string;
  message: string;
  level: number;
  at: number;
  isOver: boolean;
}

export interface Turns {
  hear(status: Skimmed, now: number): void;
  /** The likeliest causes of a fault that began then: errors before warnings, and the first first. */
  around(time: number, isThisRobots: IsThisRobots): Turn[];
}

/** Notices which entries turn bad, and when. `isOwn` knows the entries of the replicas. */
export function createTurns(isOwn: (name: string) => boolean, start: number): Turns {
  const entries = new Map<string, { level: number; badAt: number; turn?: Turn; isBad: boolean }>();
  const turns: Turn[] = [];

  function noteTurn(status: Skimmed, at: number): Turn | undefined {
    const { name, level } = status;
    if (EFFECTS.test(name) || isOwn(name)) return undefined;
    const whole = status.decode();
    if (readCauseReport(whole)) return undefined;
    const turn = { name, message: whole.message, level, at, isOver: false };
    if (turns.push(turn) > MAX_TURNS) turns.shift();
    return turn;
  }

  return {
    hear(status, now) {
      const { name, level } = status;
      const before = entries.get(name);
      const isBad = level !== DiagnosticLevel.OK;
      if (before?.turn) before.turn.isOver = !isBad;
      if (!isBad) {
        if (before) before.isBad = false;
        return;
      }
      // Two robots' entries of one name take turns at being bad, and so does one that flaps.
      const hasTurned = before
        ? level > before.level || (!before.isBad && now - before.badAt > CHRONIC_MS)
        : now - start > CHRONIC_MS;
      const turn = hasTurned ? noteTurn(status, now) : before?.turn;
      const worst = hasTurned ? level : Math.max(level, before?.level ?? level);
      entries.delete(name);
      entries.set(name, { level: worst, badAt: now, turn, isBad });
      const [longestFine] = entries.keys();
      if (entries.size > MAX_ENTRIES && longestFine !== undefined) entries.delete(longestFine);
    },

    around(time, isThisRobots) {
      const until = (end: number): Turn[] =>
        turns.filter(
          ({ at, name }) => at >= time - BEFORE_MS && at <= time + end && isThisRobots(name),
        );
      const early = until(READING_LAG_MS);
      const isWarning = ({ level }: Turn): number => Number(level === DiagnosticLevel.WARN);
      return (early.length > 0 ? early : until(LATE_NEWS_MS))
        .sort((a, b) => isWarning(a) - isWarning(b))
        .filter((turn, index, all) => all.findIndex(({ name }) => name === turn.name) === index)
        .slice(0, MAX_SHOWN);
    },
  };
}
