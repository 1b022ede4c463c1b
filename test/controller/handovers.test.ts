import { afterEach, describe, expect, test } from 'vitest';
import { REPLICAS_TOPIC } from '../../src/replicas/beat.js';
import { LATCHED, RELIABLE } from '../../src/ros/rosNode.js';
import { decodeString } from '../../src/ros/stdMessages.js';
import { createWorld, flatRules, SCANNER } from '../virtual/world.js';

const BUMPER = { topic: 'bumper', fault_when: 'msg.data', timeout: 0.5, latch: true };
const EVENTS = { topic: 'button', fault_when: 'msg.data', if_silent: 'ok', timeout: 0 };
const BUTTON = flatRules({ button: { topic: 'button', fault_when: 'msg.data' } });
const RING = { topic: 'ring', per: 'msg.id', fault_when: 'msg.distance < 1', reaction: 'hold' };

let world;
afterEach(() => world.close());

const boolOn = (topic, qos = RELIABLE) => world.robot.publisher('std_msgs/msg/Bool', topic, qos);
const stops = () => world.bus.logs.map(({ text }) => text).filter((text) => /^Stop \d/.test(text));
const reasons = () => world.reasons(world.controllers.length - 1);

function repeating(topic, period = 50) {
  const signal = { publisher: boolOn(topic), data: false, isSilent: false };
  const send = () => signal.isSilent || signal.publisher.publish({ data: signal.data });
  world.clock.schedule(1, send, null, period);
  return signal;
}

async function driving(withStandby = false, options = undefined) {
  const leader = world.start();
  const standby = withStandby && world.start('spare', { priority: -1 }, options);
  await world.drive();
  await world.run(1500);
  return { leader, standby };
}

/** Whether it moves when it is offered a goal again and again. */
async function moves(tries = 20) {
  await world.run(200);
  while (tries-- > 0) {
    world.nav2.sendGoal();
    if (await world.run(500, () => world.speed !== 0)) return true;
  }
  return false;
}

/** A precondition, so that it is not taken for the result. */
async function givenStopped() {
  if (await moves(6)) throw new Error('it was never stopped');
}

describe('it must not move', () => {
  test.each(['takeover', 'restart'])('a hung second e-stop, over a %s', async (how) => {
    world = createWorld();
    const second = repeating('estop');
    const { leader } = await driving(how === 'takeover');
    second.isSilent = true;
    await world.run(3000);
    await givenStopped();
    leader.process.isDead = true;
    if (how === 'restart') world.start();
    expect(await moves()).toBe(false);
  });

  test.each([
    ['hold', 'takeover'],
    ['stop', 'takeover'],
    ['stop', 'restart'],
  ])('an optional %s sensor that has died, over a %s', async (reaction, how) => {
    const rule = { topic: 'cliff', fault_when: 'msg.data', if_silent: 'optional', timeout: 0.5 };
    world = createWorld({ rules: { cliff: { ...rule, reaction } } });
    const cliff = repeating('cliff');
    const { leader } = await driving(how === 'takeover');
    cliff.isSilent = true;
    await world.run(1000);
    await givenStopped();
    leader.process.isDead = true;
    if (how === 'restart') world.start();
    expect(await moves()).toBe(false);
  });

  test('a pressed button, when the second of two standbys without its rule takes over', async () => {
    world = createWorld();
    const button = repeating('button');
    const leader = world.start('safety_controller', BUTTON);
    const second = world.start('spare', { priority: -1 });
    world.start('third', { priority: -2 });
    await world.drive();
    button.data = true;
    await world.run(200);
    leader.process.isDead = true;
    await givenStopped();
    second.process.isFrozen = true;
    expect(await moves()).toBe(false);
  });

  test.each([
    ['the same priority and an earlier name', 'backup', 0],
    ['a higher priority', 'spare', 1],
  ])('a pressed button, when a standby without its rule has %s', async (_, name, priority) => {
    world = createWorld();
    const button = repeating('button');
    const leader = world.start('safety_controller', BUTTON);
    await world.drive();
    world.start(name, { priority });
    await world.run(1500);
    button.data = true;
    await world.run(20);
    await world.run(100);
    leader.process.isDead = true;
    expect(await moves()).toBe(false);
  });

  test('a pressed button, when a replica without its rule joins and nobody dies', async () => {
    world = createWorld();
    const button = repeating('button');
    world.start('safety_controller', BUTTON);
    await world.drive();
    button.data = true;
    await givenStopped();
    world.start('backup');
    expect(await moves()).toBe(false);
  });

  test('an older false, after a restart, when the tool had repeated its true', async () => {
    world = createWorld({ rules: { button: EVENTS } });
    const panel = boolOn('button', LATCHED);
    const { leader } = await driving();
    const tool = boolOn('button');
    for (const [publisher, data] of [
      [tool, true],
      [panel, false],
      [tool, true],
    ]) {
      publisher.publish({ data });
      await world.run(1000);
    }
    tool.close();
    await givenStopped();
    leader.process.isDead = true;
    world.start();
    expect(await moves()).toBe(false);
  });

  test.each(['isDead', 'isFrozen'])('a bump in a handover whose successor %s', async (how) => {
    world = createWorld({ rules: { bumper: BUMPER } });
    const { publisher } = repeating('bumper');
    world.start('spare', { priority: -1 });
    await world.until('ACTIVE');
    const successor = world.start();
    let hasYielded = false;
    world.bus.tap(
      REPLICAS_TOPIC,
      (bytes) => (hasYielded ||= JSON.parse(decodeString(bytes)).hasYielded),
    );
    if (!(await world.run(10_000, () => hasYielded))) throw new Error('no handover');
    successor.process[how] = true;
    await world.run(100);
    publisher.publish({ data: true });
    expect(await moves()).toBe(false);
  });

  test('a hold that only the standby knows, when the leader is back before stall_timeout', async () => {
    world = createWorld({ stall_timeout: 6 });
    const { leader } = await driving(true, { hasOwnDisk: true });
    expect((await world.call('hold')).success).toBe(true);
    await world.run(500);
    leader.process.isDead = true;
    world.start('safety_controller', {}, { hasOwnDisk: true });
    expect(await moves()).toBe(false);
  });

  test('a fault under clears_when, over a restart with a read-only disk', async () => {
    const rule = {
      topic: 'heat',
      fault_when: 'msg.distance > 80',
      clears_when: 'msg.distance < 60',
    };
    world = createWorld({ rules: { heat: rule } });
    world.disk.unwritable = 'it is read-only';
    const publisher = world.robot.publisher(SCANNER, 'heat');
    let distance = 50;
    world.clock.schedule(1, () => publisher.publish({ distance }), null, 100);
    const leader = world.start();
    await world.run(3000);
    await world.call('reset');
    await world.drive();
    distance = 90;
    await world.run(500);
    distance = 75;
    await givenStopped();
    leader.process.isDead = true;
    world.start();
    expect(await moves()).toBe(false);
  });

  test.each(['stop', 'hold'])(
    'a %s that was answered while the standby could not hear',
    async (name) => {
      world = createWorld();
      const { standby } = await driving(true, { hasOwnDisk: true });
      world.bus.onDelivery = ({ topic, process }, _message, _info, deliver) =>
        (topic === REPLICAS_TOPIC && process === standby.process) || deliver();
      await world.run(100);
      expect((await world.call(name)).success).toBe(true);
      await world.run(5000);
      world.nav2.sendGoal();
      await world.run(100);
      expect([world.nav2.goal, world.speed]).toEqual([undefined, 0]);
    },
  );

  test('an optional heartbeat as a preset has it, that has died, over a takeover', async () => {
    world = createWorld({ 'rules.safety_heartbeat.if_silent': 'optional' });
    const { leader } = await driving(true);
    world.set('safety/heartbeat', 'silent');
    await world.run(4000);
    await givenStopped();
    leader.process.isDead = true;
    expect(await moves()).toBe(false);
  });

  test('a source of a hold rule that dies with the leader', async () => {
    world = createWorld({ rules: { ring: RING } });
    const publisher = world.robot.publisher(SCANNER, 'ring');
    let ring = { front: 2, rear: 2 };
    const send = () =>
      Object.entries(ring).forEach(([id, distance]) => publisher.publish({ id, distance }));
    world.clock.schedule(1, send, null, 100);
    const { leader } = await driving(true);
    ring.rear = 0;
    await world.run(500);
    if (world.speed !== 0) throw new Error('not held');
    leader.process.isDead = true;
    ring = { front: 2 };
    expect(await moves()).toBe(false);
  });

  test('escalate for a hung server that has left the graph outlives the start of a higher replica', async () => {
    world = createWorld({ bonded: false });
    world.start('spare', { priority: -1 });
    await world.drive();
    const [server] = world.nav2.servers;
    server.process.isFrozen = true;
    await world.run(12_000, () => world.isEscalated);
    server.kill();
    await world.run(10_000);
    if (!world.isEscalated) throw new Error('not escalated');
    world.start();
    await world.run(15_000);
    expect(world.isEscalated, reasons()).toBe(true);
  });

  test("a controller that does not enforce leaves the other's custody file alone", async () => {
    world = createWorld();
    world.start('watcher', { enforce: false });
    await world.run(5000);
    expect(world.disk.custody).toBe(undefined);
  });
});

describe('it must not stop, or stay stopped, for nothing', () => {
  test('a resume that comes as the leader is about to make way', async () => {
    world = createWorld();
    world.start('spare', { priority: -1 });
    await world.drive();
    world.nav2.ignoresCancel = true;
    for (const name of ['stop', 'hold']) await world.call(name);
    world.start();
    await world.run(8000);
    world.nav2.ignoresCancel = false;
    await world.until('INACTIVE');
    for (const name of ['reset', 'resume']) expect((await world.call(name)).success).toBe(true);
    expect(await moves()).toBe(true);
  });

  test('a blip under tolerate, in a freeze under stall_timeout', async () => {
    world = createWorld({ rules: { bumper: { ...BUMPER, tolerate: 0.2 } } });
    const { publisher } = repeating('bumper', 10);
    const { leader } = await driving();
    leader.process.isFrozen = true;
    await world.run(15);
    publisher.publish({ data: true });
    await world.run(285);
    world.clock.wake(leader.process, true);
    await world.run(3000);
    expect(stops(), stops().join(' | ')).toEqual([]);
  });

  test.each(['is unplugged', 'has a rule that no longer has per'])(
    'a source in fault that %s can be given up',
    async (how) => {
      world = createWorld({ rules: { ring: { ...RING, clears_when: 'msg.distance > 1.5' } } });
      const publisher = world.robot.publisher(SCANNER, 'ring');
      let ring = { front: 2, rear: 2 };
      const send = () =>
        Object.entries(ring).forEach(([id, distance]) => publisher.publish({ id, distance }));
      world.clock.schedule(1, send, null, 100);
      const { leader } = await driving();
      ring.rear = 0;
      await givenStopped();
      leader.process.isDead = true;
      ring = how === 'is unplugged' ? { front: 2 } : { front: 2, rear: 2 };
      world.start('safety_controller', how === 'is unplugged' ? {} : { 'rules.ring.per': '' });
      await world.run(30_000);
      await world.call('reset');
      const reply = await world.call('reset');
      await world.run(1500);
      expect(await moves(), `${JSON.stringify(reply)} ${reasons()}`).toBe(true);
    },
  );

  test.each([1000, 3000])(
    'Nav2 comes back after beats were lost both ways for %d ms',
    async (duration) => {
      world = createWorld();
      await driving(true);
      let isCut = true;
      world.bus.onDelivery = ({ topic }, _message, _info, deliver) =>
        (isCut && topic === REPLICAS_TOPIC) || deliver();
      await world.run(duration);
      isCut = false;
      await world.run(15_000);
      await world.drive();
    },
  );
});

describe('one event is one record', () => {
  test('a server that hangs with the leader is not taken for stopped by the standby', async () => {
    world = createWorld({ bonded: false });
    const leader = world.start();
    await world.until('ACTIVE');
    const standby = world.start('spare', { priority: -1 });
    await world.drive();
    await world.run(3000);
    world.nav2.servers[0].process.isFrozen = leader.process.isDead = true;
    await world.run(10_000);
    expect([world.isEscalated, standby.snapshot().stops[0].confirmed]).toEqual([true, null]);
  });

  test('an e-stop pressed just after the leader has died', async () => {
    world = createWorld();
    const { leader } = await driving(true);
    leader.process.isDead = true;
    await world.run(50);
    world.set('estop', 'bad');
    await world.run(10_000);
    expect(stops(), stops().join(' | ')).toHaveLength(1);
  });

  test('a leader killed while a hold of its rule stands', async () => {
    world = createWorld();
    const { leader } = await driving(true);
    await world.call('hold');
    leader.process.isDead = true;
    await world.run(15_000);
    expect(stops(), stops().join(' | ')).toHaveLength(1);
  });

  test('a bump in a freeze of the leader, which wakes after the reset', async () => {
    world = createWorld({ rules: { bumper: BUMPER } });
    const { publisher } = repeating('bumper');
    const { leader } = await driving(true);
    leader.process.isFrozen = true;
    await world.run(100);
    publisher.publish({ data: true });
    await world.run(4000);
    await world.call('reset');
    await world.run(2000);
    await world.drive();
    world.clock.wake(leader.process, false);
    await world.run(10_000);
    expect(stops(), stops().join(' | ')).toHaveLength(1);
  });

  test('a leader killed with two standbys', async () => {
    world = createWorld();
    const { leader } = await driving(true);
    world.start('third', { priority: -2 });
    await world.run(2000);
    leader.process.isDead = true;
    await world.run(10_000);
    expect(stops(), stops().join(' | ')).toHaveLength(1);
    await world.drive();
  });

  test('a leader that is back before stall_timeout', async () => {
    world = createWorld({ stall_timeout: 6 });
    const { leader } = await driving(true);
    leader.process.isDead = true;
    world.start();
    await world.run(15_000);
    expect(stops(), stops().join(' | ')).toHaveLength(1);
  });
});
