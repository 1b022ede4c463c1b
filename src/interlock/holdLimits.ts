import { seconds, type Fault } from './rule.js';
import { linearSpeed, type Velocity } from './velocity.js';

/** What Nav2's stock progress checker asks for. */
const PROGRESS_METRES = 0.5;
/** By then our tree has halted a recovery, and the smoother has turned round to a new manoeuvre's direction. */
const REACTION_MS = 750;

/** What Nav2 is doing while it may have a goal. */
export interface Nav2Activity {
  /** It follows a path or asks for motion, so that its progress checker runs. */
  isPushing: boolean;
  /** A live recovery or docking action: those run on deadlines that cannot be extended. */
  manoeuvre: { name: string; isUnderTree: boolean } | undefined;
  hasGoal: boolean;
}

export interface HoldLimits {
  noteSent(velocity: Velocity, now: number): void;
  /** Turns each hold that is no longer harmless into a stop. It stays one until that hold ends,
   * unless the robot can get out of it by itself. */
  apply(faults: Fault[], nav2: Nav2Activity | undefined, now: number): Fault[];
}

/** A hold lasts only while it is harmless: Nav2 must not start a recovery next to whoever caused it. */
export function createHoldLimits(settings: {
  max_blind_hold: number;
  max_hold: number;
}): HoldLimits {
  let holds = new Map<string, { since: number; stop?: { why: string; since: number } }>();
  /** Summed over holds until the robot makes progress, as Nav2's own clock runs on. */
  let pushedFor = 0;
  let pushingSince: number | undefined;
  let progress = { metres: 0, speed: 0, at: 0 };

  function whyStop(
    { holdLimits, barred }: Fault,
    since: number,
    nav2: Nav2Activity,
    now: number,
  ): string | undefined {
    const { manoeuvre } = nav2;
    const patience = manoeuvre?.isUnderTree || barred.length > 0 ? REACTION_MS : 0;
    if (holdLimits.includes('manoeuvre') && manoeuvre && now - since >= patience)
      return `${manoeuvre.name} is live`;
    if (holdLimits.includes('pushing') && pushedFor >= settings.max_blind_hold * 1000)
      return `Nav2 has pushed against it for ${seconds(pushedFor)} (max_blind_hold)`;
    if (holdLimits.includes('duration') && now - since >= (settings.max_hold * 1000 || Infinity))
      return `it has lasted ${seconds(now - since)} (max_hold)`;
    return undefined;
  }

  return {
    noteSent(velocity, now) {
      const metres = progress.metres + (progress.speed * (now - progress.at)) / 1000;
      progress = { metres: pushedFor > 0 ? metres : 0, speed: linearSpeed(velocity), at: now };
      if (progress.metres >= PROGRESS_METRES) pushedFor = 0;
    },

    apply(faults, nav2, now) {
      const held = faults.filter(({ reaction }) => reaction === 'hold');
      pushedFor = nav2?.isPushing ? pushedFor + now - (pushingSince ?? now) : 0;
      const isTimeRunning = !held.some(({ stopsTime }) => stopsTime);
      const isBlind =
        nav2?.isPushing && held.some(({ holdLimits }) => holdLimits.includes('pushing'));
      pushingSince = isBlind && isTimeRunning ? now : undefined;
      if (held.length === 0 && holds.size === 0) return faults;

      holds = new Map(held.map(({ source }) => [source, holds.get(source) ?? { since: now }]));
      return faults.map((fault) => {
        const hold = fault.reaction === 'hold' && holds.get(fault.source);
        if (!hold) return fault;
        // While the robot is stopped anyway, or time is, a hold has not begun.
        if (!nav2 || !isTimeRunning) hold.since = now;
        // Only Nav2 can back away, or bring about what mutes a rule, so such a hold must not keep it down.
        if (fault.mutedBy.length + fault.barred.length > 0 && !nav2?.hasGoal && !nav2?.isPushing) {
          holds.delete(fault.source);
          return fault;
        }
        const why = nav2 && isTimeRunning && whyStop(fault, hold.since, nav2, now);
        if (why) hold.stop ??= { why, since: now };
        if (!hold.stop) return fault;
        const text = `${fault.text}; the hold became a stop, since ${hold.stop.why}`;
        return { ...fault, reaction: 'stop', allowsRamp: false, text, since: hold.stop.since };
      });
    },
  };
}
