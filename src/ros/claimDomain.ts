import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import { UserError } from '../config/userError.js';

// Ids up to 101 keep DDS's ports out of Linux's ephemeral range; robots tend to use the low ones.
const FIRST_ID = 50;
const ID_COUNT = 40;

export interface PrivateDomain {
  id: number;
  /** Keeps a process on this domain and on this machine. */
  env: Record<string, string>;
  release(): void;
}

/** Takes a ROS domain id that no other demo or test on this machine has, until release or exit. */
export async function claimDomain(): Promise<PrivateDomain> {
  const start = randomInt(ID_COUNT);
  for (let step = 0; step < ID_COUNT; step++) {
    const id = FIRST_ID + ((start + step) % ID_COUNT);
    if (String(id) === process.env.ROS_DOMAIN_ID) continue;
    // An abstract socket is a lock that the kernel frees however its holder dies.
    const lock = createServer().unref();
    const isOurs = await new Promise<boolean>((resolve) => {
      lock
        .once('error', () => resolve(false))
        .listen(`\0nav2-safety-controller/domain/${id}`, () => resolve(true));
    });
    if (isOurs)
      return {
        id,
        env: { ...localOnlyEnv(), ROS_DOMAIN_ID: String(id) },
        release: () => lock.close(),
      };
  }
  throw new UserError(
    `all ${ID_COUNT} private ROS domains are in use; end another demo or test first`,
  );
}

function localOnlyEnv(): Record<string, string> {
  return {
    ...(process.env.ROS_DISTRO === 'humble' && { ROS_LOCALHOST_ONLY: '1' }),
    ROS_AUTOMATIC_DISCOVERY_RANGE: 'LOCALHOST',
    ROS_STATIC_PEERS: '',
    ROS_DISCOVERY_SERVER: '',
  };
}
