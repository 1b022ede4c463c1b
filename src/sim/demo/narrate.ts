import { describeHappening, isFault, isMotion, type Happening } from '../rig/Happening.js';
import { judgeStop } from './judgeStop.js';
import { formatReport } from './Report.js';
import type { World } from './startWorld.js';

/** By then the last message of a stop has arrived, on whichever topic. */
const SETTLE_MS = 300;

/** Prints what changes on the wire, and the timeline of each stop that interrupted a drive. */
export function narrate({ observer, sandbox }: World, print: (text: string) => void): void {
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
    return ['input', 'state', 'escalate', 'motion'].includes(happening.type);
  }

  observer.onHappening((happening) => {
    if (isWorthTelling(happening)) print(describeHappening(happening));
    if (happening.type === 'input' && isFault(happening) && wasDriving(happening.at))
      trigger ??= happening;
    if (happening.type !== 'state' || happening.state !== 'INACTIVE' || !trigger) return;
    const stopTrigger = trigger;
    trigger = undefined;
    timer = setTimeout(
      () => print(formatReport(judgeStop(observer.happenings, stopTrigger)).join('\n')),
      SETTLE_MS,
    );
  });
}
