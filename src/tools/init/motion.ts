import { controllerSchema } from '../../config/controllerSchema.js';
import { quantile } from './quantile.js';
import type { SpeedSample } from './robot.js';

export type Speeds = Pick<SpeedSample, 'linear' | 'angular'>;

const USUAL_REST: Speeds = {
  linear: controllerSchema.rest_linear_speed.default,
  angular: controllerSchema.rest_angular_speed.default,
};
/** More than this is motion, whatever was commanded. */
const MOST_NOISE: Speeds = { linear: 0.05, angular: 0.25 };
/** Any base that obeys is at rest this long after a zero. */
const SETTLED_MS = 2000;
const MARGIN = 1.5;
/** What Nav2's stock controller may ask for, so a gentle drive suggests no less. */
const LEAST_LIMIT: Speeds = { linear: 0.5, angular: 2 };
/** The gate's half second, and time for a base to show that it has not braked. */
const KEPT_MS = 750;

const exceeds = (speeds: Speeds, limit: Speeds): boolean =>
  speeds.linear > limit.linear || speeds.angular > limit.angular;
const isMoving = (command: Speeds): boolean => command.linear + command.angular > 0;
const roundUp = (value: number, steps: number): number => Math.ceil(value * steps - 1e-9) / steps;

const eachAxis = (of: (axis: keyof Speeds) => number): Speeds => ({
  linear: of('linear'),
  angular: of('angular'),
});

/** In seconds, with room for a stop that is worse than any that was seen. */
export const restBudgetFor = (slowest: number): number =>
  Math.max(controllerSchema.rest_budget.default, roundUp(MARGIN * slowest, 10));

/** Each odometry sample with the command in force, and since when that kind has been. */
function* underCommand(commands: readonly SpeedSample[], odometry: readonly SpeedSample[]) {
  let next = 0;
  let spell = { isZero: true, since: -Infinity, lastAt: -Infinity };
  for (const sample of odometry) {
    for (let command; (command = commands[next]) && command.time <= sample.time; next++) {
      const isZero = !isMoving(command);
      const since = isZero === spell.isZero ? spell.since : command.time;
      spell = { isZero, since, lastAt: command.time };
    }
    yield { sample, ...spell };
  }
}

/** The speeds below which this odometry is at rest: the usual ones, unless it is noisier. */
function restSpeeds(commands: readonly SpeedSample[], odometry: readonly SpeedSample[]): Speeds {
  const idle = [...underCommand(commands, odometry)]
    .filter(({ sample, isZero, since }) => isZero && sample.time - since > SETTLED_MS)
    .map(({ sample }) => sample);
  const still = idle.filter((sample) => !exceeds(sample, MOST_NOISE));
  // If it was driven by commands that were not heard, its slow moments are no noise.
  if (still.length < 0.98 * idle.length) return USUAL_REST;
  return eachAxis((axis) => {
    const noise = quantile(
      still.map((sample) => sample[axis]),
      1,
    );
    return Math.max(USUAL_REST[axis], roundUp(MARGIN * noise, 100));
  });
}

export interface Stopping {
  rest: Speeds;
  /** For each zero that met the robot in motion: seconds until it stayed at rest, and from what m/s. */
  stops: { took: number; from: number }[];
}

export function measureStopping(
  commands: readonly SpeedSample[],
  odometry: readonly SpeedSample[],
): Stopping {
  const rest = restSpeeds(commands, odometry);
  const stops = new Map<number, { from: number; restedAt?: number }>();
  let before: SpeedSample | undefined;
  for (const { sample, isZero, since } of underCommand(commands, odometry)) {
    if (isZero && before && before.time < since && exceeds(before, rest))
      stops.set(since, { from: before.linear });
    const stop = isZero ? stops.get(since) : undefined;
    if (stop && !exceeds(sample, rest)) stop.restedAt ??= sample.time;
    // A base may rock before it settles. One sample alone is a glitch.
    else if (stop && sample.time - since < SETTLED_MS && before && exceeds(before, rest))
      stop.restedAt = undefined;
    before = sample;
  }
  return {
    rest,
    stops: [...stops].flatMap(([since, { from, restedAt }]) =>
      restedAt === undefined ? [] : { took: (restedAt - since) / 1000, from },
    ),
  };
}

/** Undefined if no motion was commanded. `usual` leaves the wildest commands out. */
export function measureCommands(
  commands: readonly SpeedSample[],
): Record<'usual' | 'highest' | 'limit', Speeds> | undefined {
  const moving = commands.filter(isMoving);
  if (moving.length === 0) return undefined;
  const at = (share: number): Speeds =>
    eachAxis((axis) =>
      quantile(
        moving.map((command) => command[axis]),
        share,
      ),
    );
  const usual = at(0.98);
  const limit = eachAxis((axis) => Math.max(LEAST_LIMIT[axis], roundUp(MARGIN * usual[axis], 10)));
  return { usual, highest: at(1), limit };
}

/** How many commands the base was left to keep for longer than the gate would. */
export function countKeptCommands(
  commands: readonly SpeedSample[],
  odometry: readonly SpeedSample[],
): number {
  if (odometry.length === 0)
    return commands.filter(
      (command, index) =>
        isMoving(command) && (commands[index + 1]?.time ?? 0) - command.time > KEPT_MS,
    ).length;
  const kept = [...underCommand(commands, odometry)].filter(({ sample, isZero, lastAt }, index) => {
    // In a stall of the network the odometry is missing too, or comes in a burst.
    const earlier = odometry[index - 3]?.time ?? sample.time;
    const hasFlowed =
      earlier > lastAt && sample.time - earlier > 10 && sample.time - earlier < KEPT_MS;
    return !isZero && sample.time - lastAt > KEPT_MS && hasFlowed && exceeds(sample, MOST_NOISE);
  });
  return new Set(kept.map(({ lastAt }) => lastAt)).size;
}
