import { CHECKS_TOPIC, type CheckList } from '../formats/checkList.js';
import { LATCHED, type RosNode } from '../ros/rosNode.js';
import { STRING } from '../ros/stdMessages.js';
import type { Engine } from './engine/engine.js';

/** Tells `drill` what there is to prove. Call the result now and then, since watchdogs can register. */
export function listChecks(node: RosNode, engine: Engine): () => void {
  const publisher = node.publisher(STRING, CHECKS_TOPIC, LATCHED);
  let listed: number | undefined;
  return () => {
    if (listed === engine.checks.length) return;
    listed = engine.checks.length;
    const checks = engine.checks.map(({ config }) => ({
      ...config,
      publish: config.publish && { ...config.publish, topic: node.resolve(config.publish.topic) },
      command: undefined,
      options: undefined,
    }));
    const list: CheckList = { monitor: node.name, checks };
    publisher.publish({ data: JSON.stringify(list) });
  };
}
