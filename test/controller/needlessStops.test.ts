import { afterEach, describe, expect, test } from 'vitest';
import { useRosTime } from '../virtual/rosTime.js';
import { createWorld } from '../virtual/world.js';

const BUTTON = { topic: 'button', fault_when: 'msg.data', timeout: 0.5, latch: true };

let world;
afterEach(() => world.close());

const stops = () => world.bus.logs.map(({ text }) => text).filter((text) => /^Stop \d/.test(text));

function repeating(topic, period = 100) {
  const signal = { data: false, isSilent: false };
  const publisher = world.robot.publisher('std_msgs/msg/Bool', topic);
  world.clock.schedule(
    1,
    () => signal.isSilent || publisher.publish({ data: signal.data }),
    null,
    period,
  );
  return signal;
}

async function driving(withStandby) {
  const replicas = [
    world.start(),
    ...(withStandby ? [world.start('spare', { priority: -1 })] : []),
  ];
  const tallies = [];
  for (const { tallies$ } of replicas) tallies$.subscribe((tally) => tallies.push(tally));
  await world.drive();
  await world.run(1500);
  const counted = () =>
    tallies
      .filter(({ count, reaction }) => count > 0 && reaction === 'stop')
      .map(({ code }) => code);
  return { leader: replicas[0], standby: replicas[1], counted };
}

async function freeze({ process }, duration, timersFirst = true) {
  process.isFrozen = true;
  await world.run(duration);
  world.clock.wake(process, timersFirst);
}

describe('a freeze', () => {
  test('of the standby latches nothing', async () => {
    world = createWorld({ rules: { button: BUTTON } });
    repeating('button');
    const { leader, standby } = await driving(true);
    await freeze(standby, 600);
    await world.run(3000);
    expect([world.permission, stops()]).toEqual(['drive', []]);
    leader.process.isDead = true;
    await world.until('INACTIVE');
    await world.drive();
  });

  test('under stall_timeout keeps the goal, though it outlasts an age limit', async () => {
    world = createWorld({ rules: { button: { ...BUTTON, timeout: 0.2 } } });
    repeating('button');
    const { leader } = await driving(true);
    const { goal } = world.nav2;
    await freeze(leader, 400);
    await world.run(2000);
    expect([world.nav2.goal, world.permission, stops()]).toEqual([goal, 'drive', []]);
  });

  test('does not excuse an input that has really died in it', async () => {
    world = createWorld({ rules: { button: { ...BUTTON, timeout: 0.2 } } });
    const button = repeating('button');
    const { leader } = await driving(false);
    button.isSilent = true;
    await freeze(leader, 400);
    await world.run(5);
    expect(await world.run(1000, () => world.speed !== 0)).toBe(false);
    expect(world.reasons()).toMatch(/latched: button is stale/);
  });

  describe.each([true, false])('of the leader (timers first: %s)', (timersFirst) => {
    test.each([
      [600, false, 'controller:interruption'],
      [3000, false, 'controller:interruption'],
      ...[490, 520, 820, 860, 900, 1500, 5000].map((duration) => [
        duration,
        true,
        'replica:interruption',
      ]),
    ])(
      'for %d ms (standby: %s) is one stop, for %s, and Nav2 comes back',
      async (duration, withStandby, code) => {
        world = createWorld({ rules: { button: BUTTON } });
        repeating('button');
        const { leader, counted } = await driving(withStandby);
        await freeze(leader, duration + 10, timersFirst);
        await world.run(10_000);
        expect([counted(), stops().length]).toEqual([[code], 1]);
        expect(stops()[0]).not.toMatch(/button|never been heard/);
        await world.drive();
      },
    );
  });

  test('of the whole computer is one stop', async () => {
    world = createWorld();
    const { leader, standby, counted } = await driving(true);
    standby.process.isFrozen = true;
    await freeze(leader, 2000);
    world.clock.wake(standby.process, true);
    await world.run(10_000);
    expect([counted(), world.state]).toEqual([['controller:interruption'], 'ACTIVE']);
  });
});

test('a silent report does not hold up the start', async () => {
  world = createWorld({
    rules: { fan: { topic: 'fan', fault_when: 'msg.data', timeout: 50, reaction: 'report' } },
  });
  world.start();
  await world.until('ACTIVE', 3000);
  expect(world.controllers[0].snapshot().cautions[0].text).toMatch(/^fan has never been heard/);
});

describe.each([0.1, 0.5])('a simulator whose sensor has a latching rule of %d s', (timeout) => {
  async function simulated() {
    world = createWorld({ use_sim_time: true, rules: { button: { ...BUTTON, timeout } } });
    const simulator = { time: 1000, isPaused: false };
    useRosTime(world, () => simulator.time);
    world.clock.schedule(0, () => simulator.isPaused || (simulator.time += 10), null, 10);
    const sensor = repeating('button', 30);
    await driving(false);
    return { simulator, sensor, goal: world.nav2.goal };
  }

  test('is held while it is paused, and goes on', async () => {
    const { simulator, sensor, goal } = await simulated();
    simulator.isPaused = sensor.isSilent = true;
    await world.run(20_000);
    expect([world.permission, world.reasons()]).toEqual([
      'hold',
      expect.stringMatching(/^the simulator is paused[^;]*$/),
    ]);
    simulator.isPaused = sensor.isSilent = false;
    await world.run(2000);
    expect([world.permission, world.nav2.goal, stops()]).toEqual(['drive', goal, []]);
  });

  test('is stopped if the sensor does not come back with the clock', async () => {
    const { simulator, sensor } = await simulated();
    simulator.isPaused = sensor.isSilent = true;
    await world.run(2000);
    simulator.isPaused = false;
    expect(await world.run(1000, () => world.speed !== 0)).toBe(false);
    expect(world.reasons()).toMatch(/button is stale/);
  });
});

test('a latch on the mode lets a person drive', async () => {
  world = createWorld({ latch_on: ['autonomous_mode'], manual_cmd_vel_topic: 'teleop' });
  await driving(true);
  world.set('autonomous_mode', 'bad');
  await world.until('INACTIVE');
  world.driveByHand();
  await world.run(10);
  expect([world.speed, world.reasons()]).toEqual([-0.3, expect.stringContaining('latched')]);
});

test("a standby hears a rule on ~/pause under the controller's name", async () => {
  world = createWorld({ rules: { pause: { topic: '~/pause', fault_when: 'msg.data' } } });
  const pause = repeating('safety_controller/pause');
  const { leader } = await driving(true);
  leader.process.isDead = true;
  await world.until('INACTIVE');
  await world.drive();
  pause.data = true;
  await world.run(200);
  expect(world.reasons(1)).toMatch(/^pause is true/);
});

test('a standby asks Nav2 nothing, and hears only the beat and what could not be had again', async () => {
  world = createWorld();
  const { standby } = await driving(true);
  await world.run(3000);
  const heard = new Set();
  const asked = [];
  world.bus.onDelivery = ({ topic, process }, _message, _info, deliver) => {
    if (process === standby.process) heard.add(topic);
    deliver();
  };
  world.bus.onCall = (service, caller) => caller === 'spare' && asked.push(service);
  await world.run(10_000);
  expect([[...heard].sort(), asked]).toEqual([['estop', 'safety_controller/replicas'], []]);
});

describe('the record', () => {
  test.each(['PAUSE', 'RESET'])("names Nav2's operator for their %s", async (command) => {
    world = createWorld();
    const { counted } = await driving(true);
    world.nav2.transitionMs = 400;
    void world.nav2.manage(command);
    await world.run(10_000);
    expect([counted(), stops()]).toEqual([
      ['nav2:operator'],
      [expect.stringMatching(/^Stop 1: Nav2's operator put it down/)],
    ]);
  });

  test('names a server that has died before the heartbeat that falls for it', async () => {
    world = createWorld();
    const { counted } = await driving(false);
    world.nav2.servers[0].kill({ staysListed: true });
    await world.run(2000);
    world.set('warning/heartbeat', 'bad');
    await world.run(10_000);
    expect([counted(), stops()]).toEqual([
      ['nav2:overdue'],
      [
        expect.stringMatching(
          /^Stop 1: \/controller_server .*; warning_heartbeat is false\. zero 0\./,
        ),
      ],
    ]);
  });

  test.each([
    [false, []],
    [true, ['controller:exit']],
  ])('has a clean exit only if it ends a goal (%s), and only once', async (hasGoal, codes) => {
    world = createWorld();
    const { leader, counted } = await driving(true);
    if (!hasGoal)
      void world.robot.client('', 'navigate_to_pose/_action/cancel_goal').call({}, 1000);
    await world.run(1000);
    void world.clock.as(leader.process, () => leader.shutDown('the controller got SIGTERM'));
    await world.run(10_000);
    expect([counted(), world.state]).toEqual([codes, 'ACTIVE']);
  });

  test('does not call a stop confirmed because a hung server has left the graph', async () => {
    world = createWorld({ bonded: false });
    const { leader } = await driving(false);
    const [server] = world.nav2.servers;
    server.process.isFrozen = true;
    expect(await world.run(12_000, () => world.isEscalated)).toBe(true);
    server.kill();
    await world.run(10_000);
    expect([world.isEscalated, leader.snapshot().stops[0].confirmed, world.reasons()]).toEqual([
      true,
      null,
      expect.stringContaining('left the graph without having been seen to stop'),
    ]);
    await world.call('reset');
    expect(world.isEscalated).toBe(false);
  });
});

test('commands that cease in motion get a line in the log and in the status', async () => {
  world = createWorld();
  const { leader } = await driving(false);
  world.nav2.goal.driving.isCancelled = true;
  await world.run(700);
  const line = /commands ceased in motion.*cmd_vel_timeout/;
  expect(leader.snapshot().cautions.map(({ text }) => text)).toEqual([expect.stringMatching(line)]);
  expect(
    world.bus.logs.filter(({ level, text }) => level === 'warn' && line.test(text)),
  ).toHaveLength(1);
});
