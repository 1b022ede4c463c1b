import { readFileSync } from 'node:fs';
import { afterEach, expect, test } from 'vitest';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { loadParameters } from '../../src/config/loadParameters.js';
import { encodeTwist } from '../../src/ros/twistCodec.js';
import { checkFiles } from '../../src/tools/check/checkFiles.js';
import { formatStatus } from '../../src/tools/status/formatStatus.js';
import { write } from '../importers/files.js';
import { createWorld } from '../virtual/world.js';

const page = (name) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');
const RECIPES = new Map(
  [...page('recipes.md').matchAll(/^## (.*)\n\n```yaml\n([^`]*)```/gm)].map((it) => it.slice(1)),
);
const BOOL = 'std_msgs/msg/Bool';
const BATTERY = 'sensor_msgs/msg/BatteryState';
const RANGE = 'sensor_msgs/msg/Range';
const [EXECUTING, SUCCEEDED] = [2, 4];

let world;
afterEach(() => world?.close());

const played = [];
/** Runs the controller on the recipe under this heading, once `check --strict` has passed it. */
function recipe(title, play) {
  played.push(title);
  test(title, async () => {
    const lines = RECIPES.get(title).replace(/^/gm, '    ');
    const path = write(`/**/safety_controller:\n  ros__parameters:\n${lines}`);
    expect(checkFiles([path], {})).toMatchObject({ refusals: [], warnings: [] });
    const reader = { fullName: '/safety_controller' };
    const { values, origins } = loadParameters(controllerSchema, [{ type: 'file', path }], reader);
    const given = Object.fromEntries([...origins.keys()].map((key) => [key, values[key]]));
    world = createWorld({ ...given, manual_cmd_vel_topic: 'teleop' });
    world.commands = world.robot.publisher('geometry_msgs/msg/Twist', 'cmd_vel');
    world.start();
    await play();
  });
}

/** Repeats a message at 10 Hz. Returns the function that changes it; undefined is silence. */
function stream(type, topic, message) {
  const publisher = world.robot.publisher(type, topic);
  world.clock.schedule(5, () => message && publisher.publish(message), null, 100);
  return (next, ms = 200) => ((message = next), world.run(ms));
}

async function ready() {
  await world.until('ACTIVE');
  await world.run(2000);
}

/** What the base gets of this command from a new goal, once any ramp is over. */
async function passed(linear, angular = 0) {
  const endGoal = startGoal('drive_on_heading');
  await world.run(100);
  let sent;
  for (let step = 0; step < 45 && !(step > 3 && world.permission === 'hold'); step++) {
    world.commands.publish(encodeTwist([linear, 0, 0, 0, 0, angular]));
    await world.run(100);
    sent = world.sent;
  }
  world.lastStatus = status();
  world.commands.publish(encodeTwist([0, 0, 0, 0, 0, 0]));
  await endGoal();
  return [sent[0], sent[5]].map((speed) => Number(speed.toFixed(3)) + 0);
}

function startGoal(action) {
  const topic = `${action}/_action/status`;
  world.statuses ??= {};
  const publisher = (world.statuses[action] ??= world.robot.publisher(
    'action_msgs/msg/GoalStatusArray',
    topic,
    { reliable: true, latched: true },
  ));
  const goal_info = { goal_id: { uuid: [0] } };
  const say = (status) => publisher.publish({ status_list: [{ goal_info, status }] });
  say(EXECUTING);
  return () => (say(SUCCEEDED), world.run(100));
}

async function passedByHand() {
  world.set('autonomous_mode', 'bad');
  await world.run(1000);
  for (let step = 0; step < 15; step++) {
    world.driveByHand();
    await world.run(100);
  }
  return world.speed;
}

const status = (inFull = false) =>
  formatStatus({ type: 'live', snapshot: world.controllers[0].snapshot() }, inFull);

recipe('Back away from an obstacle', async () => {
  const field = stream(BOOL, 'front_field', { data: false });
  await ready();
  await field({ data: true });
  expect(status()).toContain('No forward motion because front is true.');
  expect(status()).toContain('needs front_field to be false.');
  expect(status(true)).toMatch(/front +bad +hold forward motion[^]*rad\/s; no forward motion/);
  expect(await passed(0.5)).toEqual([0, 0]);
  expect(world.lastStatus).toMatch(
    /Holding because front is true.\n.*No forward motion. Other motion passes at up to 0.3/,
  );
  expect(await passed(-0.5)).toEqual([-0.3, 0]);
  expect(world.state).toBe('ACTIVE');
  expect(await passedByHand()).toBeCloseTo(-0.3);
});

recipe('Ignore a person behind', async () => {
  const field = stream(BOOL, 'rear_field', { data: false });
  await ready();
  await field({ data: true });
  expect([await passed(0.8, 0.2), await passed(-0.2)]).toEqual([
    [0.8, 0.2],
    [0, 0],
  ]);
  expect(await passedByHand()).toBe(0);
});

recipe('Leave the charging contacts straight', async () => {
  const battery = stream(BATTERY, 'battery_state', { power_supply_status: 1 });
  await ready();
  expect([await passed(0.5, 0.1), await passed(-0.1), await passed(0.5)]).toEqual([
    [0, 0],
    [0, 0],
    [0.1, 0],
  ]);
  await battery({ power_supply_status: 2 }, 1500);
  expect(await passed(0.5, 0.1)).toEqual([0.5, 0.1]);
});

recipe('Dock with a field muted', async () => {
  const field = stream(BOOL, 'protective_field', { data: false });
  await ready();
  await field({ data: true });
  for (const action of ['dock_robot', 'undock_robot']) {
    expect(world.permission).toBe('hold');
    const end = startGoal(action);
    await world.run(500);
    expect(await passed(0.5)).toEqual([0.15, 0]);
    expect(status()).toMatch(/rad\/s because the robot is (un)?docking\./);
    expect(status()).toContain('Muted by docking: field, which is in fault.');
    expect(status(true)).toMatch(/field +bad, muted by docking/);
    await end();
  }
  expect(await passed(0.5)).toEqual([0, 0]);
});

recipe('Ride out a sagging battery', async () => {
  const battery = stream(BATTERY, 'battery_state', { voltage: 25 });
  await ready();
  await battery({ voltage: 21 }, 4000);
  await battery({ voltage: 23 }, 20_000);
  await battery({ voltage: 21 }, 4800);
  expect(world.permission).toBe('drive');
  await world.run(500);
  expect(status()).toMatch(/Stopped: The battery is low \(.*is 21, below 22\)\./);
  await battery({ voltage: 23.5 }, 20_000);
  expect(world.state).toBe('INACTIVE');
  expect(status()).toMatch(/23.5, .*24/);
  await battery({ voltage: 24.5 });
  await world.until('ACTIVE');
});

recipe('Slow down with distance', async () => {
  const person = stream(RANGE, 'nearest_person', { range: 5 });
  await ready();
  expect(world.permission).toBe('drive');
  await person({ range: 1.5 });
  expect(await passed(1, 0.5)).toEqual([0.4, 0.2]);
  for (const message of [{ range: 0.5 }, { range: NaN }, undefined]) {
    await person(message, 2000);
    expect(world.permission).toBe('hold');
    await person({ range: 1 }, 2000);
    expect(world.permission).toBe('slow');
  }
});

recipe('Slow a car-like base', async () => {
  stream(BOOL, 'warning_field', { data: true });
  await ready();
  expect(await passed(1.5, 0.4)).toEqual([0.3, 0.4]);
});

recipe('Sonars that share a topic', async () => {
  const publisher = world.robot.publisher(RANGE, 'sonars');
  const ranges = new Map(['left', 'middle', 'right'].map((name) => [name, 2]));
  const send = () =>
    ranges.forEach((range, frame_id) => publisher.publish({ header: { frame_id }, range }));
  world.clock.schedule(5, send, null, 100);
  await ready();
  ranges.set('left', 0.2);
  await world.run(3000);
  expect(status()).toMatch(/Holding because sonars \("left"\).*0.2, below 0.3/);
  ranges.set('left', 2);
  await world.run(1500);
  expect(world.permission).toBe('drive');
  ranges.delete('right');
  await world.run(1600);
  expect(status()).toMatch(/Holding because sonars \("right"\) is stale \(age/);
});

recipe('Two parties that pause', async () => {
  const [fleet, door] = ['fleet', 'door'].map((name) =>
    world.robot.publisher(BOOL, `${name}/pause`),
  );
  await ready();
  for (const party of [fleet, door]) party.publish({ data: true });
  await world.run(1000);
  fleet.publish({ data: false });
  await world.run(310_000);
  expect(world.permission).toBe('hold');
  door.publish({ data: false });
  await world.run(1100);
  expect(world.permission).toBe('drive');
});

recipe('A geofence', async () => {
  const at = (x, y) => ({ pose: { pose: { position: { x, y } } } });
  const pose = stream('nav_msgs/msg/Odometry', 'odometry/global', at(19, -9));
  await world.drive();
  await pose(at(19, -10.5), 110);
  expect([world.speed, world.permission]).toEqual([0, 'stop']);
  expect(status()).toContain('Stopped: The robot has left its area');
  expect(await passedByHand()).toBeCloseTo(-0.3);
});

recipe('Lost localisation', async () => {
  const amcl = world.robot.publisher('geometry_msgs/msg/PoseWithCovarianceStamped', 'amcl_pose');
  const spread = (variance, ms) => {
    amcl.publish({ pose: { covariance: Array(36).fill(0).with(7, variance) } });
    return world.run(ms);
  };
  await ready();
  await spread(0.4, 5000);
  expect(world.permission).toBe('drive');
  await spread(0.6, 5000);
  await spread(0.4, 5000);
  expect(world.state).toBe('INACTIVE');
  expect(await passedByHand()).toBeCloseTo(-0.3);
  await spread(0.1, 100);
  world.set('autonomous_mode', 'good');
  await world.until('ACTIVE');
});

test('every recipe of the page is played', () => {
  expect(played).toEqual([...RECIPES.keys()]);
});

test('the page on rules has a sound example, and every key', () => {
  const text = page('rules.md');
  const example = write(/```yaml\n([^`]*)```/.exec(text)[1]);
  expect(checkFiles([example], {})).toMatchObject({ refusals: [], warnings: [] });
  for (const key of Object.keys(controllerSchema).filter((each) => each.startsWith('rules.')))
    expect(text).toMatch(new RegExp(`^\\| [^|]*\`${key.split('.')[2]}\``, 'm'));
});
