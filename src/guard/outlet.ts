import { decodeCommand, encodeTwist, frameOf, TWIST_TYPES } from '../ros/twistCodec.js';
import { ZERO } from '../interlock/velocity.js';
import type { Closable, RosNode } from '../ros/rosNode.js';

const ZERO_PERIOD_MS = 50;
const ZERO_REPEATS = 10;
const FLUSH_MS = 200;

/** The topic guard's output. A base keeps its last command, so on a velocity topic it sends zeros. */
export interface Outlet extends Closable {
  type: string;
  forward(bytes: Buffer): void;
  /** Is told of each message that was held back. */
  drop(bytes: Buffer): void;
  /** Is told when the guard closes. */
  stop(): void;
}

export function createOutlet(node: RosNode, type: string, topic: string): Outlet {
  const publisher = node.publisher(type, topic);
  const isVelocity = type === TWIST_TYPES.twist || type === TWIST_TYPES.twist_stamped;
  let last: Buffer | undefined;
  let repeating: NodeJS.Timeout | undefined;

  function lastFrame(): string {
    const command = last && decodeCommand(last, 'twist_stamped');
    return typeof command === 'object' ? frameOf(command) : '';
  }

  function sendZero(): void {
    const header = type === TWIST_TYPES.twist ? undefined : { ...node.now(), frame: lastFrame() };
    publisher.publishRaw(encodeTwist(ZERO, header));
  }

  return {
    type,
    forward(bytes) {
      publisher.publishRaw(bytes);
      clearInterval(repeating);
      if (isVelocity) last = bytes;
    },
    drop(bytes) {
      if (!isVelocity) return;
      last = bytes;
      sendZero();
    },
    stop() {
      if (!isVelocity) return;
      sendZero();
      // A best-effort subscriber may miss one. They end, so that a multiplexer lets teleop through.
      let left = ZERO_REPEATS;
      clearInterval(repeating);
      repeating = setInterval(() => {
        sendZero();
        if (--left === 0) clearInterval(repeating);
      }, ZERO_PERIOD_MS);
    },
    close() {
      clearInterval(repeating);
      publisher.flush(FLUSH_MS);
      publisher.close();
    },
  };
}
