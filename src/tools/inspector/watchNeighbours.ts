import { bothCausesTopics } from '../../formats/causes.js';
import { qualify } from '../../ros/graph.js';
import type { DiagnosticStatus } from '../../ros/messages.js';
import { BEST_EFFORT, type RosNode } from '../../ros/rosNode.js';
import { createWatchList } from './watchList.js';
import type { View } from './view.js';

const ARRAY = 'diagnostic_msgs/msg/DiagnosticArray';
const GUARD_SUFFIX = ': autonomy guard';
const SEARCH_PERIOD_MS = 1000;

/** Follows the monitors and the guards in the node's namespace. */
export function watchNeighbours(node: RosNode): () => Pick<View, 'checks' | 'guards'> {
  const [checks, guards] = [createWatchList(), createWatchList()];
  const prefix = qualify(node.namespace, '');
  const monitors = new Set<string>();
  const follow = (topic: string, onStatus: (status: DiagnosticStatus) => void): void =>
    void node.subscribe(ARRAY, topic, BEST_EFFORT, ({ status }) => status.forEach(onStatus));

  function hearGuard(status: DiagnosticStatus): void {
    if (!status.name.startsWith(prefix) || !status.name.endsWith(GUARD_SUFFIX)) return;
    guards.hear(status.name.slice(0, -GUARD_SUFFIX.length), status, performance.now());
  }
  for (const topic of bothCausesTopics(node.resolve)) follow(topic, hearGuard);

  // On /diagnostics a check does not say whose robot it is, so each monitor's `~/status` is read.
  setInterval(() => {
    for (const { name: topic, types } of node.graph.topics()) {
      const monitor =
        topic.startsWith(prefix) && /^(\w+)\/status$/.exec(topic.slice(prefix.length))?.[1];
      if (!monitor || !types.includes(ARRAY) || monitors.has(monitor)) continue;
      monitors.add(monitor);
      follow(topic, (status) =>
        checks.hear(status.name.replace(`${monitor}: `, ''), status, performance.now()),
      );
    }
  }, SEARCH_PERIOD_MS).unref();

  return () => ({ checks: checks.read(performance.now()), guards: guards.read(performance.now()) });
}
