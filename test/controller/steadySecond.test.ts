import { afterEach, describe, expect, test, vi } from 'vitest';
import { verdictOn } from '../../src/interlock/verdict.js';
import { createDefaultLaunch } from '../virtual/defaultLaunch.js';

// Each decision comes to one verdict.
vi.mock('../../src/interlock/verdict.js', { spy: true });

const SECONDS = 30;
/** Callbacks that are closer together share a wake-up. */
const AWAKE_MS = 2;

let world;
afterEach(() => world.close());

async function driving(settings) {
  const launch = await createDefaultLaunch(settings);
  world = launch.world;
  await world.drive();
  await world.run(5000);
  return launch;
}

/** What each replica does in a second, on average. */
async function countOverTime(replicas) {
  const counts = {};
  const count = (key) => (counts[key] = (counts[key] ?? 0) + 1);
  const ranAt = new Map();
  world.clock.afterEach = (process) => {
    const name = Object.keys(replicas).find((key) => replicas[key].process === process);
    if (name && world.clock.now - (ranAt.get(name) ?? 0) > AWAKE_MS) count(`${name} wakes`);
    ranAt.set(name, world.clock.now);
  };
  const nameOf = (node) => (node === 'standby' ? node : 'leader');
  world.bus.onCall = (service, node) => count(`${nameOf(node)} calls ${service}`);
  world.bus.onPublish = (topic, node) =>
    ['robot', 'navigator'].includes(node) || count(`${nameOf(node)} publishes ${topic}`);
  verdictOn.mockClear();
  await world.run(SECONDS * 1000);
  counts.decisions = verdictOn.mock.calls.length;
  return Object.fromEntries(
    Object.entries(counts).map(([key, sum]) => [key, Math.round(sum / SECONDS)]),
  );
}

test('a steady second has these wake-ups, messages and calls, and no others', async () => {
  const { leader, standby } = await driving();
  expect(await countOverTime({ leader, standby })).toEqual({
    // For each command, and for the monitor's topics together.
    'leader wakes': 30,
    'leader publishes cmd_vel_filtered': 20,
    'leader publishes safety_controller/permission': 20,
    'leader publishes safety_controller/replicas': 20,
    'leader publishes safety_controller/status': 1,
    'leader publishes /diagnostics': 1,
    'leader calls /controller_server/get_state': 10,
    'leader calls /planner_server/get_state': 2,
    'leader calls /bt_navigator/get_state': 2,
    'standby wakes': 20,
    'standby publishes safety_controller/replicas': 7,
    decisions: 1,
  });
  expect(world.permission).toBe('drive');
});

test('a replica on another host, where packets can be lost, gets twice the beats', async () => {
  const { leader, standby } = await driving({ standby: { hasOwnDisk: true } });
  const counts = await countOverTime({ leader, standby });
  expect(counts['leader publishes safety_controller/replicas']).toBe(40);
});

test.for([33, 46, 53, 60, 100])(
  'with a command every %i ms the permission is repeated at 20 Hz, and evenly',
  async (commandPeriod) => {
    await driving({ nav2: { commandPeriod } });
    const times = [];
    world.bus.tap('safety_controller/permission', () => times.push(world.clock.now));
    await world.run(10_000);
    const gaps = times.slice(1).map((time, index) => time - times[index]);
    expect(1000 / (gaps.reduce((sum, gap) => sum + gap) / gaps.length)).toBeGreaterThan(19.8);
    expect(Math.max(...gaps)).toBeLessThanOrEqual(55);
  },
);

// The phases cover a whole second, since that is how long a steady decision stands.
describe.for([0, 130, 410, 777, 990])('after %i ms more of a steady robot', (phase) => {
  async function timeToZero(cause) {
    const parts = await driving({ rules: { runaway: { reaction: 'stop' } } });
    await world.run(phase);
    const since = cause(parts) ?? world.clock.now;
    await world.run(3000, () => world.speed === 0);
    return world.clock.now - since;
  }

  test('a silent input shuts the gate at its age limit', async () => {
    const took = await timeToZero(({ signals }) => {
      signals.robot_state.isCancelled = true;
      return signals.robot_state.at - 100;
    });
    expect(took).toBeGreaterThanOrEqual(1500);
    expect(took).toBeLessThan(1503);
  });

  test('a runaway is seen within a tick of its half second', async () => {
    const took = await timeToZero(({ signals }) => void (signals.speed = () => 2));
    expect(took).toBeGreaterThanOrEqual(500);
    expect(took).toBeLessThanOrEqual(600);
  });

  test('a dead leader gets a zero within peer_timeout', async () => {
    expect(await timeToZero(({ leader }) => void (leader.process.isDead = true))).toBeLessThan(152);
  });

  test('a dead controller_server shuts the gate within half a second', async () => {
    const kill = () => world.nav2.servers[0].kill({ staysListed: true });
    expect(await timeToZero(kill)).toBeLessThan(503);
  });

  test('commands that cease get a zero after cmd_vel_timeout', async () => {
    const took = await timeToZero(() => {
      world.nav2.goal.driving.isCancelled = true;
      return world.nav2.goal.driving.at - 50;
    });
    expect(took).toBeGreaterThanOrEqual(500);
    expect(took).toBeLessThan(503);
  });
});
