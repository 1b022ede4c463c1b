import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { toRosArgs } from '../../src/sim/rig/rig.js';
import { need, sandboxFor } from '../support/index.js';
import { NO_PROFILE, onlyWhereWeChoose } from '../support/ownTransport.js';

const OWN_SHM = ['unshare', '--mount', 'sh', '-c', 'mount -t tmpfs shm /dev/shm && exec "$@"', '-'];
const canMakeContainer = spawnSync(OWN_SHM[0], [...OWN_SHM.slice(1), 'true']).status === 0;

const DRIVER = `
import rclpy
from std_msgs.msg import Bool
from std_srvs.srv import Trigger
rclpy.init()
node = rclpy.create_node("driver")
bumper = node.create_publisher(Bool, "bumper", 10)
node.create_timer(0.1, lambda: bumper.publish(Bool()))
node.create_service(Trigger, "beep", lambda _, reply: (print("beep", flush=True), reply)[1])
rclpy.spin(node)`;

const MONITOR = `
checks:
  - {name: bumper, type: topic, topic: bumper, timeout: 5}
  - {name: always, type: script, command: [sh, -c, 'env > seen.part && mv seen.part seen; false'], grace: 0}
reactions:
  - name: beep
    checks: [always]
    steps: [{type: call, service: beep, service_type: std_srvs/srv/Trigger, timeout: 30}]`;

const RULE = toRosArgs({
  'rules.bump.topic': 'bumper',
  'rules.bump.fault_when': 'msg.data',
  'rules.bump.timeout': 5,
});

test('a driver with a /dev/shm of its own is heard by the monitor, its reactions and the tools', async (context) => {
  onlyWhereWeChoose(context);
  need(context, canMakeContainer, 'the right to make mount namespaces');
  const sandbox = await sandboxFor(context);
  const options = { env: NO_PROFILE };
  const driver = sandbox.spawn([...OWN_SHM, 'python3', '-c', DRIVER], options);
  const [config, seen] = ['monitor.yaml', 'seen'].map((name) => join(sandbox.home, name));
  writeFileSync(config, MONITOR);
  const monitor = sandbox.start(['monitor', '--config', config], options);
  await sandbox.until(
    'the monitor to hear',
    () => monitor.output().includes('bumper is OK'),
    60_000,
  );
  const doctor = sandbox.start(['doctor', ...RULE], options);
  const env = { ...NO_PROFILE, FASTDDS_BUILTIN_TRANSPORTS: 'DEFAULT' };
  const deafDoctor = sandbox.start(['doctor', ...RULE], { env });

  await sandbox.until("the reaction's call", () => driver.output().includes('beep'));
  await sandbox.until('the script', () => existsSync(seen));
  // A driver that a reaction starts must not be given our transport, or a wider range.
  expect(readFileSync(seen, 'utf8')).toContain('ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST');
  expect(readFileSync(seen, 'utf8')).not.toContain('PROFILES_FILE');
  await doctor.exited;
  expect(doctor.stdout()).toMatch(/ok +\/bumper: [\d.]+ Hz from \/driver/);
  await deafDoctor.exited;
  expect(deafDoctor.stdout()).toMatch(
    /PROBLEM +\/bumper is published, but .* a \/dev\/shm of its own/,
  );
});
