import { within } from '../nav2/waitFor.js';
import type { RosNode } from '../ros/rosNode.js';
import type { Interlock } from '../interlock/interlock.js';
import type { LatchStore } from './latchFile.js';
import { PREFIX } from './reporting/statusTopics.js';

const DISK_WAIT_MS = 1000;
const RETRY_MS = 2000;

/** Serves `stop` and `reset`. Returns a function that saves the latches if they need it. */
export function serveLatches(
  node: RosNode,
  { latches, judge }: Interlock,
  store: LatchStore,
  assess: () => void,
): (now: number) => Promise<void> {
  let saved = latches.state();
  let saving = Promise.resolve();
  let retryAt = 0;

  function save(now: number): Promise<void> {
    if (latches.state() === saved && !(store.problem() && now >= retryAt)) return saving;
    retryAt = now + RETRY_MS;
    saved = latches.state();
    return (saving = store.save(saved));
  }

  /** The change has acted by now; the reply waits for the disk, so that it can tell the truth about it. */
  async function reply(message: string): Promise<{ success: boolean; message: string }> {
    node.log.info(message);
    const isWritten = await within(
      DISK_WAIT_MS,
      save(performance.now()).then(() => true),
    );
    const problem = isWritten ? store.problem() : 'the disk is slow';
    return {
      success: true,
      message: problem ? `${message}. It may not outlive a restart: ${problem}` : message,
    };
  }

  node.serve('std_srvs/srv/Trigger', `${PREFIX}/stop`, () => {
    latches.set('stop', `${PREFIX}/stop was called`);
    assess();
    return reply(`Stopped until ${PREFIX}/reset is called`);
  });

  node.serve('std_srvs/srv/Trigger', `${PREFIX}/reset`, () => {
    const refusal = judge.reset(performance.now());
    if (refusal)
      return { success: false, message: `Refused, since the cause is still there: ${refusal}` };
    assess();
    return reply('No latch holds now');
  });

  return save;
}
