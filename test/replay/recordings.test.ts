import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openBag } from '../../src/formats/bag/index.js';
import { planFor } from '../../src/tools/init/plan.js';
import { readRobot } from '../../src/tools/init/readRobot.js';
import { replay } from '../../src/tools/replay/replay.js';
import { scratchFolder, sharedRecording, writeMcap } from '../formats/writeBag.js';
import { PRESETS } from '../init/graphs.js';
import { writeAndCheck } from '../init/writeAndCheck.js';

/** A copy without the scans of five seconds in its middle. */
async function cutLidar(bag) {
  const middle = (bag.end - bag.start) / 2000;
  const messages = [];
  let lastScan;
  for await (const { topic, time, bytes } of bag.messages(bag.topics.map(({ name }) => name))) {
    const at = (time - bag.start) / 1000;
    if (topic.name === '/scan' && at < middle) lastScan = at;
    if (topic.name !== '/scan' || at < middle || at > middle + 5)
      messages.push({ topic: topic.name, at, bytes });
  }
  const topics = Object.fromEntries(bag.topics.map(({ name, type }) => [name, { type }]));
  const options = { chunkSize: 1e6 };
  return {
    lastScan,
    path: await writeMcap(join(scratchFolder(), 'cut.mcap'), topics, messages, options),
  };
}

test.for(['turtlebot3_mcap', 'turtlebot3_db3', 'pi_mouse_zstd'])(
  '%s has no stop under the files that init writes from it, and a cut lidar is caught on time',
  async (name, { skip, onTestFinished }) => {
    const path = sharedRecording(name, skip);
    const bag = await openBag(path);
    onTestFinished(() => bag.close());
    const { paths } = writeAndCheck(planFor(await readRobot(bag, '/'), PRESETS));
    const files = { monitorFiles: [paths.monitor], rosArgs: ['--params-file', paths.controller] };

    const whole = await replay(path, files);
    expect(whole.judged.map(({ name }) => name)).toEqual(expect.arrayContaining(['scan', 'odom']));
    expect(whole.totals.stop.count).toBe(0);
    expect(whole.lost).toBeLessThan(0.5);

    const cut = await cutLidar(bag);
    const { episodes } = await replay(cut.path, files);
    const after = (seconds) => expect.closeTo(cut.lastScan + seconds, 1);
    expect(episodes.filter(({ cause }) => cause === 'scan:silent')).toMatchObject([
      { reaction: 'hold', start: after(0.5) },
      { reaction: 'stop', start: after(2.525) },
    ]);
  },
);
