import { BEST_EFFORT, type Closable, type RosNode } from '../ros/rosNode.js';

/** The same from Humble to Lyrical. */
const PAUSE_BEGINS = /Pausing managed nodes/;
const PAUSE_ENDS = /Managed nodes have been paused|Failed to pause nodes/;
/** If the line that ends our own PAUSE was missed, it is not waited for longer after the reply. */
const LAST_LINE_MS = 2000;
/** Never sent again late, when it would be taken for a new PAUSE. */
const QOS = { ...BEST_EFFORT, depth: 200 };

export interface ManagerLog {
  /** Calls back for each PAUSE that is not ours. It hears every node's log, so close it when done. */
  listen(onPause: () => void): Closable;
  expectOwnPause(reply: Promise<unknown>): void;
}

/** A PAUSE of a Nav2 that is already down changes nothing. Only the manager's log shows it. */
export function createManagerLog(node: RosNode, manager: string): ManagerLog {
  const logger = manager.slice(1).replaceAll('/', '.');
  let ownPauses: { until: number }[] = [];

  function dropExpired(): void {
    ownPauses = ownPauses.filter(({ until }) => performance.now() < until);
  }

  return {
    listen: (onPause) =>
      node.subscribe('rcl_interfaces/msg/Log', '/rosout', QOS, ({ name, msg }) => {
        if (name !== logger) return;
        dropExpired();
        if (PAUSE_ENDS.test(String(msg))) ownPauses.shift();
        else if (PAUSE_BEGINS.test(String(msg)) && ownPauses.length === 0) onPause();
      }),

    expectOwnPause(reply) {
      const own = { until: Infinity };
      dropExpired();
      ownPauses.push(own);
      void reply.then(() => (own.until = performance.now() + LAST_LINE_MS));
    },
  };
}
