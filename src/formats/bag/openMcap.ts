import { fstatSync } from 'node:fs';
import { McapIndexedReader, McapStreamReader, type McapTypes } from '@mcap/core';
import { CHUNK_DECOMPRESSORS } from './decompress.js';
import { readAt } from './fileBytes.js';
import { piecesWithSalvage } from './salvageChunk.js';
import { toMilliseconds, type Storage, type StoredTopic } from './storage.js';

type Channels = ReadonlyMap<number, McapTypes.Channel>;

/** Channels that are not ROS 2's, such as JSON or Protobuf, are left out. */
function topicsOf(
  channels: Channels,
  schemas: ReadonlyMap<number, McapTypes.Schema>,
  counts: ReadonlyMap<number, number | bigint>,
): StoredTopic[] {
  return [...channels.values()]
    .filter(({ messageEncoding }) => messageEncoding === 'cdr')
    .map(({ id, topic, schemaId, metadata }) => {
      const schema = schemas.get(schemaId);
      return {
        name: topic,
        type: schema?.name ?? '',
        count: Number(counts.get(id) ?? 0),
        qosYaml: metadata.get('offered_qos_profiles') ?? '',
        schema: schema?.encoding === 'ros2msg' ? Buffer.from(schema.data).toString() : '',
      };
    });
}

/** By its index, which skips the chunks that have none of the wanted topics. */
async function openIndexed(fd: number): Promise<Storage | undefined> {
  const size = fstatSync(fd).size;
  const reader = await McapIndexedReader.Initialize({
    decompressHandlers: CHUNK_DECOMPRESSORS,
    readable: {
      size: () => Promise.resolve(BigInt(size)),
      read: (at, length) => Promise.resolve(readAt(fd, Number(at), Math.min(Number(length), size))),
    },
  }).catch(() => undefined);
  if (!reader?.statistics?.channelMessageCounts.size) return undefined;
  const { statistics, chunkIndexes, channelsById, schemasById } = reader;
  const isIndexed = chunkIndexes.some(({ messageIndexLength }) => messageIndexLength > 0n);
  if (!isIndexed || channelsById.size === 0 || schemasById.size === 0) return undefined;
  return {
    topics: topicsOf(channelsById, schemasById, statistics.channelMessageCounts),
    start: toMilliseconds(statistics.messageStartTime),
    end: toMilliseconds(statistics.messageEndTime),
    isWhole: true,
    async *messages(topics) {
      for await (const { channelId, logTime, data } of reader.readMessages({ topics })) {
        const topic = channelsById.get(channelId)?.topic ?? '';
        yield { topic, time: toMilliseconds(logTime), bytes: data };
      }
    },
    close() {},
  };
}

/** Ends where the file is cut short or damaged, and returns whether it was whole. */
function* recordsOf(fd: number): Generator<McapTypes.TypedMcapRecord, boolean> {
  const reader = new McapStreamReader({ decompressHandlers: CHUNK_DECOMPRESSORS });
  try {
    for (const piece of piecesWithSalvage(fd)) {
      reader.append(piece);
      for (let record; (record = reader.nextRecord());) yield record;
    }
  } catch {
    return false;
  }
  return reader.done();
}

/** Without an index, the whole file has to be read to learn what is in it. */
function openUnindexed(fd: number): Storage {
  const channels = new Map<number, McapTypes.Channel>();
  const schemas = new Map<number, McapTypes.Schema>();
  const counts = new Map<number, number>();
  let [start, end] = [Infinity, -Infinity];
  const records = recordsOf(fd);
  let next = records.next();
  for (; !next.done; next = records.next()) {
    const record = next.value;
    if (record.type === 'Channel') channels.set(record.id, record);
    if (record.type === 'Schema') schemas.set(record.id, record);
    if (record.type !== 'Message') continue;
    counts.set(record.channelId, (counts.get(record.channelId) ?? 0) + 1);
    const time = toMilliseconds(record.logTime);
    [start, end] = [Math.min(start, time), Math.max(end, time)];
  }
  return {
    topics: topicsOf(channels, schemas, counts),
    start,
    end,
    isWhole: next.value,
    *messages(topics) {
      for (const record of recordsOf(fd)) {
        if (record.type !== 'Message') continue;
        const topic = channels.get(record.channelId)?.topic ?? '';
        if (topics.includes(topic))
          yield { topic, time: toMilliseconds(record.logTime), bytes: record.data };
      }
    },
    close() {},
  };
}

export async function openMcap(fd: number): Promise<Storage> {
  return (await openIndexed(fd)) ?? openUnindexed(fd);
}
