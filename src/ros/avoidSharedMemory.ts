import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { changeEnvironment } from './changeEnvironment.js';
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
 * A best-effort image is lost unless the socket holds nearly all of it, so `large` asks for 8 MB.
 * Linux grants up to net.core.rmem_max. The gate does without: more room is more backlog after a stall.
 */
const UDP = {
  small: { transports: 'UDPv4', profile: 'localhost_udp.xml' },
  large: { transports: 'UDPv4?sockets_size=8MB', profile: 'localhost_udp_large.xml' },
};
type MessageSize = keyof typeof UDP;

let chosen: MessageSize | undefined;

/**
 * Makes Fast DDS use UDP alone in this process. Call it before the first node starts.
 *
 * Its shared memory has locks that processes share. One that is frozen or killed while it holds one
 * blocks the others for a second or more: a leader its standby, or any listener the gate. And it
 * takes a container on the host's network for the same computer, though /dev/shm may be another.
 */
export function avoidSharedMemory(messages: MessageSize): void {
  chosen = messages;
}

/** Runs `start`, which starts a node. Programs that we start later get the user's settings. */
export async function withChosenTransport<Result>(start: () => Promise<Result>): Promise<Result> {
  const restore = changeEnvironment(chosen ? settingsHere(chosen) : {});
  try {
    return await start();
  } finally {
    restore();
  }
}

function settingsHere(messages: MessageSize): Record<string, string> {
  if (!isFastDds(loadRclnodejs().addon.getRMWImplementationIdentifier())) return {};
  if (PROFILES_IN_FOLDER.some((name) => existsSync(name))) return {};
  const { profile, transports } = UDP[messages];
  const path = join(process.env.SAFETY_CONTROLLER_BIN ?? '', '../../runtime', profile);
  return udpOnlySettings(process.env, existsSync(path) ? path : undefined, transports);
}

/** The changes to an environment that leave the reach of discovery as it is. */
export function udpOnlySettings(
  env: NodeJS.ProcessEnv,
  profile?: string,
  transports = UDP.small.transports,
): Record<string, string> {
  if (USER_SETTINGS.some((name) => env[name]) || env.ROS_LOCALHOST_ONLY === '1') return {};
  const variable = VARIABLE_BY_DISTRO[env.ROS_DISTRO ?? ''];
  // An older Fast DDS takes a value with options for a mistake, and keeps its shared memory.
  if (env.ROS_AUTOMATIC_DISCOVERY_RANGE !== 'LOCALHOST')
    return { FASTDDS_BUILTIN_TRANSPORTS: variable ? transports : UDP.small.transports };
  // For this range ROS adds shared memory whatever else is set, so a profile takes its place.
  if (!profile || !variable || env.ROS_STATIC_PEERS || env.SKIP_DEFAULT_XML_FILE) return {};
  return { [variable]: profile, ROS_AUTOMATIC_DISCOVERY_RANGE: 'SYSTEM_DEFAULT' };
}
