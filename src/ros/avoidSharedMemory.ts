import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PROFILE_VARIABLES, PROFILES_IN_FOLDER } from './discoveryServer.js';
import { loadRclnodejs } from './loadRclnodejs.js';
import { isFastDds } from './middleware.js';

/** With any of these the user has chosen the transports, or the peers, and we keep out of it. */
const USER_SETTINGS = ['FASTDDS_BUILTIN_TRANSPORTS', 'ROS_DISCOVERY_SERVER', ...PROFILE_VARIABLES];
/** Only where the profile is known to load: if it did not, discovery would leave the machine. */
const VARIABLE_BY_DISTRO: Record<string, string> = {
  jazzy: 'FASTRTPS_DEFAULT_PROFILES_FILE',
  kilted: 'FASTDDS_DEFAULT_PROFILES_FILE',
};

/**
 * Makes Fast DDS use UDP alone in this process. Call it before the first node starts.
 *
 * Its shared memory has locks that processes share. One that is frozen or killed while it holds one
 * blocks the others for a second or more: a leader its standby, or any listener the gate.
 */
export function avoidSharedMemory(): void {
  if (!isFastDds(loadRclnodejs().addon.getRMWImplementationIdentifier())) return;
  if (PROFILES_IN_FOLDER.some((name) => existsSync(name))) return;
  const profile = join(process.env.SAFETY_CONTROLLER_BIN ?? '', '../../runtime/localhost_udp.xml');
  Object.assign(
    process.env,
    udpOnlySettings(process.env, existsSync(profile) ? profile : undefined),
  );
}

/** The changes to an environment that leave the reach of discovery as it is. */
export function udpOnlySettings(env: NodeJS.ProcessEnv, profile?: string): Record<string, string> {
  if (USER_SETTINGS.some((name) => env[name]) || env.ROS_LOCALHOST_ONLY === '1') return {};
  if (env.ROS_AUTOMATIC_DISCOVERY_RANGE !== 'LOCALHOST')
    return { FASTDDS_BUILTIN_TRANSPORTS: 'UDPv4' };
  // For this range ROS adds shared memory whatever else is set, so a profile takes its place.
  const variable = VARIABLE_BY_DISTRO[env.ROS_DISTRO ?? ''];
  if (!profile || !variable || env.ROS_STATIC_PEERS || env.SKIP_DEFAULT_XML_FILE) return {};
  return { [variable]: profile, ROS_AUTOMATIC_DISCOVERY_RANGE: 'SYSTEM_DEFAULT' };
}
