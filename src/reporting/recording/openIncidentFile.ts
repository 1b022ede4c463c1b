import { open, rename, rm } from 'node:fs/promises';
import { McapWriter } from '@mcap/core';
import type { Traffic } from '../../formats/telemetry.js';
import { CLOSING, OPENING, type Closing, type Opening } from '../../formats/incident.js';
import { PARTIAL } from '../../formats/incidentFolder.js';
import { ros2Schema } from './ros2Schema.js';

/** What is not yet in a chunk is lost in a power cut. */
const CHUNK_BYTES = 8192;
/** Each write is a trip to the thread pool, so the chunks of a lead-up go together. */
const WRITE_BYTES = 65_536;

export interface IncidentFile {
  /** `time` is in milliseconds since 1970. */
  add(traffic: Traffic, time: number): Promise<void>;
  /** Writes the chunks that are whole. */
  flush(): Promise<void>;
  /** Gets what is written so far through a power cut. */
  sync(): Promise<void>;
  finish(closing: Closing, finalPath: string): Promise<void>;
  /** Removes what there is of it. Never rejects. */
  abandon(): Promise<void>;
}

const toMetadata = (
  name: string,
  values: object,
): { name: string; metadata: Map<string, string> } => ({
  name,
  metadata: new Map(Object.entries(values).map(([key, value]) => [key, JSON.stringify(value)])),
});

/** Starts an incident under its `.partial` name. */
export async function openIncidentFile(path: string, opening: Opening): Promise<IncidentFile> {
  const handle = await open(path + PARTIAL, 'wx');
  const channels: { topic: string; type: string; id: number }[] = [];
  const pending = Buffer.allocUnsafeSlow(WRITE_BYTES);
  let pendingBytes = 0;
  let position = 0n;

  async function flush(): Promise<void> {
    if (pendingBytes > 0) await handle.appendFile(pending.subarray(0, pendingBytes));
    pendingBytes = 0;
  }

  const writer = new McapWriter({
    chunkSize: CHUNK_BYTES,
    writable: {
      position: () => position,
      async write(bytes) {
        position += BigInt(bytes.length);
        if (pendingBytes + bytes.length > pending.length) await flush();
        if (bytes.length > pending.length) return handle.appendFile(bytes);
        pending.set(bytes, pendingBytes);
        pendingBytes += bytes.length;
      },
    },
  });

  async function addChannel({ topic, type }: Traffic): Promise<number> {
    // If the type's files have gone since the start, the messages are still worth having.
    const data = Buffer.from(await ros2Schema(type).catch(() => ''));
    const schemaId = await writer.registerSchema({ name: type, encoding: 'ros2msg', data });
    const metadata = new Map([['offered_qos_profiles', '']]);
    const id = await writer.registerChannel({ topic, schemaId, messageEncoding: 'cdr', metadata });
    channels.push({ topic, type, id });
    return id;
  }

  const file: IncidentFile = {
    async add(traffic, time) {
      const known = channels.find(
        ({ topic, type }) => topic === traffic.topic && type === traffic.type,
      );
      const channelId = known?.id ?? (await addChannel(traffic));
      const logTime = BigInt(Math.round(time * 1000)) * 1000n;
      await writer.addMessage({
        channelId,
        sequence: 0,
        logTime,
        publishTime: logTime,
        data: traffic.bytes,
      });
    },
    flush,
    sync: () => handle.datasync(),
    async finish(closing, finalPath) {
      await writer.addMetadata(toMetadata(CLOSING, closing));
      await writer.end();
      await flush();
      await handle.datasync();
      await handle.close();
      await rename(path + PARTIAL, finalPath);
    },
    async abandon() {
      await Promise.allSettled([handle.close(), rm(path + PARTIAL, { force: true })]);
    },
  };

  try {
    await writer.start({ profile: 'ros2', library: 'nav2-safety-controller' });
    await writer.addMetadata(toMetadata(OPENING, opening));
    await flush();
  } catch (error) {
    await file.abandon();
    throw error;
  }
  return file;
}
