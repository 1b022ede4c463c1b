import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { udpOnlySettings } from '../../../src/ros/avoidSharedMemory.js';
import { need, sandboxFor } from '../../support/index.js';
import { NO_PROFILE, onlyWhereWeChoose } from '../../support/ownTransport.js';
import { stageFor } from './stageFor.js';

const canMakeHost = spawnSync('unshare', ['--net', 'ip', 'link']).status === 0;
const sharesMemory = ({ pid }) =>
  /\/dev\/shm\/fast(rtps|dds)_/.test(readFileSync(`/proc/${pid}/maps`, 'utf8'));

test.for([
  ['shares no memory with other processes', {}, false],
  ['keeps the transports that its user chose', { FASTDDS_BUILTIN_TRANSPORTS: 'DEFAULT' }, true],
])('the controller %s', async ([, env, expected], context) => {
  onlyWhereWeChoose(context);
  const stage = await stageFor(context);
  const controller = stage.start({}, { env: { ...NO_PROFILE, ...env } });
  await stage.drive();
  expect(sharesMemory(controller)).toBe(expected);
});

const ON_A_HOST = 'ip link set lo up multicast on && ip route add default dev lo && exec "$0" run';

test.for([
  ['LOCALHOST', false],
  ['SUBNET', true],
])(
  'without shared memory, discovery in the range %s keeps its reach',
  async ([range, reachesOut], context) => {
    onlyWhereWeChoose(context);
    need(context, canMakeHost, 'iproute2, and the right to make network namespaces');
    const sandbox = await sandboxFor(context);
    const controller = sandbox.spawn(
      ['unshare', '--net', 'sh', '-c', ON_A_HOST, process.env.SAFETY_CONTROLLER_BIN],
      { env: { ...NO_PROFILE, ROS_AUTOMATIC_DISCOVERY_RANGE: range } },
    );
    await sandbox.until('the start', () => controller.output().includes('Leading'));
    const network = (file) => readFileSync(`/proc/${controller.pid}/net/${file}`, 'utf8');
    // DDS's group, 239.255.0.1, as the kernel prints it.
    expect(network('igmp').includes('0100FFEF')).toBe(reachesOut);
    expect(sharesMemory(controller)).toBe(false);
  },
);

test.for([
  { ROS_DISTRO: 'lyrical' },
  { ROS_STATIC_PEERS: '192.0.2.7' },
  { ROS_LOCALHOST_ONLY: '1' },
  { FASTRTPS_DEFAULT_PROFILES_FILE: 'mine.xml' },
])('the range LOCALHOST is left to ROS with %o', (setting) => {
  const env = { ROS_DISTRO: 'jazzy', ROS_AUTOMATIC_DISCOVERY_RANGE: 'LOCALHOST' };
  expect(udpOnlySettings(env, 'ours.xml')).not.toEqual({});
  expect(udpOnlySettings(env, undefined)).toEqual({});
  expect(udpOnlySettings({ ...env, ...setting }, 'ours.xml')).toEqual({});
});

test('the profile for large messages differs only in its buffer, so it has the same reach', () => {
  const settingsIn = (name) =>
    readFileSync(`runtime/${name}.xml`, 'utf8').replace(/<!--.*|\s*<receiveBufferSize>.*/g, '');
  expect(settingsIn('localhost_udp_large')).toBe(settingsIn('localhost_udp'));
});

test('only a Fast DDS that knows the option is asked for a larger buffer', () => {
  const transportsOn = (ROS_DISTRO) =>
    udpOnlySettings({ ROS_DISTRO }, undefined, 'UDPv4?sockets_size=8MB').FASTDDS_BUILTIN_TRANSPORTS;
  expect(['jazzy', 'humble'].map(transportsOn)).toEqual(['UDPv4?sockets_size=8MB', 'UDPv4']);
});
