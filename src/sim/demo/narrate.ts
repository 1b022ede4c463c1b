import { describeHappening, isFault, isMotion, type Happening } from '../rig/happening.js';
import { judgeStop } from './judgeStop.js';
import { formatReport } from './report.js';
import type { World } from './startWorld.js';

/** By then the last message of a stop has arrived, on whichever topic. */
const SETTLE_MS = 300;

/** Prints what changes on the wire, and the timeline of each stop that interrupted a drive. */
export function narrate(
  { observer, sandbox, controls }: World,
  print: (text: string) => void,
): void {
  /** The joystick may take over in the middle of a stop, and that is no failure to stop. */
  const byHand = new WeakSet<Happening>();
  let trigger: Happening | undefined;
  let timer: NodeJS.Timeout | undefined;
  sandbox.defer(() => clearTimeout(timer));

  function wasDriving(at: number): boolean {
    const command = observer.all('base').findLast((each) => each.at < at);
    const state = observer.all('state').findLast((each) => each.at < at);
    return state?.state === 'ACTIVE' && command !== undefined && isMotion(command);
  }

  function isWorthTelling(happening: Happening): boolean {
    if (happening.type === 'goal')
      return happening.action !== 'follow_path' && happening.status !== 'canceling';
    return ['input', 'state', 'permission', 'finding', 'escalate', 'motion'].includes(
      happening.type,
    );
  }

  observer.onHappening((happening) => {
    if (
      happening.type === 'base' &&
      isMotion(happening) &&
      controls.isOn('manual') &&
      controls.isSteering()
    )
      byHand.add(happening);
    if (isWorthTelling(happening)) print(describeHappening(happening));
    const isEarliest = happening.at < (trigger?.at ?? Infinity);
    if (happening.type === 'input' && isFault(happening) && isEarliest && wasDriving(happening.at))
      trigger = happening;
    if (happening.type !== 'state' || happening.state !== 'INACTIVE' || !trigger) return;
    const stopTrigger = trigger;
    trigger = undefined;
    timer = setTimeout(() => {
      const automatic = observer.happenings.filter((each) => !byHand.has(each));
      print(formatReport(judgeStop(automatic, stopTrigger)).join('\n'));
      print(`why: ${observer.reason()}`);
    }, SETTLE_MS);
  });
}
