import type { Input } from './input.js';
import type { Latches } from './latches.js';
import { OWN_RULES } from './policy.js';
import type { Fault } from './rule.js';

const SERVICE = 'safety_controller';
const CONFIRM_MS = 10_000;

/** Each release, with the request that it ends. */
export const RELEASES = { reset: 'stop', resume: 'hold' } as const;
export type Release = keyof typeof RELEASES;
export type Restriction = (typeof RELEASES)[Release];

/** A success means that the request has acted, and stands until a later one ends it. */
export interface Reply {
  success: boolean;
  message: string;
}

/** An operator's hold is kept as a latch too, so that it outlives a failover and a restart. */
export const LATCH_OF = { stop: OWN_RULES.operatorStop.name, hold: OWN_RULES.operatorHold.name };

export const releaseOf = (latchSource: string): Release =>
  latchSource === LATCH_OF.hold ? 'resume' : 'reset';

export interface Requests {
  /** Call `noteAnswered` when its reply goes out. */
  restrict(request: Restriction): Reply;
  noteAnswered(request: Restriction): void;
  /** `hasOtherEffect`: it hands Nav2 back, so it is of use even if it clears nothing. */
  release(request: Release, hasOtherEffect: boolean, now: number): Reply;
}

export interface RequestParts {
  settings: { enforce: boolean; enable_cmd_vel_filter: boolean };
  latches: Latches;
  inputs: readonly Input[];
  /** What the checks find now. */
  found: (now: number) => Fault[];
  backlogSince: (now: number) => number | undefined;
  /** Drops the faults of rules that this table lacks. Returns whether there were any. */
  forgetForeignFaults: () => boolean;
}

export const refusal = (why: string): Reply => ({
  success: false,
  message: `Refused, since ${why}`,
});

function replyTo(request: Restriction, settings: RequestParts['settings']): Reply {
  const until = `until ${SERVICE}/${request === 'stop' ? 'reset' : 'resume'} is called`;
  if (!settings.enforce) {
    const message = `Not enforced: enforce is false, so Nav2 drives on. The ${request} is only reported, ${until}`;
    return { success: false, message };
  }
  if (settings.enable_cmd_vel_filter)
    return { success: true, message: `${request === 'stop' ? 'Stopped' : 'Holding'} ${until}` };
  const noZero = 'enable_cmd_vel_filter is false, so no zero is sent';
  if (request === 'stop')
    return {
      success: true,
      message: `Cancelling the goals and keeping Nav2 down ${until}; ${noZero}`,
    };
  const message = `Not held: ${noZero}. Only guards, guarded trees and the lock obey it, ${until}; otherwise Nav2 drives on for max_blind_hold, and is then stopped`;
  return { success: false, message };
}

/** What `stop`, `reset`, `hold` and `resume` do. */
export function createRequests(parts: RequestParts): Requests {
  const { settings, latches, inputs } = parts;
  const unanswered = { stop: 0, hold: 0 };

  let offer = { names: '', until: -Infinity };

  /** It takes a second call, so that no reset of something else forgives a dead sensor. Returns what to say, and whether it acted. */
  function settleSilentSources(now: number): [remark: string, hasGivenUp: boolean] {
    const names = [...new Set(inputs.flatMap((input) => input.missing(now)))].join(', ');
    const isConfirmed = names === offer.names && now < offer.until;
    offer = { names, until: isConfirmed ? -Infinity : now + CONFIRM_MS };
    if (isConfirmed || !names) for (const input of inputs) input.forgetMissing(now);
    if (!names) return ['', false];
    if (isConfirmed) return [`no rule waits for ${names} any more`, true];
    return [
      `nothing is heard of ${names}; to do without, call again within ${CONFIRM_MS / 1000} s`,
      false,
    ];
  }

  function reset(hasOtherEffect: boolean, now: number): Reply {
    const since = parts.backlogSince(now) ?? Infinity;
    const trip = inputs.map((input) => input.rule.latch && input.tripSince(since)).find(Boolean);
    if (trip)
      return refusal(`the controller was frozen, and this may have come after the call: ${trip}`);

    const [ofSilent, hasGivenUp] = settleSilentSources(now);
    // Faults of rules that we lack share their row with a latch, and only a reset ends them.
    const causes = parts
      .found(now)
      .filter(({ source }) => latches.has(source) && source !== OWN_RULES.latchFile.name);
    const texts = causes.map(({ text }) => text).join('; ');
    const stillThere = refusal(
      `the cause is still there: ${texts}${ofSilent ? `; ${ofSilent}` : ''}`,
    );
    if (causes.some(({ reaction }) => reaction === 'stop')) return stillThere;

    const before = latches.state();
    const isOver = (source: string): boolean => !causes.some((cause) => cause.source === source);
    latches.clear(({ source }) => releaseOf(source) === 'reset' && isOver(source));
    const hasActed = parts.forgetForeignFaults() || latches.state() !== before || hasGivenUp;
    if (causes.length > 0 && !hasActed && !hasOtherEffect) return stillThere;

    const remarks = [
      causes.length > 0
        ? `Reset, but one latch stays while its cause does: ${texts}`
        : 'No latch holds now',
      latches.has(LATCH_OF.hold) && `the hold lasts until ${SERVICE}/resume is called`,
      ofSilent,
    ];
    return { success: true, message: remarks.filter(Boolean).join(', but ') };
  }

  return {
    restrict(request) {
      unanswered[request]++;
      latches.set(LATCH_OF[request], `${SERVICE}/${request} was called`);
      return replyTo(request, settings);
    },

    noteAnswered: (request) => void unanswered[request]--,

    release(request, hasOtherEffect, now) {
      // Two services have two queues, so this call may be the older one.
      if (unanswered[RELEASES[request]] > 0)
        return refusal(`${SERVICE}/${RELEASES[request]} was called at the same time`);
      if (request === 'reset') return reset(hasOtherEffect, now);
      latches.clear(({ source }) => releaseOf(source) === 'resume');
      return { success: true, message: 'No hold by an operator stands now' };
    },
  };
}
