import type { Closable, RosNode } from '../ros/RosNode.js';

const TWIST = 'geometry_msgs/msg/Twist';
const TWIST_STAMPED = 'geometry_msgs/msg/TwistStamped';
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

/** In CDR, a header is 4 bytes of encoding, 8 of stamp, then a length that counts the final NUL. */
function frameOf(bytes: Buffer | undefined): string {
  if (!bytes || bytes.length < 16) return '';
  const length = bytes[1] === 0 ? bytes.readUInt32BE(12) : bytes.readUInt32LE(12);
  return bytes.toString('utf8', 16, 15 + length);
}

export function createOutlet(node: RosNode, type: string, topic: string): Outlet {
  const publisher = node.publisher(type, topic);
  const isVelocity = type === TWIST || type === TWIST_STAMPED;
  let last: Buffer | undefined;
  let repeating: NodeJS.Timeout | undefined;

  function sendZero(): void {
    publisher.publish(
      type === TWIST ? {} : { header: { stamp: node.now(), frame_id: frameOf(last) } },
    );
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
