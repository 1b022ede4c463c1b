import { mkdtempSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MessageWriter } from '@foxglove/rosmsg2-serialization';
import { Subject } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { loadDefinition } from '../../src/ros/loadDefinition.js';
import { readTallies } from '../../src/tools/history/readTallies.js';
import { encodeBool } from '../../src/ros/stdMessages.js';
import { encodeTwist } from '../../src/ros/twistCodec.js';
import { createRecorder } from '../../src/reporting/recording/recorder.js';
import { explainIncident } from '../../src/tools/explain/explainIncident.js';
import { readIncident } from '../../src/tools/explain/readIncident.js';
import { readWithPython } from './readWithPython.js';
import { snapshot, stopReport, tally } from './samples.js';

vi.mock('node:fs/promises', { spy: true });

const EPOCH = Date.UTC(2026, 0, 2);
const eventually = (read) => expect.poll(read, { timeout: 30_000 });

/** A recorder on a clock that only the test moves. Its timers and its disk are real. */
function setUp(settings = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'incidents-'));
  const clock = { now: 0, wallStep: 0 };
  const spies = [
    vi.spyOn(performance, 'now').mockImplementation(() => clock.now),
    vi.spyOn(Date, 'now').mockImplementation(() => EPOCH + clock.now + clock.wallStep),
  ];
  const [traffic$, events$, tallies$, stops] = [new Subject(), new Subject(), new Subject(), []];
  const defaults = Object.fromEntries(
    Object.entries(controllerSchema).map(([key, spec]) => [key, spec.default]),
  );
  const log = { info: vi.fn(), error: vi.fn() };
  const recorder = createRecorder(
    { fullName: '/safety_controller', log, resolve: (name) => `/${name}` },
    { ...defaults, incident_dir: folder, ...settings },
    {
      onTraffic: (listener) => traffic$.subscribe(listener),
      events$,
      tallies$,
      snapshotDue$: new Subject(),
      isStandby: () => false,
      snapshot: () => snapshot({ stops }),
    },
  );
  onTestFinished(async () => {
    await recorder.close(100);
    for (const spy of spies) spy.mockRestore();
    rmSync(folder, { recursive: true });
  });

  const names = () => readdirSync(folder).sort();
  return {
    folder,
    clock,
    recorder,
    log,
    traffic$,
    tallies$,
    names,
    read: (index = 0) => readIncident(join(folder, names()[index])),
    finished: (count: number) => eventually(() => log.info.mock.calls.length).toBe(count),
    /** With a heartbeat every 100 ms. */
    runUntil(time: number) {
      while (clock.now < time) {
        clock.now += 100;
        traffic$.next({
          topic: '/safety/heartbeat',
          type: 'std_msgs/msg/Bool',
          bytes: encodeBool(true),
        });
      }
    },
    stop(source?: string) {
      const stop = stopReport(stops.length + 1, Date.now(), source);
      stops.push(stop);
      events$.next({ type: 'stop', id: stop.id, time: stop.time, text: 'Stopping', stop });
      return stop;
    },
  };
}

const spanOf = ({ traffic, stop }) => [
  traffic[0].time - stop.time,
  traffic.at(-1).time - stop.time,
];

test('a file holds ten seconds before the stop and five after, and gets its name only when whole', async () => {
  const { runUntil, stop, names, finished, read } = setUp();
  runUntil(60_000);
  const report = stop();
  runUntil(61_000);
  await eventually(names).toEqual(['20260102T000100.000Z_safety_heartbeat_first-1.mcap.partial']);
  report.budgets.recovery.took = 3000;
  runUntil(66_000);
  await finished(1);

  expect(names()).toEqual(['20260102T000100.000Z_safety_heartbeat_first-1.mcap']);
  const incident = await read();
  expect(spanOf(incident)).toEqual([-10_000, 5000]);
  expect(incident.traffic).toHaveLength(151);
  expect(incident).toMatchObject({
    ending: 'whole',
    closing: { ended_by: 'time', gaps: [] },
    stop: report,
  });
  expect(incident.opening.parameters.heartbeat_timeout).toBe(1.5);
});

test('stops that overlap each get a file with their own span, however late the writer is', async () => {
  const { runUntil, stop, finished, read } = setUp();
  runUntil(10_000);
  stop('robot_state');
  runUntil(11_000);
  stop('estop:/../button');
  runUntil(17_000);
  await finished(2);
  const [first, second] = [await read(0), await read(1)];
  expect([first, second].map((each) => each.stop.causes[0].source)).toEqual([
    'robot_state',
    'estop:/../button',
  ]);
  expect([spanOf(first), spanOf(second)]).toEqual([
    [-9900, 5000],
    [-10_000, 5000],
  ]);
});

test('a controller that exits finishes the file early, and the file says so', async () => {
  const { runUntil, stop, recorder, read } = setUp();
  runUntil(2000);
  stop();
  runUntil(2200);
  expect(await recorder.close(30_000)).toBe(true);
  expect(explainIncident(await read())).toMatchObject({
    integrity: 'whole',
    caveats: ['The controller exited 0.2 s after the trigger.'],
  });
});

test('a step of the wall clock does not tear the file', async () => {
  const { runUntil, stop, clock, finished, read } = setUp();
  runUntil(1000);
  clock.wallStep = 3_600_000;
  runUntil(2000);
  stop();
  clock.wallStep = 0;
  runUntil(8000);
  await finished(1);
  expect(spanOf(await read())).toEqual([-1900, 5000]);
});

test('a flood on one topic costs no other its history, and is owned up to', async () => {
  const { runUntil, stop, traffic$, recorder, read } = setUp();
  runUntil(5000);
  for (let count = 0; count < 50_000; count++)
    traffic$.next({
      topic: '/cmd_vel',
      type: 'geometry_msgs/msg/Twist',
      bytes: encodeTwist([1, 0, 0, 0, 0, 0]),
    });
  stop();
  await recorder.close(30_000);
  const { topics, caveats } = explainIncident(await read());
  expect(topics['/safety/heartbeat']).toBe(50);
  expect(topics['/cmd_vel']).toBeLessThan(5000);
  expect(caveats).toContain('/cmd_vel came faster than it could be kept, and lacks messages.');
});

test("Python's reader decodes any installed type, and a topic that changed its type", async () => {
  const { stop, traffic$, recorder, folder, names } = setUp();
  const velocity = [1, 2, 3, 4, 5, 6] as const;
  traffic$.next({
    topic: '/cmd_vel',
    type: 'geometry_msgs/msg/Twist',
    bytes: encodeTwist(velocity),
  });
  traffic$.next({
    topic: '/cmd_vel',
    type: 'geometry_msgs/msg/TwistStamped',
    bytes: encodeTwist(velocity, { sec: 7, nanosec: 8, frame: 'base' }),
  });
  const type = 'rcl_interfaces/msg/ParameterEvent';
  const event = {
    node: 'a',
    new_parameters: [{ name: 'b', value: { double_array_value: [0.5] } }],
  };
  const bytes = Buffer.from(new MessageWriter(await loadDefinition(type)).writeMessage(event));
  traffic$.next({ topic: '/vendor', type, bytes });
  stop('Zustand_ä');
  await recorder.close(30_000);
  const { on } = await readWithPython(join(folder, names()[0]));
  expect(on('/vendor')).toMatchObject([{ type, value: event }]);
  const twist = { linear: { x: 1, y: 2, z: 3 }, angular: { x: 4, y: 5, z: 6 } };
  expect(on('/cmd_vel').map(({ value }) => value)).toEqual([
    twist,
    { header: { stamp: { sec: 7, nanosec: 8 }, frame_id: 'base' }, twist },
  ]);
  expect(JSON.parse(on('/safety_controller/events')[0].value.data).stop.causes[0].source).toBe(
    'Zustand_ä',
  );
});

test.each([
  [{ incident_max_files: 3 }, 2],
  [{ incident_max_megabytes: 0.15 }, 1],
])('under %j the oldest incidents go, and nothing else', async (caps, survivors) => {
  const { folder, stop, recorder, names } = setUp(caps);
  const old = ['0.mcap.partial', '1.mcap', '2.mcap', '3.mcap'].map(
    (end, day) => `2025010${day + 1}T000000.000Z_latch_old-${end}`,
  );
  for (const name of [...old, 'my-own-bag.mcap']) {
    writeFileSync(join(folder, name), Buffer.alloc(100_000));
    utimesSync(join(folder, name), 0, 0);
  }
  stop();
  await recorder.close(30_000);
  expect(names()).toEqual([
    ...old.slice(-survivors),
    expect.stringMatching(/^2026/),
    'my-own-bag.mcap',
  ]);
});

test('changes to manual mode take only the room that real incidents leave, and all stay counted', async () => {
  const { stop, tallies$, runUntil, clock, finished, names, folder } = setUp({
    incident_max_files: 2,
  });
  const kept = [];
  for (const [index, source] of ['lidar', 'mode', 'mode', 'bumper', 'mode'].entries()) {
    const [cause] = stop(source).causes;
    if (source === 'mode') cause.code = 'autonomous_mode:changed';
    tallies$.next(tally(Date.now(), cause.code));
    runUntil(clock.now + 6000);
    await finished(index + 1);
    await eventually(() => names().filter((name) => name.endsWith('.mcap')).length).toBeLessThan(3);
    kept.push(
      names()
        .flatMap((name) => /-(\d.*)\.mcap$/.exec(name)?.[1] ?? [])
        .join(' '),
    );
  }
  expect(kept).toEqual(['1', '1 2.routine', '1 3.routine', '1 4', '1 4']);
  expect((await readTallies(folder)).tallies).toHaveLength(5);
});

test('the newest file stays even when the clock was set back, or it alone is over the cap', async () => {
  const { folder, stop, runUntil, recorder, names } = setUp({ incident_max_megabytes: 0.001 });
  writeFileSync(join(folder, '20990101T000000.000Z_latch_old-1.mcap'), 'x');
  runUntil(1000);
  stop();
  await recorder.close(30_000);
  expect(names()).toEqual([expect.stringMatching(/^2026/)]);
  expect(statSync(join(folder, names()[0])).size).toBeGreaterThan(1000);
  expect(recorder.diagnostic().message).toMatch(/larger than incident_max_megabytes/);
});

test('a full disk is a diagnostic until a file is written again', async () => {
  const { folder, stop, runUntil, recorder, names, finished } = setUp();
  vi.mocked(open).mockResolvedValueOnce(await open('/dev/full', 'w'));
  stop();
  runUntil(1000);
  await eventually(recorder.diagnostic).toMatchObject({
    level: 1,
    message: `stop 1 is not recorded: the disk of ${folder} is full`,
  });
  expect(names()).toEqual([]);

  stop();
  runUntil(7000);
  await finished(1);
  expect(recorder.diagnostic()).toMatchObject({ level: 0, message: 'recording' });
});

test('a disk that hangs is a diagnostic, takes one request, and does not hold up the exit', async () => {
  const { folder, stop, runUntil, recorder } = setUp();
  vi.mocked(open)
    .mockClear()
    .mockReturnValueOnce(new Promise(() => {}));
  for (let count = 1; count <= 100; count++) {
    stop();
    runUntil(count * 1000);
  }
  await eventually(() => vi.mocked(open).mock.calls.length).toBe(1);
  expect(recorder.diagnostic()).toMatchObject({ level: 1, message: `${folder} does not respond` });
  expect(await recorder.close(300)).toBe(false);
  expect(open).toHaveBeenCalledTimes(1);
});

test.each(['/proc/no/such/folder', import.meta.filename])(
  'the unusable folder %s is a diagnostic before any stop',
  async (incident_dir) => {
    const { recorder } = setUp({ incident_dir });
    await eventually(() => recorder.diagnostic().message).toMatch(/^stops cannot be recorded: /);
  },
);

test('a folder that was removed meanwhile is made again', async () => {
  const { folder, stop, recorder, names } = setUp();
  rmSync(folder, { recursive: true });
  stop();
  await recorder.close(30_000);
  expect(names()).toHaveLength(1);
});

test('incident_max_files 0 turns recording off', async () => {
  const { stop, recorder, names } = setUp({ incident_max_files: 0 });
  stop();
  await recorder.close(30_000);
  expect([names(), recorder.diagnostic().message]).toEqual([[], 'off']);
});
