import { TELEMETRY_TOPIC, type Snapshot } from '../../formats/telemetry.js';
import { BEST_EFFORT, type RosNode } from '../../ros/rosNode.js';
import { parseSnapshot } from '../../formats/telemetrySchema.js';

/** Ten snapshots in a row. */
const LOST_AFTER_MS = 1000;

/** What is known of the controller. Once it is lost, its last snapshot is not on offer. */
export type Link =
  { type: 'live'; snapshot: Snapshot } | { type: 'lost'; why: string; isUnheard?: true };

/**
 * Listens to the leading controller, through restarts and changes of leader. The subscription is
 * best effort, so a listener that stalls costs the controller nothing.
 */
export function followTelemetry(
  node: RosNode,
  onSnapshot?: (snapshot: Snapshot) => void,
  { topic, depth } = { topic: node.resolve(TELEMETRY_TOPIC), depth: 1 },
): { link: () => Link; firstHeard: Promise<void> } {
  let latest: { parsed: Snapshot | string; at: number } | undefined;

  const firstHeard = new Promise<void>((resolve) => {
    node.subscribe('std_msgs/msg/String', topic, { ...BEST_EFFORT, depth }, ({ data }) => {
      const parsed = parseSnapshot(data);
      latest = { parsed, at: performance.now() };
      if (typeof parsed !== 'string') onSnapshot?.(parsed);
      resolve();
    });
  });

  function whyUnheard(): string {
    const other = node.graph
      .topics()
      .find(({ name }) => name !== topic && name.endsWith(`/${TELEMETRY_TOPIC}`));
    const namespace = other && (other.name.slice(0, -TELEMETRY_TOPIC.length - 1) || '/');
    const hint = namespace
      ? `There is one in ${namespace}: add --ros-args -r __ns:=${namespace}`
      : 'Is it running, and on this domain?';
    return `No controller is heard on ${topic} (ROS domain ${process.env.ROS_DOMAIN_ID || 0}). ${hint}`;
  }

  function link(): Link {
    if (!latest) return { type: 'lost', why: whyUnheard(), isUnheard: true };
    const { parsed, at } = latest;
    if (performance.now() - at > LOST_AFTER_MS)
      return { type: 'lost', why: 'The controller has fallen silent, so its state is unknown.' };
    if (typeof parsed === 'string')
      return { type: 'lost', why: `What arrives on ${topic} cannot be read (${parsed}).` };
    return { type: 'live', snapshot: parsed };
  }

  return { link, firstHeard };
}
