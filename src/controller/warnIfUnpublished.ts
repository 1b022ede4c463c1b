import type { TopicRule } from '../interlock/rule.js';
import type { RosNode } from '../ros/rosNode.js';

/** Long enough for discovery, and for drivers that are launched with the controller. */
const WAIT_MS = 10_000;

/** A rule whose silence is healthy never notices a misspelt topic, so the log says it once. */
export function warnIfUnpublished(node: RosNode, rules: readonly TopicRule[]): void {
  setTimeout(() => {
    for (const { name, topic, ifSilent } of rules) {
      if (ifSilent !== 'ok' || node.graph.publishersOf(topic).length > 0) continue;
      node.log.warn(
        `nobody publishes ${node.resolve(topic)}, and rule "${name}" takes silence for health, so it guards nothing now; check the topic's name`,
      );
    }
  }, WAIT_MS);
}
