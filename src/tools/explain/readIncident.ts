import { z } from 'zod';
import { UserError } from '../../config/userError.js';
import { decodeString } from '../../ros/stdMessages.js';
import type { ControllerEvent, Snapshot, StopReport, Traffic } from '../../formats/telemetry.js';
import { eventSchema, snapshotSchema, stopSchema } from '../../formats/telemetrySchema.js';
import {
  CLOSING,
  FORMAT_VERSION,
  OPENING,
  type Closing,
  type Opening,
} from '../../formats/incident.js';
import { readMcapRecords, type McapEnding, type McapRecord } from './readMcapRecords.js';

const openingSchema = z.object({
  format_version: z.number(),
  node: z.string(),
  events_topic: z.string(),
  telemetry_topic: z.string(),
  stop: stopSchema,
  parameters: z.record(
    z.string(),
    z.union([z.boolean(), z.number(), z.string(), z.array(z.string())]),
  ),
}) satisfies z.ZodType<Opening>;

const closingSchema = z.object({
  stop: stopSchema,
  escalation: z.string().nullable(),
  ended_by: z.enum(['time', 'exit']),
  gaps: z.array(z.string()),
}) satisfies z.ZodType<Closing>;

/** What a file holds. Every `time` is the file's own, in milliseconds since 1970. */
export interface Incident {
  path: string;
  ending: McapEnding;
  opening: Opening;
  closing: Closing | undefined;
  /** The latest report of it that the file has. */
  stop: StopReport;
  events: ControllerEvent[];
  snapshots: Snapshot[];
  traffic: (Traffic & { time: number })[];
}

const fromMetadata = (metadata: Map<string, string>): unknown =>
  Object.fromEntries([...metadata].map(([key, json]) => [key, JSON.parse(json)]));

/** Reads as much of an incident as there is. Throws if it is not one, or not even its cause is left. */
export async function readIncident(path: string): Promise<Incident> {
  return read(path, false);
}

/** Reads only the start of the file. */
export async function readIncidentOpening(path: string): Promise<Opening> {
  return (await read(path, true)).opening;
}

async function read(path: string, isOpeningEnough: boolean): Promise<Incident> {
  const types = new Map<number, string>();
  const channels = new Map<number, { topic: string; type: string }>();
  const content: Pick<Incident, 'events' | 'snapshots' | 'traffic'> = {
    events: [],
    snapshots: [],
    traffic: [],
  };
  let opening: Opening | undefined;
  let closing: Closing | undefined;
  let hasInvalidRecord = false;

  function readOpening(record: McapRecord): Opening {
    if (record.type !== 'Metadata' || record.name !== OPENING) {
      throw new UserError(
        `${path} is an MCAP file, but not an incident that the controller recorded`,
      );
    }
    const version = Number(record.metadata.get('format_version'));
    if (version > FORMAT_VERSION) {
      throw new UserError(
        `${path} has format version ${version}, and this release reads up to ${FORMAT_VERSION}. Use a newer one`,
      );
    }
    return openingSchema.parse(fromMetadata(record.metadata));
  }

  function take(record: McapRecord, { events_topic, telemetry_topic }: Opening): void {
    if (record.type === 'Schema') types.set(record.id, record.name);
    if (record.type === 'Channel')
      channels.set(record.id, { topic: record.topic, type: types.get(record.schemaId) ?? '' });
    if (record.type === 'Metadata' && record.name === CLOSING)
      closing = closingSchema.parse(fromMetadata(record.metadata));
    const channel = record.type === 'Message' && channels.get(record.channelId);
    if (!channel) return;
    const time = Number(record.logTime / 1000n) / 1000;
    const bytes = Buffer.from(record.data);
    const json = (): object => ({ ...(JSON.parse(decodeString(bytes)) as object), time });
    if (channel.topic === events_topic) content.events.push(eventSchema.parse(json()));
    else if (channel.topic === telemetry_topic)
      content.snapshots.push(snapshotSchema.parse(json()));
    else content.traffic.push({ ...channel, bytes, time });
  }

  function onRecord(record: McapRecord): void {
    try {
      if (opening) take(record, opening);
      else if (record.type !== 'Header' && !hasInvalidRecord) opening = readOpening(record);
    } catch (error) {
      if (error instanceof UserError) throw error;
      hasInvalidRecord = true;
    }
  }

  const found = await readMcapRecords(
    path,
    onRecord,
    () => isOpeningEnough && opening !== undefined,
  );
  const ending = hasInvalidRecord || (found === 'whole' && !closing) ? 'damaged' : found;
  if (!opening)
    throw new UserError(`${path} is ${ending}: not even the cause of a stop can be read`);
  const { id } = opening.stop;
  const reports = content.events.flatMap((event) =>
    event.type === 'stopped' && event.stop.id === id ? [event.stop] : [],
  );
  return {
    path,
    ending,
    opening,
    closing,
    stop: closing?.stop ?? reports.at(-1) ?? opening.stop,
    ...content,
  };
}
