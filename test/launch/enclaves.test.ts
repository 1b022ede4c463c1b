import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { allows, readPolicy } from '../support/readPolicy.js';
import { resolveLaunch } from './resolveLaunch.js';

const OVERRIDE = 'ROS_SECURITY_ENCLAVE_OVERRIDE';
const folder = mkdtempSync(join(tmpdir(), 'enclaves-'));
afterAll(() => rmSync(folder, { recursive: true }));

const params_file = join(folder, 'params.yaml');
writeFileSync(params_file, '{}');
for (const enclave of ['safety_controller', 'safety_monitor', 'nav2', 'r1/safety_controller']) {
  mkdirSync(join(folder, 'enclaves', enclave), { recursive: true });
  writeFileSync(join(folder, 'enclaves', enclave, 'cert.pem'), '');
}

const bringUp = (args, env) =>
  resolveLaunch('bringup.launch.py', { params_file, ...args }, folder, env);

/** Those of the leader, the standby, the monitor and Nav2. */
function enclavesOf(args, ROS_SECURITY_ENABLE = 'true') {
  const { nodes, nav2Environment } = bringUp(args, {
    ROS_SECURITY_ENABLE,
    ROS_SECURITY_KEYSTORE: folder,
  });
  const own = nodes
    .filter(({ arguments: [command] }) => command !== 'robot-state')
    .map(({ ros_arguments, additional_env }) => {
      expect(ros_arguments[3]).toBe(additional_env?.[OVERRIDE]);
      return ros_arguments[3];
    });
  return [...own, nav2Environment[OVERRIDE]];
}

test("each process takes the policy's enclave, if security is on and the keystore has it", () => {
  const [controller, none] = ['/safety_controller', undefined];
  expect(enclavesOf({})).toEqual([controller, controller, '/safety_monitor', '/nav2']);
  expect(enclavesOf({}, 'false')).toEqual([none, none, none, none]);
  const prefixed = `/r1${controller}`;
  expect(enclavesOf({ enclave_prefix: '/r1' })).toEqual([prefixed, prefixed, none, none]);
});

test('an enclave that is given wins', () => {
  const given = { controller_enclave: '/a', monitor_enclave: '/b', nav2_enclave: '/c' };
  expect(enclavesOf(given)).toEqual(['/a', '/a', '/b', '/c']);
});

test('policy_file gets the policy for the wiring that the launch file would choose', () => {
  const policy_file = join(folder, 'policy.xml');
  bringUp({
    policy_file,
    namespace: 'r1',
    safety_preset: 'spot',
    cmd_vel_out_topic: 'cmd_vel',
    safety_heartbeat_topic: 'all_well',
  });
  const policy = readPolicy(readFileSync(policy_file, 'utf8'));
  const who = (use, name) => [...policy.keys()].filter((it) => allows(policy.get(it), use, name));
  expect(who('publish', '/r1/cmd_vel')).toEqual(['/safety_controller']);
  expect(who('publish', '/r1/cmd_vel_unfiltered')).toEqual(['/nav2']);
  expect(who('publish', '/r1/all_well')).toEqual(['/safety_monitor']);
  expect(who('subscribe', '/r1/odometry')).toContain('/safety_monitor');
});
