import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { makeFolder } from '../../config/makeFolder.js';
import type { TrafficBuffer } from './trafficBuffer.js';
import { AFTER_MS, BEFORE_MS, type Closing, type Opening } from '../../formats/incident.js';
import { openIncidentFile, type IncidentFile } from './openIncidentFile.js';

/** Then the event loop gets a turn: the robot may be driving again, and need another stop. */
const MESSAGES_AT_A_STRETCH = 8;

/** One stop on its way from the buffer to its file. */
export interface Recording {
  path: string;
  /** On the monotonic clock. */
  trigger: number;
  unwrittenFrom(): number;
  /** Writes whatever of its time span the buffer has gained. */
  catchUp(): Promise<void>;
  finish(closing: Omit<Closing, 'gaps'>, finalPath: string): Promise<void>;
  abandon(): Promise<void>;
}

/** Does not touch the disk before the first `catchUp`. */
export function createRecording(path: string, opening: Opening, buffer: TrafficBuffer): Recording {
  // Read once, so that a step of the wall clock cannot reorder the file.
  const toWallClock = Date.now() - performance.now();
  const trigger = opening.stop.time - toWallClock;
  let unwrittenFrom = trigger - BEFORE_MS;
  const reader = buffer.readFrom(unwrittenFrom);
  let file: IncidentFile | undefined;

  async function open(): Promise<IncidentFile> {
    await makeFolder(dirname(path));
    return openIncidentFile(path, opening);
  }

  return {
    path,
    trigger,
    unwrittenFrom: () => unwrittenFrom,
    async catchUp() {
      const isFirst = !file;
      file ??= await open();
      const until = Math.min(trigger + AFTER_MS, performance.now());
      for (let message, count = 1; (message = reader.next(until)); count++) {
        await file.add(message, message.time + toWallClock);
        if (count % MESSAGES_AT_A_STRETCH === 0) await nextTurn();
      }
      await file.flush();
      unwrittenFrom = until;
      // Whatever stopped the robot may cut its power next.
      if (isFirst) await file.sync();
    },
    finish: async (closing, finalPath) =>
      file?.finish({ ...closing, gaps: reader.gaps() }, finalPath),
    abandon: async () => file?.abandon(),
  };
}
