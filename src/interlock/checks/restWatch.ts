import { seconds } from '../rule.js';
import { angularSpeed, linearSpeed, type Velocity } from '../velocity.js';

/** `manual`: a person may drive, perhaps round the gate through a mux. `unjudged`: it is not ours to say. */
export type MotionRule = 'unjudged' | 'driving' | 'manual' | 'rest';

export interface RestSettings {
  odom_topic: string;
  rest_linear_speed: number;
  rest_angular_speed: number;
  rest_budget: number;
  nav2_stop_timeout: number;
}

export interface RestWatch {
  hear(velocity: Velocity, now: number): void;
  expect(rule: MotionRule, now: number): void;
  /** Somebody has taken over by hand, so the robot need not come to rest first. */
  noteManualCommand(): void;
  /** When odometry first showed rest in this stop, unless the robot has moved since. */
  restedAt(): number | undefined;
  isAwaitingRest(): boolean;
  /** Why the robot cannot be said to be at rest although it should be. */
  problem(now: number): string | undefined;
}

/** Checks the outcome of a stop against odometry, whatever the inputs and Nav2 say. */
export function createRestWatch(parameters: RestSettings): RestWatch {
  let rule: MotionRule = 'unjudged';
  let restDueFrom = Infinity;
  let isAwaitingRest = false;
  let restedAt: number | undefined;
  let wasMoving = false;
  let motion: { velocity: Velocity; at: number } | undefined;

  const mayMove = (): boolean =>
    rule === 'unjudged' || rule === 'driving' || (rule === 'manual' && !isAwaitingRest);

  return {
    restedAt: () => restedAt,
    isAwaitingRest: () => isAwaitingRest,
    noteManualCommand() {
      isAwaitingRest = false;
    },

    hear(velocity, now) {
      const isMoving =
        linearSpeed(velocity) > parameters.rest_linear_speed ||
        angularSpeed(velocity) > parameters.rest_angular_speed;
      // Odometry has single wild samples, as when a heading wraps round.
      motion = isMoving && wasMoving ? { velocity, at: now } : undefined;
      wasMoving = isMoving;
      if (motion) restedAt = undefined;
      if (isMoving || !isAwaitingRest) return;
      isAwaitingRest = false;
      restedAt = now;
    },

    expect(next, now) {
      if (next === rule || !parameters.odom_topic) return;
      if (mayMove()) restDueFrom = now;
      if (rule === 'driving') restedAt = undefined;
      isAwaitingRest =
        (rule === 'driving' || isAwaitingRest) && (next === 'rest' || next === 'manual');
      rule = next;
    },

    problem(now) {
      if (mayMove()) return undefined;
      const budget = parameters.rest_budget * 1000;
      if (motion && motion.at > restDueFrom + budget) {
        const speeds = `${linearSpeed(motion.velocity).toFixed(2)} m/s, ${angularSpeed(motion.velocity).toFixed(2)} rad/s`;
        return `the robot is moving (${speeds}) more than ${seconds(budget)} after it had to stop`;
      }
      const isOverdue = isAwaitingRest && now - restDueFrom >= parameters.nav2_stop_timeout * 1000;
      return isOverdue
        ? `${parameters.odom_topic} is silent, so the robot is not known to be at rest`
        : undefined;
    },
  };
}
