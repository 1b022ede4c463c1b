import { join } from 'node:path';
import { vi } from 'vitest';
import { NAV2_NODES } from '../../../src/sim/nav2/nav2Schema.js';
import { createRig } from '../../../src/sim/rig/rig.js';
import { ROBOT_NODE } from '../../../src/sim/robot/robotSchema.js';
import { sandboxFor } from '../../support/index.js';
import { makeKeystore } from '../../support/makeKeystore.js';
import { allowing, EVERYTHING } from '../../support/readPolicy.js';
import { inEnclaves, policyOfWorld } from './enclaves.js';

/** What a user adds. Nav2's is as lax as can be, so that only the printed denials hold it back. */
const OWN_PROFILES = {
  '/nav2': EVERYTHING,
  '/base': [
    ...allowing('publish', '/rosout', '/scan', '/tf', '/tf_static', '/map'),
    ...allowing('reply', '/sim_robot/*'),
  ],
  // The test also plays the sensors, sends the goals and watches Nav2.
  '/safety_operator': [
    ...allowing('publish', '/estop', '/battery_level', '/person_distance', '/front_distance'),
    ...allowing('subscribe', '/*/_action/*', '/*/transition_event', '/cmd_vel_nav'),
    ...allowing('request', '/*/_action/*', '/*_state', '/lifecycle_manager*'),
    ...allowing('request', ...[...NAV2_NODES, ROBOT_NODE].map((name) => `/${name}/set_parameters`)),
  ],
};

const NO_SECURITY = 'this middleware is built without security';
let lacksSecurity = false;

/** A rig under an enforced keystore that is made from the printed policy. `/visitor` is a mere member. */
export async function lockedRig(context) {
  context.skip(lacksSecurity, NO_SECURITY);
  const sandbox = await sandboxFor(context);
  const policy = await policyOfWorld(sandbox);
  policy.set('/visitor', [...policy.get('/safety_member'), ...allowing('reply', '/visitor/*')]);
  for (const [path, rules] of Object.entries(OWN_PROFILES)) policy.get(path).push(...rules);
  const enforcing = makeKeystore(join(sandbox.home, 'keystore'), sandbox.domainId, policy);
  const envFor = (enclave) => ({ ...enforcing, ROS_SECURITY_ENCLAVE_OVERRIDE: enclave });

  // Cyclone DDS allows a process only one enclave.
  async function node(name) {
    for (const [key, value] of Object.entries(envFor('/safety_operator'))) vi.stubEnv(key, value);
    try {
      return await sandbox.node(name);
    } catch (error) {
      lacksSecurity = /doesn't have the security libraries|does not have security/.test(
        error.message,
      );
      context.skip(lacksSecurity, NO_SECURITY);
      throw error;
    } finally {
      vi.unstubAllEnvs();
    }
  }

  return { ...(await createRig({ ...inEnclaves(sandbox, envFor), node })), envFor };
}
