import { MessageWriter } from '@foxglove/rosmsg2-serialization';
import { afterEach, describe, expect, test } from 'vitest';
import { createDiagnosticsReader } from '../../src/reporting/causes/diagnosticsReader.js';
import { writeCauseReport } from '../../src/formats/causes.js';
import { parseSnapshot } from '../../src/formats/telemetrySchema.js';
import { loadDefinition } from '../../src/ros/loadDefinition.js';
import { formatStatus } from '../../src/tools/status/formatStatus.js';
import { createWorld } from '../virtual/world.js';

const writer = new MessageWriter(await loadDefinition('diagnostic_msgs/msg/DiagnosticArray'));
const encode = (...status) => Buffer.from(writer.writeMessage({ status }));
const entry = (name, level, message = '') => ({ name, level, message, values: [] });

const SILENT = 'scan has been silent for 0.61 s';
const LIDAR = { check: 'lidar', code: 'silent', measured: '0.61 s', text: SILENT, isLive: true };
const BATTERY = { ...LIDAR, check: 'battery', code: 'bad_value', text: 'it is at 3 %' };
const heartbeat = (topic, ...causes) =>
  writeCauseReport('monitor', { type: 'heartbeat', topic, value: causes.length === 0, causes });
const robotState = (state, code, more = {}) =>
  writeCauseReport('robot_state', {
    type: 'robot_state',
    topic: '/robot_state',
    since: 1,
    text: code,
    ...{ state, code, ...more },
  });
const DISABLED = robotState('disabled', 'heartbeat_false', { heartbeat: '/safety/heartbeat' });

let world, controller, queue, tallies, statuses;
afterEach(() => world?.close());

/** `standing` is on /diagnostics every second, and so is whatever `say` puts in its place. */
async function driving(standing, options = {}) {
  world = createWorld(options);
  controller = world.start();
  [queue, tallies, statuses] = [[], [], new Map()];
  controller.traceCausesWith(() => queue.shift());
  controller.tallies$.subscribe((tally) => tallies.push(tally));
  world.bus.tap('safety_controller/status', (status) => (world.status = status));
  say(...standing);
  world.clock.schedule(1000, () => queue.push(encode(...statuses.values())), null, 1000);
  await world.until('ACTIVE');
  await world.run(4000);
}

function say(...news) {
  for (const status of news) statuses.set(status.name, status);
  queue.push(encode(...news));
}

const OURS = [heartbeat('/safety/heartbeat'), robotState('active', 'requested')];
const logged = (pattern) =>
  world.bus.logs.map(({ text }) => text).filter((text) => pattern.test(text));
const status = () =>
  formatStatus(
    { type: 'live', snapshot: parseSnapshot(JSON.stringify(controller.snapshot())) },
    false,
  );
const counted = () =>
  tallies.filter(({ count }) => count > 0).map(({ reaction, code }) => `${reaction} ${code}`);
const lostTo = (wanted) =>
  tallies.reduce((sum, { reaction, lost }) => sum + (reaction === wanted ? lost : 0), 0);

describe('behind our monitor and robot-state', () => {
  test.each([0, 20, 900])('a cause that is told after %i ms is in every report', async (delay) => {
    await driving(OURS);
    world.set('safety/heartbeat', 'bad');
    await world.run(2);
    world.set('robot_state', 'bad');
    expect(world.state).toBe('DEACTIVATING');
    say(DISABLED);
    await world.run(delay);
    say(heartbeat('/safety/heartbeat', LIDAR));
    await world.run(2000);

    const chain =
      /check lidar failed: scan has been silent for 0.61 s, so safety_heartbeat is false, so robot_state is "disabled"/;
    expect(logged(/^Stop/)).toEqual([expect.stringMatching(chain)]);
    expect(world.status.message).toMatch(chain);
    expect(world.status.values).toContainEqual({ key: 'cause_code', value: 'lidar:silent' });
    expect(status()).toMatch(
      /^INACTIVE.waiting {2}Stopped because check lidar failed: .*\n {2}So safety_heartbeat .*, so robot_state .*\n {2}It needs/,
    );
    expect(controller.snapshot().stops[0].causes[0].chain).toMatchObject([
      { source: 'lidar', measured: '0.61 s', isLikely: false },
    ]);
    expect(counted()).toEqual(['stop lidar:silent']);
  });

  test('robot-state keeps the cause that disabled it, after that clears and another comes and goes', async () => {
    await driving(OURS);
    world.set('robot_state', 'bad');
    say(heartbeat('/safety/heartbeat', LIDAR), DISABLED);
    for (const causes of [[], [BATTERY], []]) {
      await world.run(3000);
      say(heartbeat('/safety/heartbeat', ...causes));
    }
    await world.run(100);
    expect(world.status.message).toMatch(
      /^INACTIVE: check lidar failed: .* \(over now\), so safety_heartbeat fell, so robot_state is "disabled"/,
    );
    expect(counted()).toEqual(['stop lidar:silent']);
  });

  test("neither another robot's cause nor an earlier one of ours is blamed", async () => {
    await driving(OURS);
    say(heartbeat('/safety/heartbeat', BATTERY));
    await world.run(100);
    say(heartbeat('/safety/heartbeat'));
    await world.run(1000);
    world.set('safety/heartbeat', 'bad');
    say(heartbeat('/robot2/safety/heartbeat', LIDAR), entry('motor', 2, 'hot'));
    await world.run(2000);
    expect(logged(/^Stop/)).toEqual([
      expect.stringMatching(/^Stop 1: safety_heartbeat is false\. [^;]*$/),
    ]);
    expect(counted()).toEqual(['stop safety_heartbeat:bad_value']);
  });

  test('a blip that is over before its report is read is still explained, also by its latch', async () => {
    await driving(OURS, { latch_on: ['safety_heartbeat'] });
    world.set('safety/heartbeat', 'bad');
    await world.run(5);
    world.set('safety/heartbeat', 'good');
    say(heartbeat('/safety/heartbeat', LIDAR));
    say(heartbeat('/safety/heartbeat'));
    await world.run(20_000);
    expect(counted()).toEqual(['stop lidar:silent']);
    expect(status()).toMatch(
      /because check lidar failed: .*\(over now\).\n {2}So latched: safety_heartbeat/,
    );
  });

  test('status gives the check that fails now, and what robot-state refused', async () => {
    await driving(OURS);
    world.set('safety/heartbeat', 'bad');
    say(heartbeat('/safety/heartbeat', LIDAR));
    await world.run(3000);
    const refusal = { request: 'active', reason: 'it is disabled', remedy: 'Run: enable' };
    say(
      heartbeat('/safety/heartbeat', { ...LIDAR, isLive: false }, BATTERY),
      robotState('active', 'requested', { refusal }),
    );
    await world.run(100);
    expect(status()).toMatch(/because check battery failed[^]*Also: check lidar failed.*over now/);
    expect(status()).toContain('set_state active was refused: it is disabled. Run: enable');
  });

  test('a change to manual mode has one code, whoever tells of it first', async () => {
    await driving(OURS);
    world.set('robot_state', 'bad');
    say(robotState('disabled', 'mode_changed'));
    await world.run(1);
    world.set('autonomous_mode', 'bad');
    await world.run(2000);
    expect(controller.snapshot().stops[0].causes.map(({ code }) => code)).toEqual(
      Array(2).fill('autonomous_mode:changed'),
    );
  });
});

describe("behind somebody else's heartbeat", () => {
  const FOREIGN = [entry('lidar_driver', 0), entry('gps', 2, 'no fix'), entry('fan', 0)];

  test('what turned bad just before is likely; what was bad all along, or came later, is not', async () => {
    await driving(FOREIGN);
    say(entry('fan', 1, 'slow'));
    await world.run(500);
    say(entry('lidar_driver', 2, 'no data'));
    await world.run(500);
    world.set('warning/heartbeat', 'bad');
    await world.run(600);
    say(entry('wheels', 2, 'standing'), entry('lifecycle_manager_navigation: Nav2 Health', 2));
    await world.run(30_000);
    const likely =
      /warning_heartbeat is false, likely because lidar_driver reports: no data; likely, fan reports: slow(\.|$)/;
    expect(logged(/^Stop/)).toEqual([expect.stringMatching(likely)]);
    expect(world.status.message).toMatch(likely);
    expect(counted()).toEqual(['stop lidar_driver:likely']);
  });

  test('news that comes after the line gets a line of its own', async () => {
    await driving(FOREIGN);
    world.set('warning/heartbeat', 'bad');
    await world.run(1000);
    say(entry('lidar_driver', 2, 'no data'));
    await world.run(1000);
    expect(logged(/^Stop/)[1]).toMatch(/^Stop 1 has this cause: .*likely because lidar_driver/);
  });

  test("one message is found in another node's flood, which overflows the queue", async () => {
    await driving([]);
    const flood = encode(...Array.from({ length: 50 }, (_, index) => entry(`motor ${index}`, 0)));
    const burst = () => queue.splice(0, Math.max(0, queue.push(...Array(30).fill(flood)) - 100));
    world.clock.schedule(0, burst, null, 25);
    await world.run(1000);
    world.set('warning/heartbeat', 'bad');
    await world.run(10);
    queue.push(encode(entry('lidar_driver', 2, 'no data')));
    await world.run(2000);
    expect(counted()).toEqual(['stop lidar_driver:likely']);
  });

  test('an e-stop is its own cause', async () => {
    await driving(FOREIGN);
    say(entry('fan', 2, 'slow'));
    world.set('estop', 'bad');
    await world.run(2000);
    expect(counted()).toEqual(['stop estop:estop:bad_value']);
  });
});

describe('the tallies', () => {
  const rules = {
    warning_heartbeat: { reaction: 'hold' },
    safety_heartbeat: { reaction: 'slow', max_linear_speed: 0.3 },
  };

  async function faultFor(topic, duration) {
    world.set(topic, 'bad');
    await world.run(duration);
    const said = status();
    world.set(topic, 'good');
    await world.run(1500);
    return said;
  }

  test('count holds and slows with their time, and a stop until the robot is ready again', async () => {
    await driving([], { rules });
    expect(await faultFor('safety/heartbeat', 2000)).toMatch(
      /^ACTIVE.slowed {2}Slowed to 0.3 m\/s because safety_heartbeat/,
    );
    expect(await faultFor('warning/heartbeat', 3000)).toMatch(
      /^ACTIVE.held {2}Holding because warning_heartbeat/,
    );
    const start = world.clock.now;
    world.set('estop', 'bad');
    await world.run(20_000);
    world.set('estop', 'good');
    await world.until('ACTIVE');
    const took = world.clock.now - start;
    await world.run(100);

    expect(counted()).toEqual([
      'slow safety_heartbeat:bad_value',
      'hold warning_heartbeat:bad_value',
      'stop estop:estop:bad_value',
    ]);
    for (const [reaction, lost] of Object.entries({ slow: 3000, hold: 4000, stop: took }))
      expect(Math.abs(lostTo(reaction) - lost), reaction).toBeLessThan(60);
    expect(tallies.length).toBeLessThan(15);
    expect(tallies.at(-1).worst.name).toBe('recovery');
    expect(controller.snapshot().stops).toHaveLength(1);
  });

  test('count each report with its time, beside a stop, but not one that is only unheard', async () => {
    const unheard = { topic: 'absent', message_type: 'std_msgs/msg/Bool', fault_when: 'msg.data' };
    await driving([], {
      rules: {
        warning_heartbeat: { reaction: 'report' },
        absent: { ...unheard, reaction: 'report' },
      },
    });
    await faultFor('warning/heartbeat', 2000);
    world.set('estop', 'bad');
    await world.run(2000);
    await faultFor('warning/heartbeat', 3000);

    const report = 'report warning_heartbeat:bad_value';
    expect(counted()).toEqual([report, 'stop estop:estop:bad_value', report]);
    expect(Math.abs(lostTo('report') - 5000)).toBeLessThan(60);
    expect(controller.snapshot().counts).toEqual({ slow: 0, hold: 0, stop: 1 });
  });

  test('count a stop once, though a standby sees it and then takes over', async () => {
    await driving([]);
    world.start('standby', { priority: -1 }).tallies$.subscribe((tally) => tallies.push(tally));
    await world.run(3000);
    world.set('estop', 'bad');
    await world.run(5000);
    controller.process.isDead = true;
    await world.run(10_000);
    expect(counted()).toEqual(['stop estop:estop:bad_value']);
    expect(lostTo('stop')).toBeGreaterThan(7000);
  });

  test('with enforce off, everything says "would have"', async () => {
    await driving([], { rules, enforce: false });
    expect(status()).toContain('protects nothing');
    expect(await faultFor('safety/heartbeat', 500)).toContain(
      'Would have slowed to 0.3 m/s because',
    );
    expect(await faultFor('warning/heartbeat', 500)).toContain('Would have held because');
    expect(await faultFor('estop', 5000)).toContain('Would have stopped because');
    const lines = logged(/heartbeat is false|e-stop|^Slow|^Hold|gate is open/);
    expect(lines.length).toBeGreaterThan(4);
    expect(lines.filter((line) => !/would have/i.test(line))).toEqual([]);
    expect(tallies.filter(({ enforce, worst }) => enforce || worst)).toEqual([]);
  });
});

describe('the reader of /diagnostics', () => {
  test('does bounded work under a flood, even within one message', () => {
    const large = encode(...Array.from({ length: 2000 }, (_, index) => entry(`motor ${index}`, 0)));
    for (const message of [encode(), encode(entry('a', 0)), large, Buffer.alloc(2 ** 20)]) {
      const work = { takes: 0, statuses: 0 };
      const read = createDiagnosticsReader(
        () => (work.takes++, message),
        () => work.statuses++,
      );
      for (let tick = 0; tick < 20; tick++) read(false, 0);
      expect(work.takes).toBeLessThanOrEqual(100);
      expect(work.statuses).toBeLessThan(1500);
    }
  });

  test('survives a message that is cut or garbled anywhere', () => {
    const whole = encode(heartbeat('/safety/heartbeat', LIDAR), entry('fan', 2, 'slow'));
    const messages = [...whole.keys()].flatMap((at) => [
      whole.subarray(0, at),
      Buffer.from(whole).fill(0xff, at, at + 1),
    ]);
    const decoded = [];
    const read = createDiagnosticsReader(
      () => messages.shift(),
      (status) => decoded.push(status.decode()),
    );
    for (let now = 0; messages.length > 0; now += 1000) read(true, now);
    read(true, 0);
    messages.push(whole);
    read(true, 0);
    expect(decoded.slice(-2)).toMatchObject([
      heartbeat('/safety/heartbeat', LIDAR),
      entry('fan', 2, 'slow'),
    ]);
  });
});
