import { access, constants } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { auditTime, filter, interval, merge, type Observable } from 'rxjs';
import type { ControllerParameters } from '../../config/controllerSchema.js';
import { makeFolder } from '../../config/makeFolder.js';
import { messageOf } from '../../config/userError.js';
import { encodeString, STRING } from '../../ros/stdMessages.js';
import {
  TELEMETRY_TOPIC,
  type ControllerEvent,
  type Snapshot,
  type StopReport,
  type Traffic,
} from '../../formats/telemetry.js';
import { DiagnosticLevel, type DiagnosticStatus } from '../../ros/messages.js';
import type { RosNode } from '../../ros/rosNode.js';
import { createTrafficBuffer } from './trafficBuffer.js';
import { createRecording, type Recording } from './recording.js';
import { AFTER_MS, EVENTS_TOPIC, FORMAT_VERSION } from '../../formats/incident.js';
import { isRoutine } from '../../formats/causeCodes.js';
import { ledgerName } from '../../formats/ledger.js';
import type { Tally } from '../../formats/tally.js';
import { createLedgerFile } from './ledgerFile.js';
import {
  asRoutine,
  incidentFolderOf,
  incidentName,
  pruneIncidents,
} from '../../formats/incidentFolder.js';

/** Writing starts this long after the trigger, when the stop's own work is done. */
const HOLD_OFF_MS = 500;
const WRITE_PERIOD_MS = 100;
/** Lets an escalation at the very end of the span into the outcome. */
const CLOSING_GRACE_MS = 100;
const STUCK_AFTER_MS = 2 * AFTER_MS;
/** Stops cannot come this fast, so only a disk that hangs gets there. */
const MAX_WAITING = 64;
const RETRY_MS = 10_000;

/** What the recorder needs of the controller. */
export interface Recorded {
  onTraffic(listener: (traffic: Traffic) => void): void;
  events$: Observable<ControllerEvent>;
  tallies$: Observable<Tally>;
  snapshot(): Snapshot;
  /** When to take a snapshot although nothing has happened. */
  snapshotDue$: Observable<void>;
  isStandby(): boolean;
}

export interface Recorder {
  diagnostic: () => DiagnosticStatus;
  /** Finishes the open files early. Resolves to whether that was done within the time. */
  close(timeoutMs: number): Promise<boolean>;
}

/**
 * Writes one MCAP file for each stop, and the ledger. In the controller's callbacks it only keeps
 * bytes. All disk work is one sequence, so a disk that hangs takes one thread of the pool and no more.
 */
export function createRecorder(
  node: Pick<RosNode, 'fullName' | 'log' | 'resolve'>,
  parameters: ControllerParameters,
  controller: Recorded,
): Recorder {
  const folder = incidentFolderOf(parameters);
  const ledger = createLedgerFile(join(folder, ledgerName(node.fullName)));
  const caps = {
    files: parameters.incident_max_files,
    bytes: parameters.incident_max_megabytes * 1e6,
  };
  const topics = {
    events_topic: node.resolve(EVENTS_TOPIC),
    telemetry_topic: node.resolve(TELEMETRY_TOPIC),
  };
  const waiting = new Map<Recording, StopReport>();
  const buffer = createTrafficBuffer(() =>
    Math.min(...[...waiting.keys()].map((each) => each.unwrittenFrom())),
  );
  let writing: Promise<void> | undefined;
  let isClosing = false;
  let problem: string | undefined;
  let ledgerProblem: { text: string; retryAt: number } | undefined;
  let latest = 'none yet';

  function report(text: string): void {
    problem = text;
    node.log.error(text);
  }

  function pushJson(topic: string, value: object): void {
    buffer.push(
      { topic, type: STRING, bytes: encodeString(JSON.stringify(value)) },
      performance.now(),
    );
  }

  function pushSnapshot(): void {
    if (controller.isStandby() && waiting.size === 0) return;
    pushJson(topics.telemetry_topic, { ...controller.snapshot(), events: [], stops: [] });
  }

  function begin(stop: StopReport): void {
    if (waiting.size >= MAX_WAITING)
      return report(`stop ${stop.id} is not recorded: ${folder} does not respond`);
    const opening = {
      format_version: FORMAT_VERSION,
      node: node.fullName,
      ...topics,
      stop,
      parameters: { ...parameters },
    };
    const path = join(folder, incidentName(stop, instance));
    waiting.set(createRecording(path, opening, buffer), stop);
    writing ??= writeAll();
  }

  const isLedgerDue = (): boolean =>
    ledger.hasWaiting() && performance.now() >= (ledgerProblem?.retryAt ?? 0);

  function writeLedgerIfDue(): void {
    if (isLedgerDue()) writing ??= writeAll();
  }

  async function writeLedger(): Promise<void> {
    try {
      await ledger.flush();
      ledgerProblem = undefined;
    } catch (error) {
      const text = `the history is not saved: ${describe(error, folder)}`;
      if (text !== ledgerProblem?.text) node.log.error(text);
      ledgerProblem = { text, retryAt: performance.now() + RETRY_MS };
    }
  }

  async function writeAll(): Promise<void> {
    while (waiting.size > 0 || isLedgerDue()) {
      if (!isClosing) await sleep(WRITE_PERIOD_MS);
      if (isLedgerDue()) await writeLedger();
      for (const [recording, stop] of waiting) {
        try {
          if (await advance(recording, stop)) waiting.delete(recording);
        } catch (error) {
          waiting.delete(recording);
          report(`stop ${stop.id} is not recorded: ${describe(error, folder)}`);
          await recording.abandon();
        }
      }
    }
    writing = undefined;
  }

  /** Resolves to whether the file is finished. */
  async function advance(recording: Recording, stop: StopReport): Promise<boolean> {
    const age = performance.now() - recording.trigger;
    const isOver = age >= AFTER_MS + CLOSING_GRACE_MS;
    const isLast = isOver || isClosing;
    if (!isLast && age < HOLD_OFF_MS) return false;
    await recording.catchUp();
    if (!isLast) return false;

    const { stops, escalation } = controller.snapshot();
    const outcome = stops.find(({ id }) => id === stop.id) ?? stop;
    const path =
      isRoutine(outcome.causes) && !escalation ? asRoutine(recording.path) : recording.path;
    await recording.finish({ stop: outcome, escalation, ended_by: isOver ? 'time' : 'exit' }, path);
    [latest, problem] = [path, undefined];
    node.log.info(`Stop ${stop.id} is recorded in ${latest}`);
    await pruneIncidents(folder, basename(latest), caps).then(
      (fits) => fits || report('one incident alone is larger than incident_max_megabytes'),
      (error: unknown) => report(`old incidents are not removed: ${describe(error, folder)}`),
    );
    return true;
  }

  function diagnostic(): DiagnosticStatus {
    const [oldest] = waiting.keys();
    const isStuck = oldest && performance.now() - oldest.trigger > STUCK_AFTER_MS;
    const trouble = isStuck ? `${folder} does not respond` : (problem ?? ledgerProblem?.text);
    return {
      level: trouble ? DiagnosticLevel.WARN : DiagnosticLevel.OK,
      name: `${node.fullName.slice(1)}: incidents`,
      message: trouble ?? (caps.files > 0 ? 'recording' : 'off'),
      hardware_id: '',
      values: Object.entries({ folder, latest }).map(([key, value]) => ({ key, value })),
    };
  }

  if (caps.files === 0) return { diagnostic, close: () => Promise.resolve(true) };

  const { instance } = controller.snapshot();
  controller.onTraffic(
    (traffic) => controller.isStandby() || buffer.push(traffic, performance.now()),
  );
  // Nav2 has an event for each new plan. When one matters, another event follows.
  const news$ = controller.events$.pipe(filter(({ type }) => type !== 'nav2'));
  const subscriptions = [
    controller.events$.subscribe((event) => {
      pushJson(topics.events_topic, event);
      if (event.type === 'stop') begin(event.stop);
    }),
    controller.tallies$.subscribe((tally) => {
      ledger.add(tally);
      writeLedgerIfDue();
    }),
    interval(RETRY_MS).subscribe(writeLedgerIfDue),
    merge(controller.snapshotDue$, news$.pipe(auditTime(5))).subscribe(pushSnapshot),
  ];

  // Better to hear of a bad folder now than after the stop that mattered.
  makeFolder(folder)
    .then(() => access(`${folder}/`, constants.W_OK))
    .catch((error: unknown) => report(`stops cannot be recorded: ${describe(error, folder)}`));

  return {
    diagnostic,
    close(timeoutMs) {
      pushSnapshot();
      for (const subscription of subscriptions) subscription.unsubscribe();
      isClosing = true;
      ledgerProblem = undefined;
      writeLedgerIfDue();
      const done = Promise.resolve(writing).then(() => true);
      return Promise.race([done, sleep(timeoutMs, false, { ref: false })]);
    },
  };
}

function describe(error: unknown, folder: string): string {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'ENOSPC' || code === 'EDQUOT'
    ? `the disk of ${folder} is full`
    : messageOf(error);
}
