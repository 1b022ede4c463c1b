import { seconds, type Finding } from '../rule.js';
import { type Velocity } from '../velocity.js';

const WRONG_WAY_MS = 1000;

/** `braking` and `moves` are as in motion.ts. */
const AXES = [
  { index: 0, braking: 0.25, moves: 0.1, verb: 'goes', ways: ['forwards', 'backwards'] },
  { index: 1, braking: 0.25, moves: 0.1, verb: 'slides', ways: ['left', 'right'] },
  { index: 5, braking: 0.5, moves: 0.3, verb: 'turns', ways: ['left', 'right'] },
] as const;

export interface WrongWayWatch {
  /** `commanded` is zero where the gate does not command the base alone. */
  hear(measured: Velocity, commanded: Velocity, now: number): void;
  finding(): Finding | undefined;
}

/** Finds a base that moves against its command, as with swapped wires, and is not merely still braking. */
export function createWrongWayWatch(): WrongWayWatch {
  /** For each axis that is against its command: since when, and how fast it was then. */
  const against = new Map<(typeof AXES)[number], { since: number; speed: number }>();
  let found: Finding | undefined;

  return {
    finding: () => found,

    hear(measured, commanded, now) {
      found = undefined;
      for (const axis of AXES) {
        const told = commanded[axis.index];
        const speed = -Math.sign(told) * measured[axis.index];
        if (Math.abs(told) < axis.moves / 2 || !(speed >= axis.moves / 2)) {
          against.delete(axis);
          continue;
        }
        const before = against.get(axis) ?? { since: now, speed };
        const hasSlowed = speed <= before.speed - (axis.braking * WRONG_WAY_MS) / 2000;
        against.set(axis, hasSlowed ? { since: now, speed } : before);
        if (hasSlowed || now - before.since < WRONG_WAY_MS) continue;
        const [wanted, taken] = told > 0 ? axis.ways : axis.ways.toReversed();
        const text = `the base ${axis.verb} ${taken} while commanded ${wanted}`;
        found ??= { kind: 'bad', text: `${text} (for ${seconds(now - before.since)})` };
      }
    },
  };
}
