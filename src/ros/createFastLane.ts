import { endpointId } from './createGraph.js';
import { loadRclnodejs, type RclHandle, type RclNode } from './loadRclnodejs.js';
import type { Closable, MessageInfo } from './RosNode.js';
import { runInScope, SPIN_TIMEOUT_MS } from './runInScope.js';

/** Room for the C struct of a std_msgs/String, which is the larger of the two. */
const STRUCT_BYTES = 24;
/** In CDR a lone string follows the prefix and its own length. */
const STRING_START = 8;

export interface FastLane extends Closable {
  /** For std_msgs/Bool and std_msgs/String only. */
  subscribe(
    type: string,
    topic: string,
    qos: object,
    onMessage: (message: { data: boolean | string }, info: MessageInfo) => void,
  ): Closable;
  subscribeRaw(
    type: string,
    topic: string,
    qos: object,
    onBytes: (bytes: Buffer) => void,
  ): Closable;
}

interface Entry {
  /** The addon reads this field. */
  _handle: RclHandle;
  take(): void;
}

/**
 * A second executor for a node's few urgent subscriptions, as a callback group is in rclcpp. Each
 * wake-up of an executor costs time for every entity that it has, and the controller has a hundred.
 * It also takes messages straight from the addon, since rclnodejs builds two objects for each.
 */
export function createFastLane(node: RclNode): FastLane {
  const { addon } = loadRclnodejs();
  const wakeUp = addon.createGuardCondition(node.context.handle);
  let entries: Entry[] = [];
  // A handle that is ready but not yet handed over must not be collected.
  let closed: Entry[] = [];

  const executor = Object.assign(new addon.ShadowNode(), {
    _subscriptions: entries,
    _guards: [{ _handle: wakeUp }],
    execute: runInScope((ready: RclHandle[]) => {
      for (const entry of entries)
        if (ready.includes(entry._handle) && !closed.includes(entry)) entry.take();
      if (closed.length > 0) closed = [];
    }),
  });
  for (const none of [
    '_timers',
    '_clients',
    '_services',
    '_actionClients',
    '_actionServers',
    '_events',
  ])
    Reflect.set(executor, none, []);
  executor.start(node.context.handle, SPIN_TIMEOUT_MS);

  function setEntries(next: Entry[]): void {
    executor._subscriptions = entries = next;
    addon.triggerGuardCondition(wakeUp);
    executor.syncHandles();
  }

  function add(
    type: string,
    topic: string,
    qos: object,
    goesFirst: boolean,
    take: (handle: RclHandle) => void,
  ): Closable {
    const [pkg = '', folder = '', name = ''] = type.split('/');
    const handle = addon.createSubscription(node.handle, pkg, folder, name, topic, { qos });
    const entry = { _handle: handle, take: () => take(handle) };
    setEntries(goesFirst ? [entry, ...entries] : [...entries, entry]);
    return {
      close() {
        setEntries(entries.filter((other) => other !== entry));
        closed.push(entry);
        handle.release();
      },
    };
  }

  return {
    // Before the raw ones, so that a fault is known before a command that came with it.
    subscribe(type, topic, qos, onMessage) {
      const struct = Buffer.alloc(STRUCT_BYTES);
      const read = (): boolean | string => {
        if (type === 'std_msgs/msg/Bool') return struct[0] !== 0;
        const cdr = addon.serialize('std_msgs', 'msg', 'String', struct);
        return cdr.toString('utf8', STRING_START, STRING_START + cdr.readUInt32LE(4) - 1);
      };
      return add(type, topic, qos, true, (handle) => {
        const info = addon.rclTakeWithInfo(handle, struct);
        if (!info) return;
        onMessage(
          { data: read() },
          {
            publisher: endpointId(info.publisher_gid),
            sequence: Number(info.publication_sequence_number),
            sentAt: Number(info.source_timestamp) / 1e6,
          },
        );
      });
    },

    subscribeRaw: (type, topic, qos, onBytes) =>
      add(type, topic, qos, false, (handle) => {
        const bytes = addon.rclTakeRaw(handle);
        if (bytes) onBytes(bytes);
      }),

    close() {
      entries = [];
      addon.triggerGuardCondition(wakeUp);
      executor.stop();
    },
  };
}
