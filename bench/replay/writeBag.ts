import { closeSync, openSync, writeFileSync } from 'node:fs';
import { MessageWriter } from '@foxglove/rosmsg2-serialization';
import { McapWriter } from '@mcap/core';
import { findDefinition } from '../../src/ros/findDefinition.js';

export const START_SECONDS = 1_770_000_000;
/** rosbag2's default. */
const CHUNK_BYTES = 786_432;

export interface Stream {
  topic: string;
  type: string;
  rate: number;
  /** Nothing is sent where this gives nothing. `at` is in seconds. */
  messageAt(at: number): object | undefined;
}

/** Writes an uncompressed MCAP file, and resolves to its numbers of messages and bytes. */
export async function writeBag(path: string, streams: Stream[], seconds: number) {
  const file = openSync(path, 'wx');
  let [messages, position] = [0, 0n];
  const writer = new McapWriter({
    chunkSize: CHUNK_BYTES,
    writable: {
      position: () => position,
      write(bytes) {
        position += BigInt(bytes.length);
        return Promise.resolve(writeFileSync(file, bytes));
      },
    },
  });
  await writer.start({ profile: 'ros2', library: 'bench' });
  const channels = [];
  for (const stream of streams) {
    const { topic, type: name } = stream;
    const schemaId = await writer.registerSchema({ name, encoding: 'ros2msg', data: Buffer.of() });
    const channel = {
      topic,
      schemaId,
      messageEncoding: 'cdr',
      metadata: new Map<string, string>(),
    };
    const encoder = new MessageWriter(findDefinition(name).definition ?? []);
    channels.push({ stream, encoder, channelId: await writer.registerChannel(channel), sent: 0 });
  }
  for (;;) {
    const next = channels.reduce((a, b) =>
      b.sent / b.stream.rate < a.sent / a.stream.rate ? b : a,
    );
    const at = next.sent++ / next.stream.rate;
    if (at > seconds) break;
    const message = next.stream.messageAt(at);
    if (!message) continue;
    const logTime = BigInt(START_SECONDS) * 10n ** 9n + BigInt(Math.round(at * 1e9));
    const data = next.encoder.writeMessage(message);
    await writer.addMessage({
      channelId: next.channelId,
      sequence: 0,
      logTime,
      publishTime: logTime,
      data,
    });
    messages++;
  }
  await writer.end();
  closeSync(file);
  return { messages, bytes: Number(position) };
}
