import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { changeEnvironment } from './changeEnvironment.js';

/** Where Fast DDS looks for profiles. Version 3 renamed both. */
export const PROFILE_VARIABLES = [
  'FASTRTPS_DEFAULT_PROFILES_FILE',
  'FASTDDS_DEFAULT_PROFILES_FILE',
];
export const PROFILES_IN_FOLDER = ['DEFAULT_FASTRTPS_PROFILES.xml', 'DEFAULT_FASTDDS_PROFILES.xml'];

const PLAIN_CLIENT = /(?<=<discoveryProtocol>\s*)CLIENT(?=\s*<\/discoveryProtocol>)/g;

/**
 * Runs `start`, which makes a Fast DDS participant, as a super client if it would be a plain one.
 * A plain client is shown only the topics and services that it already uses, and we learn types,
 * QoS and Nav2's layout from the graph. Programs that we start later get the user's settings.
 */
export function asSuperClient<Result>(
  start: () => Result,
): [result: Result, mayStayPlain: boolean] {
  const changes: Record<string, string> = { ROS_SUPER_CLIENT: 'TRUE' };
  // Humble's Fast DDS knows that variable only since 2.6.7.
  let mayStayPlain =
    process.env.ROS_DISTRO === 'humble' && Boolean(process.env.ROS_DISCOVERY_SERVER);
  let folder: string | undefined;
  // That variable does not reach a client that is set up in a profile, so it gets a changed copy.
  const profile = promotedProfile();
  try {
    if (profile) {
      folder = mkdtempSync(join(tmpdir(), 'super-client-'));
      const copy = join(folder, 'profiles.xml');
      writeFileSync(copy, profile.text);
      for (const name of PROFILE_VARIABLES) changes[name] = copy;
      if (profile.isInFolder) changes.SKIP_DEFAULT_XML_FILE = '1';
    }
  } catch {
    // There is nowhere to write.
    mayStayPlain = true;
  }

  const restore = changeEnvironment(changes);
  try {
    return [start(), mayStayPlain];
  } finally {
    restore();
    if (folder) rmSync(folder, { recursive: true });
  }
}

/** The user's profiles with a super client in place of a plain one, if they name one. */
function promotedProfile(): { text: string; isInFolder: boolean } | undefined {
  const named = PROFILE_VARIABLES.flatMap((name) => process.env[name] || []);
  const isInFolder = named.length === 0 && process.env.SKIP_DEFAULT_XML_FILE !== '1';
  const original = (isInFolder ? PROFILES_IN_FOLDER : named).map(readIfPossible).find(Boolean);
  const text = original?.replace(PLAIN_CLIENT, 'SUPER_CLIENT');
  return text && text !== original ? { text, isInFolder } : undefined;
}

/** Fast DDS itself reports a profile that cannot be read. */
function readIfPossible(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
