// Runs inside a new network namespace, the robot's host, and makes a second one for the leader.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRig, toRosArgs } from '../../../src/sim/rig/rig.js';
import { describeProcesses } from '../../../src/sim/sandbox/describeProcesses.js';
import { createSandbox } from '../../support/sharedSessionSandbox.js';
import { createPair } from './pair.js';

const cable = spawn('python3', [process.argv[2]], { stdio: ['pipe', 'pipe', 'inherit'] });
const farHost = spawn('unshare', ['--net', 'sh', '-c', 'echo ready; read never'], {
  stdio: ['pipe', 'pipe', 'inherit'],
});
await Promise.all([once(cable.stdout, 'data'), once(farHost.stdout, 'data')]);

const onFarHost = ['nsenter', '--target', String(farHost.pid), '--net'];
execFileSync('ip', ['link', 'set', 'far', 'netns', String(farHost.pid)]);
for (const [prefix, device, address] of [
  [[], 'near', '192.0.2.1'],
  [onFarHost, 'far', '192.0.2.2'],
]) {
  for (const line of [
    'link set lo up',
    `addr add ${address}/24 dev ${device}`,
    `link set ${device} up`,
    `route add 224.0.0.0/4 dev ${device}`,
  ]) {
    const [program, ...args] = [...prefix, 'ip', ...line.split(' ')];
    execFileSync(program, args);
  }
}

const sandbox = await createSandbox();
// The two hosts are all that these namespaces can reach. Shared memory would go round the cable.
for (const env of [process.env, sandbox.env]) {
  Object.assign(env, {
    ROS_AUTOMATIC_DISCOVERY_RANGE: 'SUBNET',
    ROS_LOCALHOST_ONLY: '',
    FASTDDS_BUILTIN_TRANSPORTS: 'UDPv4',
  });
}

try {
  const rig = await createRig(sandbox);
  const pair = createPair(rig, { isLossy: true });
  const settings = { ...pair.settings, estop_topics: ['estop'] };
  const leaderArgs = toRosArgs({
    ...settings,
    latch_file: 'far.json',
  });
  sandbox.spawn([...onFarHost, process.env.SAFETY_CONTROLLER_BIN, 'run', ...leaderArgs]);
  rig.startController({ ...settings, priority: -1 }, ['-r', '__node:=spare']);
  await pair.untilLeader('/safety_controller', 2);
  await pair.drive();

  let since = pair.set({ estop: true });
  await rig.untilState('INACTIVE');
  pair.set({ estop: false });
  await pair.expectFullStopAndRecovery(since);
  await pair.drive();
  console.log('a stop crosses the bad cable');

  since = Date.now();
  cable.stdin.write('cut\n');
  await pair.expectFullStopAndRecovery(since);
  await pair.untilLeader('/spare', 1);
  await pair.drive();
  console.log('the standby takes over in a partition');

  cable.stdin.write('mend\n');
  await sandbox.until('the two to meet', () => pair.snapshot().replicas.length === 2, 60_000);
  pair.set({ estop: true });
  await pair.untilLeader('/safety_controller', 2);
  await rig.untilState('INACTIVE');
  assert.deepEqual(rig.observer.liveGoals(), []);
  pair.set({ estop: false });
  await pair.drive();
  console.log('the leader takes back at the next stop');
} catch (error) {
  console.error(error, describeProcesses(sandbox.processes.slice(2), 25));
  process.exitCode = 1;
} finally {
  await sandbox.close();
  process.exit();
}
