import { setTimeout as sleep } from 'node:timers/promises';
import { followTopic } from '../../ros/followTopic.js';
import { BEST_EFFORT, type RosNode } from '../../ros/rosNode.js';
import { BOOL, STRING } from '../../ros/stdMessages.js';
import { chooseRobot } from './chooseRobot.js';
import type { Robot, Topic, Traffic } from './robot.js';
import { sensorsOf } from './sensors.js';
import { inputsOf, likelyStops } from './signals.js';

/** One lost packet of discovery costs three seconds, on top of the usual time. */
const DISCOVERY_MS = 5000;
const LISTEN_MS = 6000;
/** On a computer that is slow to start this process, it listens for less, so as to end within 20 s. */
const MIN_LISTEN_MS = 3500;
const LAST_MOMENT_MS = 17_000;
/** Two messages may be a latched one and a change. */
const MIN_FOR_A_RATE = 3;
export const WATCH_SECONDS = (DISCOVERY_MS + LISTEN_MS) / 1000;

/** `times` and `end` are in milliseconds. A topic that has fallen silent since has no rate. */
export function sumUp(times: readonly number[], end: number): Traffic {
  const gaps = times.slice(1).map((time, index) => (time - Number(times[index])) / 1000);
  const span = gaps.reduce((sum, gap) => sum + gap, 0);
  const silence = (end - (times.at(-1) ?? end)) / 1000;
  const isSteady = times.length >= MIN_FOR_A_RATE && span > silence;
  return {
    count: times.length,
    rate: isSteady ? gaps.length / span : undefined,
    longestGap: gaps.reduce((a, b) => Math.max(a, b), 0),
  };
}

/** Returns the function that ends the listening. */
function listen(node: RosNode, { name, type }: Topic): () => Traffic | undefined {
  const times: number[] = [];
  let value: Traffic['value'];
  const hear = (): void => void times.push(performance.now());
  try {
    if (type === BOOL || type === STRING) {
      followTopic(node, type, name, ({ data }) => {
        hear();
        value = data;
      }).refresh();
    } else {
      node.subscribeRaw(type, name, BEST_EFFORT, hear);
    }
  } catch {
    // Its type is not installed here. The files then say that it was not measured.
    return () => undefined;
  }
  return () => ({ ...sumUp(times, performance.now()), value });
}

/** Looks at the graph, and measures the topics that the files will name. It only subscribes. */
export async function watchRobot(node: RosNode): Promise<Robot> {
  await sleep(DISCOVERY_MS);
  const robot = chooseRobot(node.graph, node.namespace);
  const wanted = new Set([
    ...sensorsOf(robot),
    ...likelyStops(robot),
    ...inputsOf(robot).flatMap(({ topic }) => topic ?? []),
  ]);
  const listening = [...wanted].map((topic) => ({ topic, end: listen(node, topic) }));
  const timeLeft = LAST_MOMENT_MS - performance.now();
  await sleep(Math.max(MIN_LISTEN_MS, Math.min(LISTEN_MS, timeLeft)));
  for (const { topic, end } of listening) topic.traffic = end();
  return robot;
}
