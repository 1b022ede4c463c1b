import { setTimeout as sleep } from 'node:timers/promises';
import { followTopic } from '../../ros/followTopic.js';
import { loadDefinition } from '../../ros/loadDefinition.js';
import { BEST_EFFORT, type RosNode } from '../../ros/rosNode.js';
import { BOOL, STRING } from '../../ros/stdMessages.js';
import { chooseRobot } from './chooseRobot.js';
import type { Robot, Topic, Traffic } from './robot.js';
import { createMeter, sumUp, topicsToMeasure } from './traffic.js';

/** One lost packet of discovery costs three seconds, on top of the usual time. */
const DISCOVERY_MS = 5000;
const LISTEN_MS = 6000;
/** On a computer that is slow to start this process, it listens for less, so as to end within 20 s. */
const MIN_LISTEN_MS = 3500;
const LAST_MOMENT_MS = 17_000;
export const WATCH_SECONDS = (DISCOVERY_MS + LISTEN_MS) / 1000;

const now = (): number => performance.timeOrigin + performance.now();

/** A latched value is heard too. */
function listenForValue(node: RosNode, type: typeof BOOL | typeof STRING, name: string) {
  const times: number[] = [];
  let value: Traffic['value'];
  followTopic(node, type, name, ({ data }) => {
    times.push(now());
    value = data;
  }).refresh();
  return (): Traffic => ({ ...sumUp(times, now()), value });
}

/** Resolves to the function that ends the listening. */
async function listen(node: RosNode, topic: Topic): Promise<() => Traffic | undefined> {
  const { name, type } = topic;
  try {
    if (type === BOOL || type === STRING) return listenForValue(node, type, name);
    const meter = createMeter(topic, await loadDefinition(type).catch(() => undefined));
    node.subscribeRaw(type, name, BEST_EFFORT, (bytes) => meter.hear(now(), bytes));
    return () => meter.sumUp(now());
  } catch {
    // Its type is not installed here. The files then say that it was not measured.
    return () => undefined;
  }
}

/** Looks at the graph, and measures the topics that the files will name. It only subscribes. */
export async function watchRobot(node: RosNode): Promise<Robot> {
  await sleep(DISCOVERY_MS);
  const robot = chooseRobot(node.graph, node.namespace);
  const listening = await Promise.all(
    topicsToMeasure(robot).map(async (topic) => ({ topic, end: await listen(node, topic) })),
  );
  const timeLeft = LAST_MOMENT_MS - performance.now();
  await sleep(Math.max(MIN_LISTEN_MS, Math.min(LISTEN_MS, timeLeft)));
  for (const { topic, end } of listening) topic.traffic = end();
  return robot;
}
