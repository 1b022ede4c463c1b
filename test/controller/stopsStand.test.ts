import { afterEach, describe, expect, test } from 'vitest';
import { REPLICAS_TOPIC } from '../../src/replicas/beat.js';
import { LATCHED, RELIABLE } from '../../src/ros/rosNode.js';
import { encodeString, STRING } from '../../src/ros/stdMessages.js';
import { MIDDLEWARES } from '../virtual/profiles.js';
import { createWorld, flatRules, SCANNER } from '../virtual/world.js';

const BUMPER = { topic: 'bumper', fault_when: 'msg.data', timeout: 0.5, latch: true };
const EVENTS = { topic: 'button', fault_when: 'msg.data', if_silent: 'ok', timeout: 0 };

let world;
afterEach(() => world.close());

const boolOn = (topic, qos = RELIABLE) => world.robot.publisher('std_msgs/msg/Bool', topic, qos);
const logged = (pattern) =>
  world.bus.logs.map(({ text }) => text).filter((text) => pattern.test(text));
const reasons = () => world.controllers.map((_, index) => world.reasons(index)).at(-1);

function repeating(topic, period = 10) {
  const signal = { publisher: boolOn(topic), data: false };
  world.clock.schedule(1, () => signal.publisher.publish({ data: signal.data }), null, period);
  return signal;
}

async function driving({ withStandby = false, standbyOptions = undefined } = {}) {
  const leader = world.start();
  const standby = withStandby && world.start('spare', { priority: -1 }, standbyOptions);
  await world.drive();
  await world.run(1500);
  return { leader, standby };
}

async function frozenFor(duration, { process }, meanwhile = async () => {}) {
  const until = world.clock.now + duration;
  process.isFrozen = true;
  await meanwhile();
  await world.run(until - world.clock.now);
  world.clock.wake(process, true);
}

/** Sends a request, and waits for no reply. */
function send(name) {
  const request = {};
  world.robot
    .client('', `safety_controller/${name}`)
    .call({}, 20_000)
    .then(
      (reply) => Object.assign(request, reply),
      () => {},
    );
  return request;
}

/** For a good while it is offered a goal again and again, and never moves. */
async function expectToStay() {
  await world.run(200);
  for (let tries = 0; tries < 16; tries++) {
    world.nav2.sendGoal();
    expect(await world.run(500, () => world.speed !== 0)).toBe(false);
  }
}

describe('a request', () => {
  test('is served by the leader alone', async () => {
    world = createWorld();
    await driving({ withStandby: true });
    for (const name of ['stop', 'reset', 'hold', 'resume'])
      expect(world.bus.serving(`safety_controller/${name}`)).toEqual(['safety_controller']);
  });

  test.each([
    ['resume', 'hold'],
    ['reset', 'stop'],
  ])(
    '%s does not end a later %s, however late the standby hears of them',
    async (release, name) => {
      world = createWorld();
      const { leader, standby } = await driving({
        withStandby: true,
        standbyOptions: { hasOwnDisk: true },
      });
      await frozenFor(300, standby, async () => {
        for (const each of [name, release, name])
          expect((await world.call(each)).success).toBe(true);
      });
      await expectToStay();
      leader.process.isDead = true;
      await expectToStay();
    },
  );

  test('reset does not end a later bump, however late the standby hears of them', async () => {
    world = createWorld({ rules: { bumper: BUMPER } });
    const { publisher } = repeating('bumper');
    const { standby } = await driving({ withStandby: true });
    await frozenFor(300, standby, async () => {
      await world.call('reset');
      publisher.publish({ data: true });
    });
    await expectToStay();
  });

  test('that waited in a freeze does not end a stop or a bump that waited beside it', async () => {
    world = createWorld({ rules: { bumper: BUMPER } });
    const { publisher } = repeating('bumper');
    const { leader } = await driving();
    let requests;
    await frozenFor(300, leader, async () => (requests = [send('hold'), send('resume')]));
    await frozenFor(300, await world.run(500).then(() => leader), async () => {
      publisher.publish({ data: true });
      publisher.publish({ data: false });
      requests.push(send('reset'));
    });
    await world.run(500);
    expect(requests.map(({ success }) => success)).toEqual([true, false, false]);
    expect(reasons()).toMatch(/latched: bumper is true.*paused/);
  });

  test.each(['stop', 'hold'])(
    '%s that only a frozen leader has is passed on to its successor',
    async (name) => {
      world = createWorld();
      const { leader } = await driving({ withStandby: true, standbyOptions: { hasOwnDisk: true } });
      let request;
      await frozenFor(5000, leader, async () => {
        request = send(name);
        await world.until('INACTIVE');
        await world.drive();
      });
      await expectToStay();
      expect(request.success).toBe(true);
    },
  );

  test('that its successor has served and ended is forgotten by a leader that wakes', async () => {
    world = createWorld({ rules: { bumper: BUMPER } });
    const { publisher } = repeating('bumper');
    const { leader } = await driving({ withStandby: true });
    await frozenFor(6000, leader, async () => {
      await world.until('INACTIVE');
      publisher.publish({ data: true });
      await world.run(50);
      for (const name of ['stop', 'hold', 'reset', 'resume']) await world.call(name);
      await world.drive();
    });
    await world.run(3000);
    expect([world.speed > 0, logged(/^Stop \d/).length]).toEqual([true, 1]);
  });

  test('stop is reset though a latched slow is still true, which stays', async () => {
    const near = { ...BUMPER, reaction: 'slow', max_linear_speed: 0.2 };
    world = createWorld({ rules: { near } });
    const signal = repeating('bumper');
    await driving();
    signal.data = true;
    await world.call('stop');
    await world.run(100);
    expect(await world.call('reset')).toEqual({
      success: true,
      message: expect.stringContaining('one latch stays'),
    });
    signal.data = false;
    await world.drive();
    await world.run(3000);
    expect(world.speed).toBeCloseTo(0.2);
  });

  test.each([
    ['stop', { enforce: false }, false, /enforce is false, so Nav2 drives on/],
    ['hold', { enforce: false }, false, /enforce is false, so Nav2 drives on/],
    ['hold', { enable_cmd_vel_filter: false }, false, /^Not held.*no zero is sent/],
    ['stop', { enable_cmd_vel_filter: false }, true, /^Cancelling.*no zero is sent/],
  ])('%s under %j says what really happens', async (name, options, success, message) => {
    world = createWorld(options);
    world.start();
    await world.until('ACTIVE');
    expect(await world.call(name)).toEqual({ success, message: expect.stringMatching(message) });
  });
});

describe.each(MIDDLEWARES)('on %s a fault', (middleware) => {
  test.each([300, 3000])(
    'of three samples at 100 Hz latches, though the leader is frozen for %d ms',
    async (freeze) => {
      world = createWorld({ middleware, rules: { bumper: BUMPER } });
      const signal = repeating('bumper');
      const { leader } = await driving();
      await frozenFor(freeze, leader, async () => {
        signal.data = true;
        await world.run(30);
        signal.data = false;
      });
      await expectToStay();
      expect(reasons()).toMatch(/latched: bumper is true/);
    },
  );

  test('latches that comes between the death of the leader and the takeover', async () => {
    world = createWorld({ middleware, rules: { bumper: BUMPER } });
    const { publisher } = repeating('bumper');
    const { leader } = await driving({ withStandby: true });
    leader.process.isDead = true;
    await world.run(100);
    publisher.publish({ data: true });
    await expectToStay();
  });

  test('latches that is lost, and sent again after later messages', async () => {
    world = createWorld({ middleware, rules: { bumper: BUMPER } });
    const { publisher } = repeating('bumper');
    await driving();
    publisher.publish({ data: true }, 100);
    await expectToStay();
  });

  test('that a tool has told of stands until a later false, not an older one', async () => {
    world = createWorld({ middleware, rules: { button: EVENTS } });
    const panel = boolOn('button', LATCHED);
    panel.publish({ data: false });
    const { leader } = await driving();
    const tool = boolOn('button');
    tool.publish({ data: true });
    await world.run(300);
    tool.close();
    await expectToStay();
    leader.process.isDead = true;
    world.start();
    await expectToStay();
    panel.publish({ data: false });
    await world.drive();
  });

  test.each(['a restart', 'a takeover by a standby that came later'])(
    'on a volatile topic outlives %s',
    async (how) => {
      world = createWorld({ middleware, rules: { button: EVENTS } });
      const button = boolOn('button');
      const { leader } = await driving();
      button.publish({ data: true });
      await world.run(100);
      leader.process.isDead = how === 'a restart';
      world.start('spare', { priority: -1 }, { hasOwnDisk: how !== 'a restart' });
      await world.run(2000);
      leader.process.isDead = true;
      await expectToStay();
      expect(reasons()).toMatch(/^button is true/);
      button.publish({ data: false });
      await world.drive();
    },
  );

  test.each([
    [[true, false], 'ACTIVE'],
    [[false, true], 'INACTIVE'],
  ])('in the history %j leaves a latching rule %s', async (history, state) => {
    world = createWorld({ middleware, rules: { button: { ...EVENTS, latch: true } } });
    const panel = boolOn('button', { ...LATCHED, depth: 10 });
    for (const data of history) panel.publish({ data });
    await world.run(5000);
    world.start();
    await world.run(2000);
    world.start('spare', { priority: -1 });
    await world.run(2000);
    panel.publish({ data: false });
    await world.run(3000);
    expect(world.state).toBe(state);
  });
});

test('a short press latches though its clock is behind, so that it looks like history', async () => {
  world = createWorld({ rules: { button: { ...EVENTS, latch: true } } });
  const panel = boolOn('button', { ...LATCHED, depth: 10 });
  await driving();
  world.clock.wallOffset -= 3_600_000;
  for (const data of [true, false]) panel.publish({ data });
  world.clock.wallOffset += 3_600_000;
  await expectToStay();
});

test('a source that has died is still missed after a takeover, until two resets give it up', async () => {
  const ring = { topic: 'ring', per: 'msg.id', fault_when: 'msg.distance < 1', reaction: 'hold' };
  world = createWorld({ rules: { ring } });
  const publisher = world.robot.publisher(SCANNER, 'ring');
  let ids = ['front', 'rear'];
  world.clock.schedule(
    1,
    () => ids.forEach((id) => publisher.publish({ id, distance: 2 })),
    null,
    100,
  );
  const { leader } = await driving({ withStandby: true });
  ids = ['front'];
  await world.run(2000);
  leader.process.isDead = true;
  await world.run(4000);
  expect([world.permission, reasons()]).toEqual([
    'hold',
    expect.stringMatching(/^ring \("rear"\) is stale/),
  ]);
  for (const words of ['call again', 'no rule waits for rear'])
    expect((await world.call('reset')).message).toContain(words);
  await world.run(1100);
  await world.drive();
});

describe('a standby that cannot judge as its leader did', () => {
  test('keeps the robot stopped and says why, until that leader is back', async () => {
    world = createWorld();
    const button = repeating('button', 100);
    const rules = flatRules({ button: { topic: 'button', fault_when: 'msg.data' } });
    const leader = world.start('safety_controller', rules);
    world.start('spare', { priority: -1 });
    await world.drive();
    button.data = true;
    await world.run(200);
    leader.process.isDead = true;
    await expectToStay();
    expect(reasons()).toMatch(/spare has other rules than \/safety_controller/);
    expect((await world.call('reset')).success).toBe(false);
    button.data = false;
    world.start('safety_controller', rules);
    await world.drive();
  });

  test('for being of an earlier release stops the robot, and its latch stands', async () => {
    world = createWorld();
    await driving();
    const held = [{ id: 'old', source: 'stop', text: 'safety_controller/stop was called' }];
    const beat = {
      instance: 'a',
      node: '/old',
      priority: -1,
      role: 'standby',
      gate: 'closed',
      vetoes: [],
    };
    const bytes = encodeString(JSON.stringify({ ...beat, latches: { held, cleared: [] } }));
    world.robot.publisher(STRING, REPLICAS_TOPIC).publish(bytes);
    await world.run(100);
    expect(reasons()).toMatch(/\/old is of an earlier release/);
    await expectToStay();
  });
});

test.each([-1, 1])(
  'a controller that does not enforce, of priority %d, has no effect on one that does',
  async (priority) => {
    world = createWorld();
    repeating('trial').data = true;
    const rules = flatRules({ trial: { topic: 'trial', fault_when: 'msg.data', latch: true } });
    const watcher = world.start('watcher', { priority, enforce: false, ...rules });
    await world.run(2000);
    world.start();
    await world.run(1000);
    const speakers = new Set();
    for (const topic of ['state', 'permission', 'safe_to_navigate', 'status', 'replicas'])
      world.bus.tap(`safety_controller/${topic}`, (_message, sender) => speakers.add(sender));
    await world.drive();
    await world.run(3000);
    expect([
      [...speakers],
      world.bus.serving('safety_controller/stop'),
      world.disk.latches.held,
    ]).toEqual([['safety_controller'], ['safety_controller'], []]);
    expect(watcher.snapshot().reasons[0].text).toBe('trial is true');
    world.set('estop', 'bad');
    await world.run(100);
    expect([world.speed, world.nav2.goal]).toEqual([0, undefined]);
  },
);

describe('with a disk that cannot be written', () => {
  async function started(options) {
    world = createWorld(options);
    world.disk.unwritable = 'it is read-only';
    world.start();
    await world.run(4000);
    expect(logged(/cannot be kept across a restart: it is read-only/)).toHaveLength(1);
  }

  test('it says so, and drives if no rule relies on it', async () => {
    await started({});
    await world.drive();
    expect((await world.call('stop')).message).toContain('may not outlive a restart');
  });

  test.each([{ latch_on: ['estop'] }, { rules: { button: EVENTS } }])(
    '%j needs a reset at each start',
    async (options) => {
      await started(options);
      expect(reasons()).toMatch(
        /^latched: a latch or a fault from before this start would be lost/,
      );
      await world.call('reset');
      await world.drive();
    },
  );
});
