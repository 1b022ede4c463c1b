import { afterEach, expect, test } from 'vitest';
import { decodeString } from '../../src/ros/stdMessages.js';
import { encodeTwist } from '../../src/ros/twistCodec.js';
import { createDefaultLaunch } from '../virtual/defaultLaunch.js';

// While all is well a decision stands for a second. Nothing may be later for that, whenever it comes.

let world;
afterEach(() => world.close());

const range = (count, step) => Array.from({ length: count }, (_, index) => index * step);

async function standing(settings) {
  world?.close();
  const launch = await createDefaultLaunch(settings);
  world = launch.world;
  await world.run(4000);
  return launch;
}

async function driving(settings) {
  const parts = await standing(settings);
  await world.drive();
  await world.run(3000);
  return parts;
}

test('a controller_server that dies just after a goal has begun shuts the gate within half a second', async () => {
  const times = [];
  for (const phase of range(10, 100)) {
    await standing();
    await world.run(phase);
    await world.drive();
    await world.run(60);
    const since = world.clock.now;
    world.nav2.servers[0].kill({ staysListed: true });
    await world.run(3000, () => world.speed === 0);
    times.push(Math.round(world.clock.now - since));
  }
  expect(Math.max(...times)).toBeLessThan(510);
});

test.for([
  [95, 0],
  [150, 25],
])('25 freezes of the leader for %i ms make %i holds', async ([freeze, expected]) => {
  const { leader } = await driving();
  let zeros = 0;
  let holds = 0;
  world.bus.tap('cmd_vel_filtered', (_bytes, node) => void (node === 'standby' && zeros++));
  for (let count = 0; count < 25; count++) {
    // Each time 2 ms later in the tick.
    await world.run(3002 - freeze);
    leader.process.isFrozen = true;
    await world.run(freeze);
    world.clock.wake(leader.process, true);
    if (zeros > 0) holds++;
    zeros = 0;
  }
  expect(holds).toBe(expected);
});

test('a standby that takes over from a leader that exits cancels the top tier first', async () => {
  const { leader } = await driving();
  const cancels = {};
  world.bus.onCall = (service, node) => {
    if (node === 'standby' && service.endsWith('cancel_goal'))
      cancels[service.split('/_action')[0]] ??= world.clock.now;
  };
  world.clock.as(leader.process, () => void leader.shutDown('SIGINT'));
  await world.run(500);
  // The virtual navigator takes 30 ms to end its goal.
  expect(cancels.follow_path - cancels.navigate_to_pose).toBeGreaterThan(25);
});

test('a controller that does not enforce falls silent when one that does has started', async () => {
  const times = [];
  for (const phase of range(5, 200)) {
    await standing({ enforce: false, standby: false });
    await world.run(phase);
    world.start('enforcer', { enforce: true });
    const since = world.clock.now;
    let lastDriveAt = since;
    world.bus.tap('safety_controller/permission', (bytes, node) => {
      if (node !== 'enforcer' && decodeString(bytes) === 'drive') lastDriveAt = world.clock.now;
    });
    await world.run(3000);
    times.push(Math.round(lastDriveAt - since));
  }
  expect(Math.max(...times)).toBeLessThan(450);
});

test('an exit in motion that has no known goal is recorded as a stop', async () => {
  const stops = [];
  for (const phase of range(5, 200)) {
    const { leader } = await standing({ standby: false });
    await world.run(phase);
    const commands = world.robot.publisher('geometry_msgs/msg/Twist', 'cmd_vel');
    world.clock.schedule(0, () => commands.publish(encodeTwist([0.5, 0, 0, 0, 0, 0])), null, 50);
    await world.run(300);
    expect(world.speed).toBeGreaterThan(0);
    world.clock.as(leader.process, () => void leader.shutDown('SIGINT'));
    await world.run(2000);
    stops.push(leader.snapshot().stops.length);
  }
  expect(stops).toEqual([1, 1, 1, 1, 1]);
});

test('a leader does not make way for a better replica while commands move the robot', async () => {
  const zeros = [];
  for (const lead of range(8, 100)) {
    await standing({ standby: false });
    const commands = world.robot.publisher('geometry_msgs/msg/Twist', 'cmd_vel');
    world.start('better', { priority: 1 });
    await world.run(lead / 10);
    world.clock.schedule(0, () => commands.publish(encodeTwist([0.5, 0, 0, 0, 0, 0])), null, 50);
    await world.run(200, () => world.speed > 0);
    zeros.push(await world.run(3000, () => world.speed === 0));
  }
  expect(zeros).not.toContain(true);
});

test.for([20, 40, 100])(
  'a runaway with odometry every %i ms is seen within a tick and two samples',
  async (period) => {
    const times = [];
    for (const phase of range(10, 11)) {
      const rules = { runaway: { reaction: 'stop' } };
      const { signals } = await driving({ standby: false, odomPeriod: period, rules });
      await world.run(phase);
      const since = world.clock.now;
      signals.speed = () => 2;
      await world.run(3000, () => world.speed === 0);
      times.push(Math.round(world.clock.now - since));
    }
    expect(Math.max(...times)).toBeLessThanOrEqual(550 + 2 * period);
  },
);

test('a controller that does not enforce takes back its latched permission', async () => {
  await standing({ enforce: false, standby: false });
  world.start('enforcer', { enforce: true });
  await world.run(3000);
  await world.call('stop');
  await world.run(3000);
  const heard = [];
  const qos = { reliable: true, latched: true };
  world.robot.subscribe('std_msgs/msg/String', 'safety_controller/permission', qos, (bytes) =>
    heard.push(decodeString(bytes)),
  );
  await world.run(200);
  expect(heard).not.toContain('drive');
});

test('of three replicas the second takes over, after a zero within peer_timeout', async () => {
  const { leader } = await standing();
  world.start('third', { priority: -2 });
  await world.run(5000);
  await world.drive();
  expect(await world.run(10_000, () => world.speed === 0)).toBe(false);
  leader.process.isDead = true;
  expect(await world.run(152, () => world.speed === 0)).toBe(true);
  await world.run(5000);
  expect(world.bus.serving('safety_controller/reset')).toEqual(['standby']);
  await world.drive();
});
