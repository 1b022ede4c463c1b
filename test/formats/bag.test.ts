import {
  copyFileSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { openBag } from '../../src/formats/bag/index.js';
import {
  lz4Frame,
  scratchFolder,
  sharedRecording,
  START_MS,
  writeDb3,
  writeMcap,
  zstdFrame,
} from './writeBag.js';

const TOPICS = {
  '/r1/count': {
    type: 'std_msgs/msg/Int32',
    qos: '- reliability: 2\n  durability: 2\n- reliability: reliable\n  durability: transient_local',
  },
  '/r1/text': { type: 'std_msgs/msg/String' },
};
const COUNTS = Array.from({ length: 400 }, (_, index) => index);
const MESSAGES = COUNTS.flatMap((data) => [
  { topic: '/r1/count', at: data / 10, message: { data } },
  { topic: '/r1/text', at: data / 10, message: { data: 'x'.repeat(100) } },
]);

async function read(path, topic = '/r1/count') {
  const bag = await openBag(path);
  const [messages, times, progress] = [[], [], []];
  for await (const each of bag.messages([topic], (share) => progress.push(share))) {
    messages.push(each.topic.decode(each.bytes));
    times.push(each.time - START_MS);
  }
  bag.close();
  return { ...bag, messages, values: messages.map(({ data }) => data), times, progress };
}

function packFile(path) {
  writeFileSync(`${path}.zstd`, zstdFrame(readFileSync(path)));
  rmSync(path);
  return `${path}.zstd`;
}

const chunked = (compression, frame) => (path, topics, messages) =>
  writeMcap(path, topics, messages, {
    compressChunk: (bytes) => ({ compression, compressedData: frame(bytes) }),
  });

const FORMS = {
  'plain.mcap': writeMcap,
  'unchunked.mcap': (...given) => writeMcap(...given, { useChunks: false }),
  'unindexed.mcap': (...given) => writeMcap(...given, { useMessageIndex: false }),
  'zstd_chunks.mcap': chunked('zstd', zstdFrame),
  'lz4_chunks.mcap': chunked('lz4', lz4Frame),
  'zstd_messages.mcap': (...given) => writeMcap(...given, { pack: zstdFrame }),
  'zstd_file.mcap': async (...given) => packFile(await writeMcap(...given)),
  'plain.db3': writeDb3,
  'wal.db3': (...given) => writeDb3(...given, { wal: true }),
  'zstd_messages.db3': (...given) => writeDb3(...given, { pack: zstdFrame }),
  'zstd_file.db3': async (...given) => packFile(await writeDb3(...given)),
};

describe.each(Object.entries(FORMS))('%s', (name, write) => {
  test('is read as a file and as a folder, which stays as it was', async () => {
    const folder = scratchFolder();
    const file = await write(join(folder, name), TOPICS, MESSAGES);
    for (const path of [file, folder]) {
      const bag = await read(path);
      expect(bag.values).toEqual(COUNTS);
      expect(bag.times).toEqual(COUNTS.map((count) => count * 100));
      expect(bag).toMatchObject({ start: START_MS, end: START_MS + 39_900, warnings: [] });
      expect(bag.topics[0]).toMatchObject({
        count: 400,
        offered: [
          { reliable: false, latched: false },
          { reliable: true, latched: true },
        ],
      });
      expect(bag.progress).toEqual(COUNTS.slice(1, 101).map((percent) => percent / 100));
    }
    expect(readdirSync(folder)).toHaveLength(1);
  });

  test('cut short, is read as far as it goes, and says so', async () => {
    const file = await write(join(scratchFolder(), name), TOPICS, MESSAGES);
    truncateSync(file, Math.round(statSync(file).size * 0.7));
    const { values, warnings, topics } = await read(file);
    expect(values.length).toBeGreaterThan(200);
    expect(values).toEqual(COUNTS.slice(0, topics[0].count));
    expect(warnings).toEqual([expect.stringContaining('cut short')]);
  });

  test('split in twelve, is read in order', async () => {
    const folder = scratchFolder();
    for (let part = 0; part < 12; part++) {
      const path = join(folder, name.replace('.', `_${part}.`));
      await write(path, TOPICS, MESSAGES.slice(part * 70, part * 70 + 70));
    }
    expect((await read(folder)).values).toEqual(COUNTS);
  });

  test('written slightly out of turn, is sorted', async () => {
    const shuffled = MESSAGES.map((_, index) => MESSAGES[index ^ 7]);
    const file = await write(join(scratchFolder(), name), TOPICS, shuffled);
    expect((await read(file)).values).toEqual(COUNTS);
  });
});

test('time never goes back, though the recorder’s clock did', async () => {
  const messages = [10, 20, 30, 1].map((at) => ({ topic: '/r1/count', at, message: { data: at } }));
  const path = join(scratchFolder(), 'a.mcap');
  const { times, warnings } = await read(await FORMS['unchunked.mcap'](path, TOPICS, messages));
  expect(times).toEqual([10_000, 20_000, 20_000, 30_000]);
  expect(warnings).toEqual([expect.stringContaining('go back')]);
});

test('the messages in a killed recorder’s write-ahead log are read', async () => {
  const [live, left] = [join(scratchFolder(), 'a.db3'), join(scratchFolder(), 'a.db3')];
  const beforeClosing = () => ['', '-wal'].forEach((end) => copyFileSync(live + end, left + end));
  await writeDb3(live, TOPICS, MESSAGES, { wal: true, beforeClosing });
  expect((await read(left)).values).toEqual(COUNTS);
});

test('an SQLite file that has lost the upper pages of its table is still read', async () => {
  const texts = COUNTS.map((count) => String(count).padEnd(count * 37, 'x'));
  const messages = texts.map((data, at) => ({ topic: '/r1/text', at, message: { data } }));
  const more = messages.map((each) => ({ ...each, at: each.at + 400 }));
  const file = await writeDb3(join(scratchFolder(), 'a.db3'), TOPICS, [...messages, ...more]);
  truncateSync(file, 1_000_000);
  const { values } = await read(file, '/r1/text');
  expect(values.length).toBeGreaterThan(180);
  expect(values).toEqual(texts.slice(0, values.length));
});

test('damage in the middle of a compressed chunk ends the reading with a warning', async () => {
  const file = await FORMS['zstd_chunks.mcap'](join(scratchFolder(), 'a.mcap'), TOPICS, MESSAGES);
  const bytes = readFileSync(file);
  bytes[bytes.indexOf(Buffer.from('28b52ffd', 'hex'), bytes.length >> 1) + 6] = 0xff;
  writeFileSync(file, bytes);
  const { values, warnings } = await read(file);
  expect(values.length).toBeGreaterThan(150);
  expect(warnings).toEqual([expect.stringContaining('zstd data is damaged')]);
});

test.each([
  ['plain', undefined],
  ['zstd', (bytes) => ({ compression: 'zstd', compressedData: zstdFrame(bytes) })],
])('a %s chunk that is cut short is read as far as it goes', async (_, compressChunk) => {
  const options = { chunkSize: 1e7, compressChunk };
  const file = await writeMcap(join(scratchFolder(), 'a.mcap'), TOPICS, MESSAGES, options);
  const bytes = readFileSync(file);
  writeFileSync(file, bytes.subarray(0, bytes.length >> 1));
  const { values, warnings } = await read(file);
  expect(values.length).toBeGreaterThan(COUNTS.length / 2);
  expect(values).toEqual(COUNTS.slice(0, values.length));
  expect(warnings).toEqual([expect.stringContaining('cut short')]);
});

test('a missing and an empty part are named, and the rest is read', async () => {
  const folder = scratchFolder();
  await writeMcap(join(folder, 'a_0.mcap'), TOPICS, MESSAGES);
  writeFileSync(join(folder, 'a_2.mcap'), '');
  writeFileSync(
    join(folder, 'metadata.yaml'),
    'rosbag2_bagfile_information: {relative_file_paths: [a/a_0.mcap, a/a_1.mcap, a/a_2.mcap]}',
  );
  const { values, warnings } = await read(join(folder, 'metadata.yaml'));
  expect(values).toEqual(COUNTS);
  expect(warnings.join()).toMatch(/a_1.mcap is in metadata.yaml.*a_2.mcap: it is empty/);
});

test('a vendor’s type is read by the bag’s definition, and refused by name without one', async () => {
  const schema = `# ${'='.repeat(80)}\nuint8 ON=1\nPart part\n${'='.repeat(80)}\nMSG: acme/Part\nuint8 data`;
  const messages = [{ topic: '/a', at: 0, bytes: Buffer.from([0, 1, 0, 0, 7]) }];
  const write = (topic) => writeMcap(join(scratchFolder(), 'a.mcap'), { '/a': topic }, messages);
  const bag = await read(await write({ type: 'acme/msg/Whole', schema }), '/a');
  expect(bag.messages).toEqual([{ part: { data: 7 } }]);
  expect(bag.topics[0].definition.map(({ name }) => name)).toEqual([
    'acme/msg/Whole',
    'acme/msg/Part',
  ]);
  await expect(read(await write({ type: 'acme/msg/Whole' }), '/a')).rejects.toThrow(
    '/a is a acme/msg/Whole, which the bag does not define',
  );
});

test('a standard type is read with no definition in the bag, and no ROS', async () => {
  const messages = [{ topic: '/a', at: 0, message: { twist: { twist: { linear: { x: 2 } } } } }];
  const topics = { '/a': { type: 'nav_msgs/msg/Odometry' } };
  const file = await writeDb3(join(scratchFolder(), 'a.db3'), topics, messages);
  vi.stubEnv('AMENT_PREFIX_PATH', '');
  const bag = await read(file, '/a').finally(() => vi.unstubAllEnvs());
  expect(bag.messages).toMatchObject([messages[0].message]);
});

test('a Range from before it had a variance is read', async () => {
  const bytes = Buffer.alloc(4 + 32);
  bytes[1] = bytes[12] = 1;
  bytes.writeFloatLE(0.25, 32);
  const topics = { '/a': { type: 'sensor_msgs/msg/Range' } };
  const file = await writeDb3(join(scratchFolder(), 'a.db3'), topics, [
    { topic: '/a', at: 0, bytes },
  ]);
  expect((await read(file, '/a')).messages).toMatchObject([{ range: 0.25 }]);
});

test.each([
  [{ 'a.bag': '#ROSBAG V2.0\n' }, 'rosbags-convert'],
  [{ 'a.mcap': 'version https://git-lfs' }, 'git lfs pull'],
  [{ 'a.db3': 'hello' }, 'neither an MCAP nor an SQLite file'],
  [{ 'a.db3': 'SQLite format 3\0 and no more' }, 'cannot read'],
  [{ 'a.mcap': Buffer.from('\x89MCAP0\r\n', 'latin1') }, 'has no ROS 2 message'],
  [{ 'a.mcap': '', 'b.mcap': '' }, 'several recordings. Name one: a.mcap, b.mcap'],
  [{ 'notes.txt': '' }, 'is not a bag'],
])('%j is refused with its cause', async (files, cause) => {
  const folder = scratchFolder();
  for (const name in files) writeFileSync(join(folder, name), files[name]);
  await expect(openBag(folder)).rejects.toMatchObject({
    name: 'UserError',
    message: expect.stringContaining(cause),
  });
});

test('a folder of incidents stands for its latest', async () => {
  const folder = scratchFolder();
  const names = [1, 2].map((id) => join(folder, `20260102T03040${id}.678Z_estop_1f2e-${id}.mcap`));
  for (const name of names) copyFileSync('test/fixtures/released/incident.mcap', name);
  const bag = await openBag(folder);
  bag.close();
  expect(bag).toMatchObject({ files: [names[1]], warnings: [] });
  expect(bag.topics.every(({ definition }) => definition)).toBe(true);
});

test.for([
  ['turtlebot3_mcap', 549, 62.8],
  ['turtlebot3_db3', 841, 74.6],
  ['pi_mouse_zstd', 606, 60.8],
])(
  'the recording %s has the scans that its metadata counts',
  async ([name, count, seconds], { skip }) => {
    const { messages, start, end, warnings } = await read(sharedRecording(name, skip), '/scan');
    expect(messages).toHaveLength(count);
    expect(messages[0].header.stamp).toHaveProperty('nanosec');
    expect((end - start) / 1000).toBeCloseTo(seconds, 0);
    expect(warnings).toEqual([]);
  },
);
