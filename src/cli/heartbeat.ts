import { hostname } from 'node:os';
import { parseArgs } from 'node:util';
import { parameter, problemWith } from '../config/parameter.js';
import { UserError } from '../config/userError.js';
import { createNode } from '../ros/node.js';
import { RELIABLE } from '../ros/rosNode.js';
import { untilSignalled } from './untilSignalled.js';

export const help = `Usage: safety-controller heartbeat [--topic NAME] [--rate HZ] [--ros-args ...]

Sends beats for a monitor's heartbeat and link checks, usually from another host.
Each is a std_msgs/Header with this host's name as its frame_id.

  --topic NAME  heartbeat by default
  --rate HZ     10 by default

Example:
  safety-controller heartbeat --topic base_station/heartbeat --rate 5`;

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const { values } = parseArgs({
    args,
    options: {
      topic: { type: 'string', default: 'heartbeat' },
      rate: { type: 'string', default: '10' },
    },
  });
  const rate = Number(values.rate);
  const badRate = problemWith(
    parameter.double(10, '', { min: 0.01, max: 200 }),
    rate || values.rate,
  );
  const badTopic = problemWith(parameter.name('heartbeat', ''), values.topic);
  if (badRate) throw new UserError(`--rate ${badRate}`);
  if (badTopic) throw new UserError(`--topic ${badTopic}`);

  const signalled = untilSignalled();
  const node = await createNode({ name: `heartbeat_${process.pid}`, rosArgs });
  node.denials.beStrict();
  const publisher = node.publisher('std_msgs/msg/Header', values.topic, { ...RELIABLE, depth: 1 });
  const period = 1000 / rate;
  const start = performance.now();
  let timer: NodeJS.Timeout | undefined;
  let slot = 0;

  // On a fixed grid: a link check takes any drift for lost beats.
  function beat(): void {
    publisher.publish({ stamp: node.now(), frame_id: hostname() });
    const elapsed = performance.now() - start;
    slot = Math.max(slot + 1, Math.ceil(elapsed / period));
    timer = setTimeout(beat, slot * period - elapsed);
  }
  beat();
  node.log.info(`beating on ${node.resolve(values.topic)} at ${rate} Hz`);
  await signalled;
  clearTimeout(timer);
  node.close();
  return 0;
}
