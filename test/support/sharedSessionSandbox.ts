import { createSandbox as create, type Sandbox } from '../../src/sim/sandbox/sandbox.js';

const FIRST_SERVER_PORT = 11_811;

/**
 * Linux can share the cores out by session. With one each, a dozen children would leave the tests,
 * which feed and watch them all, one share in thirteen.
 *
 * With TEST_DISCOVERY_SERVER set, all in it are clients of a Fast DDS discovery server of its own.
 */
export function createSandbox(): Promise<Sandbox> {
  if (!process.env.TEST_DISCOVERY_SERVER) return create({ sharesSession: true });
  return inTurn(async () => addDiscoveryServer(await create({ sharesSession: true })));
}

function addDiscoveryServer(sandbox: Sandbox): Sandbox {
  const port = String(FIRST_SERVER_PORT + sandbox.domainId);
  sandbox.spawn(['fast-discovery-server', '-i', '0', '-l', '127.0.0.1', '-p', port]);
  sandbox.env.ROS_DISCOVERY_SERVER = `127.0.0.1:${port}`;
  return {
    ...sandbox,
    node: (...args) =>
      inTurn(() => {
        process.env.ROS_DISCOVERY_SERVER = sandbox.env.ROS_DISCOVERY_SERVER;
        return sandbox.node(...args);
      }),
  };
}

let queue: Promise<unknown> = Promise.resolve();

/** A node reads its server from the environment, which the sandboxes of one process share. */
function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  const result = queue.then(work);
  queue = result.catch(() => {});
  return result;
}
