import { within } from '../nav2/waitFor.js';
import type { RosNode } from '../ros/rosNode.js';
import type { Latches } from '../interlock/latches.js';
import { OWN_RULES } from '../interlock/policy.js';
import type { Table } from '../interlock/table.js';
import type { LatchStore } from './latchFile.js';
import { PREFIX } from '../reporting/statusTopics.js';

const DISK_WAIT_MS = 1000;
const RETRY_MS = 2000;

/** An operator's hold is kept as a latch, so that it outlives a failover and a restart. */
const isHold = (source: string): boolean => source === OWN_RULES.operatorHold.name;

/** Serves `stop`, `reset`, `hold` and `resume`. Returns a function that saves the latches if they need it. */
export function serveLatches(
  node: RosNode,
  latches: Latches,
  table: Table,
  store: LatchStore,
  assess: () => void,
  onReset: () => void,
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
    latches.set(OWN_RULES.operatorStop.name, `${PREFIX}/stop was called`);
    assess();
    return reply(`Stopped until ${PREFIX}/reset is called`);
  });

  node.serve('std_srvs/srv/Trigger', `${PREFIX}/reset`, () => {
    const isLatched = ({ source }: { source: string }): boolean =>
      latches.state().held.some((latch) => latch.source === source);
    const causes = table
      .found(performance.now())
      .filter(isLatched)
      .map(({ text }) => text);
    if (causes.length > 0)
      return {
        success: false,
        message: `Refused, since the cause is still there: ${causes.join('; ')}`,
      };
    latches.clear((source) => !isHold(source));
    onReset();
    assess();
    const isPaused = latches.state().held.length > 0;
    return reply(
      `No latch holds now${isPaused ? `, but the hold lasts until ${PREFIX}/resume is called` : ''}`,
    );
  });

  node.serve('std_srvs/srv/Trigger', `${PREFIX}/hold`, () => {
    latches.set(OWN_RULES.operatorHold.name, `${PREFIX}/hold was called`);
    assess();
    return reply(`Holding until ${PREFIX}/resume is called`);
  });

  node.serve('std_srvs/srv/Trigger', `${PREFIX}/resume`, () => {
    latches.clear(isHold);
    assess();
    return reply('No hold by an operator stands now');
  });

  return save;
}
