import { afterEach, describe, expect, test } from 'vitest';
import { REPLICAS_TOPIC } from '../../src/replicas/beat.js';
import { encodeString, STRING } from '../../src/ros/stdMessages.js';
import { createWorld } from '../virtual/world.js';

let world;
afterEach(() => world.close());

async function driving(options = {}) {
  world = createWorld(options);
  const controller = world.start();
  await world.drive();
  return controller;
}
const logged = (pattern) =>
  world.bus.logs.map(({ text }) => text).filter((text) => pattern.test(text));
const serverStates = () => world.nav2.servers.map(({ state }) => state);

describe('a standby', () => {
  async function pair(options) {
    const leader = await driving(options);
    const standby = world.start('spare', { priority: -1 });
    await world.run(7000);
    return { leader, standby };
  }

  test('starts, freezes and leaves without the robot noticing', async () => {
    const { standby } = await pair();
    const before = world.states.length;
    standby.process.isFrozen = true;
    await world.run(3000);
    world.clock.wake(standby.process, true);
    await world.run(1000);
    void world.clock.as(standby.process, () => standby.shutDown('asked'));
    await world.run(1000);
    expect([world.states.length, world.state, world.speed > 0]).toEqual([before, 'ACTIVE', true]);
    expect(logged(/^Stop/)).toEqual([]);
  });

  test('beats less while it has no objection, and is still missed within half a second', async () => {
    const { leader, standby } = await pair({ stall_timeout: 60 });
    const beats = { safety_controller: 0, spare: 0 };
    world.bus.tap(REPLICAS_TOPIC, (_bytes, sender) => beats[sender]++);
    const listed = () => leader.snapshot().replicas.length;
    expect(await world.run(3000, () => listed() < 2)).toBe(false);
    expect(beats.spare).toBeLessThan(beats.safety_controller / 2);
    standby.process.isDead = true;
    expect(await world.run(505, () => listed() === 1)).toBe(true);
  });

  test.each(['isDead', 'isFrozen'])(
    'sends zero within peer_timeout when the leader %s, and after stall_timeout takes over by a full stop',
    async (how) => {
      const { leader } = await pair();
      leader.process[how] = true;
      await world.run(152);
      expect([world.speed, world.state, world.nav2.goal !== undefined]).toEqual([
        0,
        'ACTIVE',
        true,
      ]);
      await world.run(350);
      expect([world.speed, world.state]).toEqual([0, 'DEACTIVATING']);
      await world.until('INACTIVE');
      expect([world.nav2.goal, ...serverStates()]).toEqual([
        undefined,
        'inactive',
        'inactive',
        'inactive',
      ]);
      await world.drive();
    },
  );

  test('does not leave its escalate standing when it hands back', async () => {
    const { leader } = await pair();
    world.nav2.ignoresCancel = true;
    leader.process.isFrozen = true;
    expect(await world.run(6000, () => world.isEscalated)).toBe(true);
    world.nav2.ignoresCancel = false;
    world.clock.wake(leader.process, true);
    await world.drive();
    expect(world.isEscalated).toBe(false);
  });

  test.each([
    [130, true],
    [200, true],
    [200, false],
    [450, true],
  ])(
    'lets a leader that froze for %d ms go on with its goal (timers first: %s)',
    async (length, timersFirst) => {
      const { leader } = await pair();
      const { goal } = world.nav2;
      leader.process.isFrozen = true;
      await world.run(length);
      const wasZeroed = world.speed === 0;
      world.clock.wake(leader.process, timersFirst);
      await world.run(400);
      const soonAfter = world.speed;
      await world.run(2000);
      expect([world.nav2.goal, world.permission, world.speed > 0.5, logged(/^Stop/)]).toEqual([
        goal,
        'drive',
        true,
        [],
      ]);
      if (length > 150) expect(wasZeroed).toBe(true);
      if (wasZeroed) expect(soonAfter).toBeLessThan(0.2);
    },
  );

  test('leaves a fault that comes while the leader pauses to that leader', async () => {
    const { leader } = await pair();
    leader.process.isFrozen = true;
    world.set('estop', 'bad');
    await world.run(200);
    expect([world.speed, world.state]).toEqual([0, 'ACTIVE']);
    world.clock.wake(leader.process, true);
    await world.run(100);
    expect([world.nav2.goal, logged(/^Stop/).length]).toEqual([undefined, 0]);
    await world.until('INACTIVE');
    expect(logged(/^Stop/)).toEqual([
      expect.stringMatching(/estop is true.* zero 199.5 ms \(OVER/),
    ]);
  });

  test('vetoes nothing by a rule that only it has, and the leader says that the tables differ', async () => {
    await driving();
    const button = world.robot.publisher('std_msgs/msg/Bool', 'button');
    world.start('spare', { priority: -1, estop_topics: ['button'] });
    await world.run(2000);
    button.publish({ data: true });
    await world.run(2000);
    expect([world.permission, world.speed > 0]).toEqual(['drive', true]);
    expect(logged(/^\/spare has other rules/)).toHaveLength(1);
  });

  test('of higher priority waits until the robot is idle, and then leads with no stop', async () => {
    await driving();
    const newcomer = world.start('spare', { priority: 1 });
    await world.run(20_000);
    expect([world.speed > 0, newcomer.snapshot().state]).toEqual([true, 'STARTING']);
    void world.robot.client('', 'navigate_to_pose/_action/cancel_goal').call({}, 1000);
    await world.run(4000);
    expect(world.controllers.map((each) => each.snapshot().state)).toEqual(['STARTING', 'ACTIVE']);
    expect([logged(/^Stop/), world.states.includes('DEACTIVATING')]).toEqual([[], false]);
    await world.drive();
  });

  test('that took over makes way for the respawned leader, with one stop in all', async () => {
    const { leader } = await pair();
    leader.process.isDead = true;
    await world.run(1000);
    const respawned = world.start();
    await world.run(12_000);
    expect([respawned.snapshot().state, logged(/^Stop/).length]).toEqual(['ACTIVE', 1]);
    expect(world.states.filter((state) => state === 'DEACTIVATING')).toHaveLength(1);
  });

  test('takes over a live parameter change, as does a replica that starts later', async () => {
    const { leader, standby } = await pair();
    leader.parameters.heartbeat_timeout = 1.2;
    world.clock.as(leader.process, leader.onParameterChange);
    const late = world.start('third', { priority: -2 });
    await world.run(500);
    expect([standby, late].map(({ parameters }) => parameters.heartbeat_timeout)).toEqual([
      1.2, 1.2,
    ]);
    expect(logged(/other rules/)).toEqual([]);
  });

  test("keeps an operator's hold through a failover", async () => {
    const { leader } = await pair();
    await world.call('hold');
    await world.run(100);
    leader.process.isDead = true;
    await world.until('INACTIVE');
    await world.until('ACTIVE');
    expect([world.permission, world.reasons(1)]).toEqual([
      'hold',
      'paused: safety_controller/hold was called',
    ]);
  });

  test('hands back by a full stop after a partition, even if the leader never heard it lead', async () => {
    const { leader, standby } = await pair();
    const deaf = new Set([leader.process, standby.process]);
    world.bus.onDelivery = ({ topic, process }, _message, _info, deliver) =>
      (topic.endsWith('replicas') && deaf.has(process)) || deliver();
    await world.run(10_000);
    await world.drive();
    expect([leader, standby].map((each) => each.snapshot().state)).toEqual(['ACTIVE', 'ACTIVE']);
    deaf.delete(standby.process);
    await world.run(30);
    deaf.clear();
    await world.run(100);
    expect([world.speed, world.nav2.goal]).toEqual([0, undefined]);
    await world.drive();
    expect(logged(/^Stop.*spare has been leading too/)).toHaveLength(1);
  });

  test('cancels the goal as it hands back to a leader that cannot reach Nav2 yet', async () => {
    const standby = await driving({ priority: -1 });
    const beat = {
      instance: 'far',
      node: '/far',
      priority: 0,
      role: 'leading',
      gate: 'closed',
      vetoes: [],
      latches: { held: [], cleared: [] },
    };
    world.robot.publisher(STRING, REPLICAS_TOPIC).publish(encodeString(JSON.stringify(beat)));
    await world.run(100);
    expect([standby.snapshot().state, world.speed, world.nav2.goal]).toEqual([
      'STARTING',
      0,
      undefined,
    ]);
  });

  test('goes on with its own goal when the leader wakes, and makes way once idle', async () => {
    const { leader, standby } = await pair();
    leader.process.isFrozen = true;
    await world.until('INACTIVE');
    await world.drive();
    const { goal } = world.nav2;
    world.clock.wake(leader.process, false);
    await world.run(3000);
    expect([world.speed > 0, world.nav2.goal, standby.snapshot().state]).toEqual([
      true,
      goal,
      'ACTIVE',
    ]);
    void world.robot.client('', 'navigate_to_pose/_action/cancel_goal').call({}, 1000);
    await world.run(4000);
    expect([leader.snapshot().state, logged(/^Stop/).length]).toEqual(['ACTIVE', 1]);
  });
});
