import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createRig } from '../../../src/sim/rig/rig.js';
import { readWithPython } from '../../incident/readWithPython.js';
import { createSandbox, publishInputs } from '../../support/index.js';
import { PATIENT_WITH_INPUTS } from '../../support/publishInputs.js';
import { browserForFile } from './browser.js';
import { openPage, startInspector } from './openPage.js';

// One robot lives through these tests in order, watched by one page and one `status --watch`.

const MARKUP = '<img src=x id=injected>';
const CHECKS =
  'checks: [{ name: lidar, type: topic, topic: scan, timeout: 2, severity: info, publish: { topic: lidar_ok } }]';
const SLOW_WHEN_BLIND = {
  'rules.blind.topic': 'lidar_ok',
  'rules.blind.healthy_while': 'msg.data',
  'rules.blind.timeout': 10,
  'rules.blind.reaction': 'slow',
  'rules.blind.max_linear_speed': 0.2,
};
/** So that a busy machine causes no stop of its own. */
const PATIENT = {
  ...PATIENT_WITH_INPUTS,
  heartbeat_timeout: 10,
  update_timeout: 10,
  rest_budget: 10,
};

const browser = await browserForFile();
let sandbox, rig, controller, inspector, url, watch, setInputs, view, diagnostics;

async function run(...args: string[]) {
  const command = sandbox.start(args);
  return { ...(await command.exited), stdout: command.stdout() };
}

const incidents = () => join(sandbox.home, 'nav2_safety_controller/incidents');

beforeAll(async () => {
  if (!browser) return;
  sandbox = await createSandbox();
  rig = await createRig(sandbox);
  setInputs = publishInputs(rig);
  diagnostics = rig.node.publisher('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics');
  rig.startRobot();
  rig.startNav2();
  controller = rig.startController({ ...PATIENT, ...SLOW_WHEN_BLIND });
  writeFileSync(join(sandbox.home, 'checks.yaml'), CHECKS);
  const spareHeartbeats = ['safety', 'warning'].flatMap((name) => [
    '-r',
    `${name}/heartbeat:=spare/${name}`,
  ]);
  sandbox.start([
    'monitor',
    '--config',
    'checks.yaml',
    '--ros-args',
    ...spareHeartbeats,
    '-r',
    'safety/watching:=spare/watching',
  ]);
  sandbox.start([
    'guard',
    '--ros-args',
    '-p',
    'input_topic:=scan',
    '-p',
    'output_topic:=guarded',
    '-p',
    'update_timeout:=10',
  ]);
  watch = sandbox.start(['status', '--watch', '--json']);
  ({ inspector, url } = await startInspector(sandbox, ['--port', '0']));
  await rig.untilState('ACTIVE', 60_000);
  view = await openPage(browser, url);
});

afterAll(async () => {
  await view?.page.close();
  await sandbox?.close();
});

test('doctor passes a robot that is wired well, and disturbs nothing', async () => {
  const { code, stdout } = await run('doctor');
  expect(stdout).toMatch(/ok +\/safety\/heartbeat: [\d.]+ Hz from \/operator[^]*No problems/);
  expect(stdout).toMatch(/ok +\/lidar_ok: .* Rule blind \(slow to 0.2 m\/s\) is healthy: true/);
  const files = readdirSync(incidents()).filter((name) => name.includes('.mcap'));
  expect([code, rig.observer.state(), files]).toEqual([0, 'ACTIVE', []]);
});

test('the page attaches to a running controller and shows it driving', async () => {
  await rig.operator.goTo({ x: 100, y: 0 });
  await view.text('#headline').toMatch(/ACTIVE .*may navigate.*navigate_to_pose/);
  await view.lit().toEqual(expect.arrayContaining(['ACTIVE', 'ACTIVE.driving']));
  await view.text('#rules').toMatch(/safety_heartbeat stop true [\d.]+ s of 10 s/);
  await view.text('#nav2').toMatch(/controller_server active.*Live goals/);
  await view.text('#speed').toMatch(/commanded 0.50 gated 0.50 measured 0.50/);
  await view.text('#replicas').toMatch(/\/safety_controller priority 0 leading/);
  await view.text('#monitor-checks').toMatch(/lidar ok/);
  await view.text('#guards').toMatch(/1 of 1 fine/);
  expect(await view.page.locator('#simulated-robot').count()).toBe(0);
});

test("a stop is explained on the page, with a topic's text as text", async () => {
  setInputs({ robot_state: MARKUP });
  await view.lit().toEqual(['INACTIVE', 'INACTIVE.waiting', 'DEACTIVATING>INACTIVE']);
  await view.text('#headline').toContain(`Stopped because robot_state is "${MARKUP}"`);
  await view.text('#headline').toContain('It needs robot_state to be "active" and fresh.');
  await view
    .text('#stops')
    .toMatch(/Zero velocity sent [\d.]+ m?s \w+ 50 ms.*Ready again – of 15 s/);
  await view.text('#events').toContain('ACTIVE.driving -> DEACTIVATING');
  await view.text('#guards').toMatch(/0 of 1 fine/);
  expect(await view.page.locator('#injected').count()).toBe(0);
});

test('status gives the state and the reason', async () => {
  const { code, stdout } = await run('status');
  expect(stdout).toMatch(
    /^INACTIVE.waiting {2}Stopped because robot_state is[^]*\/bt_navigator +inactive/,
  );
  expect(code).toBe(0);
});

test("the stop is a file that Python's reader decodes, and explain reads", async () => {
  const name = await sandbox.until('the file', () =>
    readdirSync(incidents()).find((each) => /robot_state.*mcap$/.test(each)),
  );
  const { profile, metadata, on } = await readWithPython(join(incidents(), name));
  const values = (topic: string, pick) => on(topic).map(({ value }) => pick(value));
  expect(profile).toBe('ros2');
  expect(JSON.parse(metadata['safety_controller.incident'].parameters).odom_topic).toBe('odom');
  expect([...new Set(values('/robot_state', ({ data }) => data))]).toEqual(['active', MARKUP]);
  expect(values('/safety/heartbeat', ({ data }) => data)).toContain(true);
  expect(values('/cmd_vel', ({ linear }) => linear.x)).toContain(0.5);
  for (const speeds of [
    values('/cmd_vel_filtered', ({ linear }) => linear.x),
    values('/odom', ({ twist }) => twist.twist.linear.x),
  ]) {
    expect([Math.max(...speeds), speeds.at(-1)]).toEqual([0.5, 0]);
  }
  expect(values('/safety_controller/events', ({ data }) => JSON.parse(data).text).join()).toMatch(
    /answered the cancel.*PAUSE/,
  );

  const { code, stdout } = await run('explain', '--json', join(incidents(), name));
  expect([code, JSON.parse(stdout).firstCause.source]).toEqual([0, 'robot_state']);
});

test('a controller that is ended while ACTIVE still leaves a whole file, and shows as lost', async () => {
  setInputs({ robot_state: 'active' });
  await rig.untilState('ACTIVE');
  await view.text('#stops').toMatch(/Ready again [\d.]+ m?s/);
  // An exit that interrupts nothing is no incident.
  await rig.operator.goTo({ x: 9, y: 0 });
  await rig.sandbox.until('it to drive', () => rig.observer.robot().velocity.linear > 0);
  await controller.stop();
  expect(JSON.parse((await run('explain', '--json')).stdout)).toMatchObject({
    integrity: 'whole',
    firstCause: { source: 'controller' },
  });

  await view.text('#headline').toMatch(/NO DATA.*fallen silent/);
  await view.lit().toEqual([]);
  await view.text('#rules').toContain('No data.');
  await view.text('#speed').toContain('gated –');
});

test('the page and status --watch follow the next controller', async () => {
  rig.startController({ ...PATIENT, ...SLOW_WHEN_BLIND });
  await view.text('#headline').toMatch(/^ACTIVE/);
  await view.text('#events').toMatch(/Now hearing a new process.*Stopping: robot_state/);
  const states = () =>
    watch
      .stdout()
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).state)
      .join(' ');
  await view.eventually(states).toMatch(/ ?ACTIVE .*INACTIVE .*UNKNOWN .*\bACTIVE$/);
});

test("a slow is traced to the monitor's check, and drawn with its limit", async () => {
  await rig.operator.setFaults('sim_robot', ['silent_scan']);
  await view
    .text('#headline')
    .toMatch(/^SLOWED.*Slowed to 0.2 m\/s because check lidar failed: scan has been silent/);
  await view.lit().toContain('ACTIVE.slowed');
  await view.text('#speed').toContain('limit 0.20');
  await view.text('#rules').toContain('blind slow to 0.2 m/s false');
  await rig.operator.setFaults('sim_robot', []);
});

test("behind somebody else's heartbeat, the entry that turned bad is the likely cause", async () => {
  const status = [{ name: 'motor_driver', level: 2, message: 'overheated' }];
  sandbox.every(200, () => diagnostics.publish({ status }));
  diagnostics.publish({ status });
  setInputs({ 'safety/heartbeat': false });
  await view.text('#headline').toMatch(/safety_heartbeat is false.*, likely because/);
  expect((await run('status')).stdout).toContain('motor_driver reports: overheated');
  setInputs({ 'safety/heartbeat': true });
});

test('the history has its causes, and opens their incidents', async () => {
  // The page that is open: two live ones, drawn in software, starve each other on a busy machine.
  const { page, text, mishaps } = view;
  await text('#history').toMatch(/robot_state:bad_value stop 1 ×.*lidar:silent slow \d+ ×/);
  await page.locator('#history summary', { hasText: 'robot_state' }).click();
  await page.locator('#history [open] a').click();
  await text('#headline').toMatch(/because robot_state is .*Replay/);
  await page.goto(`${url}?incident=../../checks.yaml`);
  await text('body').toContain('there is no such incident');
  await page.goto(url);
  await text('#monitor-checks').toContain('lidar');
  await text('#headline').toMatch(/^ACTIVE/);
  expect(mishaps).toEqual([]);
});

test('a server that hangs shows as lost too, and the page recovers by itself', async () => {
  inspector.signal('SIGSTOP');
  await view.text('#headline').toMatch(/NO DATA.*server does not answer/);
  await view.text('#monitor-checks').toContain('lidar lost');
  inspector.signal('SIGCONT');
  await view.text('#headline').toMatch(/^ACTIVE/);
  expect(view.mishaps).toEqual([]);
});
