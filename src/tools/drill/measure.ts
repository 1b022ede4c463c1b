import type { Speeds } from '../init/motion.js';
import type { SpeedSample } from '../init/robot.js';
import type { Trial } from './trials.js';

/** How much is looked at on each side of a trigger, in milliseconds. */
export const WINDOW = { before: 1000, after: 10_000 };
/** Older odometry, or an older command, says nothing about the trigger. */
const CURRENT_MS = 500;
/** The zero leaves before anything is written down. */
const EARLY_MS = 20;
/** With less to go by, a base that still moves may yet stop. */
const PATIENCE_MS = 3000;
const REST_SAMPLES = 3;
/** Any base that obeys has lost this share of its speed so long after a zero. */
const BRAKED = { share: 0.1, withinMs: 900 };

/** What the base was told and what it did, in order of time. */
export interface Motion {
  commands: SpeedSample[];
  odometry: SpeedSample[];
}

/** Seconds from the trigger, metres and radians. Null is what could not be measured. */
export interface Measurement {
  speed: Speeds | null;
  timeToZero: number | null;
  /** Of a slow. */
  timeToLimit: number | null;
  timeToRest: number | null;
  stoppingDistance: number | null;
  /** What went wrong, if the reaction did not have its effect. */
  failure: string | null;
  /** With times from the trigger, in milliseconds. */
  motion: Motion;
}

const isZero = ({ linear, angular }: Speeds): boolean => linear + angular === 0;
const inSeconds = (sample: SpeedSample | undefined): number | null =>
  sample ? Math.round(Math.max(0, sample.time) * 10) / 10_000 : null;

function distanceUntil(end: number, start: Speeds, odometry: readonly SpeedSample[]): number {
  let [metres, last] = [0, { ...start, time: 0 }];
  for (const sample of odometry.filter(({ time }) => time > 0 && time <= end)) {
    metres += ((last.linear + sample.linear) / 2) * ((sample.time - last.time) / 1000);
    last = sample;
  }
  return Math.round(metres * 1000) / 1000;
}

/** `now` is how far `heard` goes. `rest` has the speeds at or below which the robot stands. */
export function measure(trial: Trial, heard: Motion, rest: Speeds, now: number): Measurement {
  const around = (samples: SpeedSample[]): SpeedSample[] =>
    samples
      .map((sample) => ({ ...sample, time: sample.time - trial.at }))
      .filter(({ time }) => time >= -WINDOW.before && time <= WINDOW.after);
  const motion = { commands: around(heard.commands), odometry: around(heard.odometry) };
  const { commands, odometry } = motion;
  const current = (samples: SpeedSample[], until: number): SpeedSample | undefined =>
    samples.findLast(({ time }) => time <= until && time > -CURRENT_MS);
  const isAtRest = ({ linear, angular }: Speeds): boolean =>
    linear <= rest.linear && angular <= rest.angular;

  const [command, before] = [current(commands, -EARLY_MS), current(odometry, 0)];
  const later = commands.filter(({ time }) => time > -EARLY_MS);
  const result: Measurement = {
    speed: before ? { linear: before.linear, angular: before.angular } : null,
    timeToZero: null,
    timeToLimit: null,
    timeToRest: null,
    stoppingDistance: null,
    failure: null,
    motion,
  };
  if (trial.wasShut || trial.reaction === 'report') return result;
  if (trial.reaction === 'slow') {
    const isWithin = ({ linear }: Speeds): boolean => linear <= (trial.limit ?? Infinity) + 1e-6;
    if (command && !isWithin(command)) result.timeToLimit = inSeconds(later.find(isWithin));
    return result;
  }

  const zero = later.find(isZero);
  result.timeToZero = inSeconds(zero);
  if (!zero && command && !isZero(command) && now - trial.at > PATIENCE_MS)
    result.failure = "no zero was heard on the base's topic";
  if (!before || isAtRest(before)) return result;

  const drivesOn = zero && later.find((each) => each.time > zero.time && !isZero(each));
  const braking = odometry.filter(({ time }) => time > 0 && time < (drivesOn?.time ?? Infinity));
  // A base may rock through zero before it settles.
  const rested = braking.find((_, at) => braking.slice(at, at + REST_SAMPLES).every(isAtRest));
  const isSlower = (sample: Speeds): boolean =>
    (['linear', 'angular'] as const).some(
      (axis) => before[axis] > rest[axis] && sample[axis] < (1 - BRAKED.share) * before[axis],
    );
  const watched = braking.at(-1)?.time ?? 0;
  result.timeToRest = inSeconds(rested);
  if (rested) result.stoppingDistance = distanceUntil(rested.time, before, odometry);
  else if (watched > PATIENCE_MS)
    result.failure ??= `the robot still moved after ${(watched / 1000).toFixed(1)} s`;
  // A short hold ends too soon to show that, also if the base does not listen to the gate.
  else if (zero && watched - zero.time > BRAKED.withinMs && !braking.some(isSlower))
    result.failure ??= `the robot had not slowed after ${(watched / 1000).toFixed(1)} s`;
  return result;
}
