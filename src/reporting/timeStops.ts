import type { Observable } from 'rxjs';
import type { Nav2Event } from '../nav2/nav2Event.js';
import type { Logger } from '../ros/logger.js';
import { forbidsDriving, type Fault } from '../interlock/rule.js';
import { OWN_RULES } from '../interlock/policy.js';
import type { RecoveryHold } from '../interlock/recoveryHold.js';
import type { RestWatch } from '../interlock/checks/restWatch.js';
import { describeReasons } from '../formats/causeWords.js';
import type { Tracer } from './causes/tracer.js';
import type { StopMeter } from './stopMeter.js';
import type { Explained } from './report.js';
import { escalationOf, keyOf } from './situation.js';

/** So that a robot that stays stopped says why in the log, and a flapping input does not flood it. */
const STANDING_REASON_MS = 3000;

export interface StopTimingParts {
  meter: StopMeter;
  rest: RestWatch;
  recoveryHold: RecoveryHold;
  log: Logger;
  enforce: boolean;
  sendsVelocity: boolean;
  trace: Tracer['trace'];
  isHeartbeat: Tracer['isHeartbeat'];
  nav2Events$: Observable<Nav2Event>;
  hasVanishedServer: () => boolean;
}

/** In the order in which a person who saw it would name them. */
function causesOf(faults: readonly Fault[], isHeartbeat: Tracer['isHeartbeat']): Fault[] {
  // A freeze is also a hold for the silence that it has caused.
  const isFirst = (fault: Fault): boolean =>
    faults.find((it) => keyOf(it) === keyOf(fault)) === fault;
  const all = faults.filter(forbidsDriving).filter(isFirst);
  // A replica that has just taken over has had no time to hear anything.
  const heard = all.filter(({ silence }) => !silence?.isUnheard);
  const causes = heard.some(({ reaction }) => reaction === 'stop') ? heard : all;
  // A server that has ceased to answer takes its topics with it, and so fails the monitor's checks.
  const [first] = causes;
  const server = causes.find(
    ({ source, since }) => source === OWN_RULES.nav2Overdue.name && since < (first?.since ?? 0),
  );
  const isEffect = first && (isHeartbeat(first.source) || first.source === 'robot_state');
  return server && isEffect ? [server, ...causes.filter((each) => each !== server)] : causes;
}

/** Feeds the meter with each step of a stop and of the recovery. */
export function timeStops(
  explained$: Observable<Explained>,
  {
    meter,
    rest,
    recoveryHold,
    log,
    enforce,
    sendsVelocity,
    trace,
    isHeartbeat,
    nav2Events$,
    hasVanishedServer,
  }: StopTimingParts,
): void {
  let wasActive = false;
  /** The time that Nav2's operator takes is not our recovery's. */
  let withheldAt = -Infinity;
  let standing = { key: '', logAt: Infinity };

  nav2Events$.subscribe(
    (event) => event.type === 'cancelled' && meter.markCancel(event.goals, performance.now()),
  );

  explained$.subscribe(({ situation, reasons }) => {
    const { now, state, gate } = situation;
    if (state === 'ACTIVE') {
      if (!wasActive) {
        const took = now - recoveryHold.healthySince();
        meter.markRecovery(Math.min(took, now - withheldAt));
        const gateIs = gate === 'autonomous' ? 'the gate is open' : 'ready, but held';
        const when = `${(took / 1000).toFixed(1)} s after the inputs became healthy`;
        log.info(enforce ? `ACTIVE: ${gateIs}, ${when}` : `Would have been ACTIVE ${when}`);
      }
      wasActive = true;
      standing = { key: '', logAt: Infinity };
      return;
    }
    wasActive = false;
    if (reasons.some(({ kind }) => kind.startsWith('withheld'))) withheldAt = now;

    if (situation.isNewStop)
      meter.begin(causesOf(situation.faults, isHeartbeat), gate === 'braking', now);
    if (gate !== 'braking' && sendsVelocity)
      meter.mark('zero', situation.isNewStop ? situation.decidedAt : performance.now());
    const restedAt = rest.restedAt();
    if (restedAt !== undefined) meter.mark('rest', restedAt);
    const isNav2Down = state === 'INACTIVE' || state === 'ACTIVATING';
    if (isNav2Down && !hasVanishedServer()) meter.mark('confirmed', now);
    const isComplete = isNav2Down && gate !== 'braking' && !rest.isAwaitingRest();
    if (isComplete || escalationOf(situation) || !situation.isLeading) meter.finish();

    const key = situation.isLeading ? reasons.map(keyOf).join() : '';
    if (key !== standing.key) standing = { key, logAt: key ? now + STANDING_REASON_MS : Infinity };
    if (now >= standing.logAt) {
      standing.logAt = Infinity;
      log.info(
        `${enforce ? '' : 'Would have been '}${state}: ${describeReasons(reasons.map(trace))}`,
      );
    }
  });
}
