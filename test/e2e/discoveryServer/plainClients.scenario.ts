// Runs inside a new network namespace. Every process is told to be a plain client of one server.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isMotion } from '../../../src/sim/rig/happening.js';
import { createRig, toRosArgs } from '../../../src/sim/rig/rig.js';
import { describeProcesses } from '../../../src/sim/sandbox/describeProcesses.js';
import { PATIENT_WITH_INPUTS, publishInputs } from '../../support/publishInputs.js';
import { createSandbox } from '../../support/sharedSessionSandbox.js';

Object.assign(process.env, { TEST_DISCOVERY_SERVER: '1', ROS_SUPER_CLIENT: 'False' });
const sandbox = await createSandbox();

function write(name, text) {
  writeFileSync(join(sandbox.home, name), text);
  return join(sandbox.home, name);
}

/** The other way to name a server. The prefix is the one that Fast DDS gives to server 0. */
function clientByProfile() {
  const [address, port] = sandbox.env.ROS_DISCOVERY_SERVER.split(':');
  const locator = `<locator><udpv4><address>${address}</address><port>${port}</port></udpv4></locator>`;
  const servers = ['humble', 'jazzy'].includes(process.env.ROS_DISTRO)
    ? `<RemoteServer prefix="44.53.00.5f.45.50.52.4f.53.49.4d.41">
        <metatrafficUnicastLocatorList>${locator}</metatrafficUnicastLocatorList>
      </RemoteServer>`
    : locator;
  const file = write(
    'client.xml',
    `<profiles xmlns="http://www.eprosima.com">
      <participant profile_name="client" is_default_profile="true"><rtps><builtin><discovery_config>
        <discoveryProtocol>CLIENT</discoveryProtocol>
        <discoveryServersList>${servers}</discoveryServersList>
      </discovery_config></builtin></rtps></participant>
    </profiles>`,
  );
  return {
    ROS_DISCOVERY_SERVER: '',
    FASTRTPS_DEFAULT_PROFILES_FILE: file,
    FASTDDS_DEFAULT_PROFILES_FILE: file,
  };
}

try {
  const rig = await createRig(sandbox, { stamped: { nav2: true, base: true } });
  const { observer } = rig;
  const set = publishInputs(rig, { 'safety/heartbeat': null, 'warning/heartbeat': null });
  rig.startRobot();
  rig.startNav2();
  const settings = { ...PATIENT_WITH_INPUTS };
  // The controller uses the first of these topics itself.
  for (const topic of ['odom', 'scan']) {
    const keys = { topic, fault_when: 'msg.header.stamp.sec < 0', timeout: 60 };
    for (const [key, value] of Object.entries(keys)) settings[`rules.${topic}.${key}`] = value;
  }
  // With nowhere to write its changed profile it stays a plain client, and has every type to find.
  sandbox.start(['run', ...toRosArgs({ ...settings, estop_topics: ['estop'] })], {
    env: { ...clientByProfile(), TMPDIR: '/nowhere' },
  });
  const checks = write(
    'monitor.yaml',
    'checks: [{name: odom, type: topic, topic: odom, timeout: 60}]',
  );
  sandbox.start(['monitor', '--config', checks, ...toRosArgs({ safe_operation_timeout: 0.2 })], {
    env: clientByProfile(),
  });
  await rig.untilState('ACTIVE', 60_000);
  console.log('the monitor finds its topic');

  const goal = await rig.operator.goTo({ x: 900, y: 0 });
  await sandbox.until('motion', () => observer.all('base').some(isMotion));
  console.log('commands pass');

  const doctor = sandbox.start(['doctor', '--json']);
  await doctor.exited;
  assert.deepEqual(
    JSON.parse(doctor.stdout()).filter(({ level }) => level === 'problem'),
    [],
  );
  console.log('doctor finds no problem');

  set({ estop: true });
  assert.equal((await goal.ended).outcome, 'canceled');
  await rig.untilState('INACTIVE');
  console.log('an e-stop cancels the goal');
} catch (error) {
  console.error(error, describeProcesses(sandbox.processes, 25));
  process.exitCode = 1;
} finally {
  await sandbox.close();
  process.exit();
}
