import { randomUUID } from 'node:crypto';
import type { ControllerParameters } from '../../config/controllerSchema.js';
import type { Permission } from '../../formats/telemetry.js';
import { createInterlock, type Interlock } from '../../interlock/interlock.js';
import { forbidsDriving, type Fault } from '../../interlock/rule.js';

const ALONE = { isInCharge: true, reported: [] };

/** Where things stand after one decision. */
export interface Standing {
  permission: Permission;
  /** The strictest first. */
  faults: Fault[];
  /** When it will change even if nothing more is heard. */
  changesAt: number;
}

export interface ReplayedController {
  interlock: Interlock;
  decide: (now: number) => Standing;
}

/**
 * The interlock, with nothing behind its gate. A bag has no Nav2 to bring down and up, so the statechart's
 * part comes to this: a stop ends `settle_time` after the interlock allows it. The clock never stalls, so
 * nothing calls `wake`. `isStarting` picks the faults that say only that the recording has just begun.
 */
export function replayController(
  parameters: ControllerParameters,
  simTime: () => number,
  isStarting: (fault: Fault, now: number) => boolean,
): ReplayedController {
  const interlock = createInterlock(parameters, { send() {}, newId: randomUUID, simTime }, 0);
  let stoppedUntil = 0;

  function decide(now: number): Standing {
    const { verdict, permission, changesAt } = interlock.decide(ALONE, now);
    const faults = verdict.faults.filter((fault) => !isStarting(fault, now));
    const strictest = faults[0]?.reaction ?? 'report';
    if (strictest === 'stop') stoppedUntil = Infinity;
    else if (permission === 'granted')
      stoppedUntil = Math.min(stoppedUntil, now + parameters.settle_time * 1000);

    const isStopped = now < stoppedUntil;
    const hasStarted = !verdict.faults.some((it) => forbidsDriving(it) && !faults.includes(it));
    if (!isStopped && hasStarted) {
      interlock.engage();
      interlock.open();
    }
    const unlessStopped = strictest === 'report' ? 'drive' : strictest;
    const dueAt = Math.min(changesAt, interlock.advance(false, now));
    return {
      permission: isStopped ? 'stop' : unlessStopped,
      faults,
      changesAt: Math.min(dueAt, isStopped ? stoppedUntil : Infinity),
    };
  }

  return { interlock, decide };
}
