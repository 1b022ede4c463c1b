import { UserError } from '../../config/userError.js';
import { openBag, type Bag, type OnProgress } from '../../formats/bag/index.js';
import { EVENTS_TOPIC, type Opening } from '../../formats/incident.js';
import type { ImportArguments } from '../../monitor/importers/importOptions.js';
import { loadMonitorFiles } from '../../monitor/importers/index.js';
import { readIncident } from '../explain/readIncident.js';
import { loadConfiguration } from './configuration.js';
import { replayBag } from './replayBag.js';
import type { ReplayResult } from './result.js';

export interface ReplayOptions extends ImportArguments {
  monitorFiles?: readonly string[];
  rosArgs?: readonly string[];
  onProgress?: OnProgress;
}

/** With its stop as it was known in the end. Only an incident has the topic of events. */
async function incidentIn({ files: [file], topics }: Bag): Promise<Opening | undefined> {
  if (!file || !topics.some(({ name }) => name.endsWith(`/${EVENTS_TOPIC}`))) return undefined;
  try {
    const { opening, stop } = await readIncident(file);
    return { ...opening, stop };
  } catch (error) {
    // One that was played and recorded again is a plain bag.
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** What a controller's parameters and a monitor's files would have done on a recording. */
export async function replay(path: string, options: ReplayOptions = {}): Promise<ReplayResult> {
  const { monitorFiles = [], rosArgs = [], onProgress } = options;
  const monitor = monitorFiles.length > 0 ? loadMonitorFiles(monitorFiles, options) : undefined;
  const bag = await openBag(path);
  try {
    const incident = await incidentIn(bag);
    const topics = bag.topics.filter(({ count }) => count > 0).map(({ name }) => name);
    const configuration = loadConfiguration(rosArgs, monitor?.config, { topics, incident });
    configuration.warnings.push(...(monitor?.warnings ?? []));
    return { bag: path, ...(await replayBag({ bag, incident }, configuration, onProgress)) };
  } finally {
    bag.close();
  }
}
