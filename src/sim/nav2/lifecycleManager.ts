import { watchBonds } from './bonds.js';
import type { Host } from './host.js';
import { createManagedServer } from './managedServer.js';
import { MANAGER_COMMANDS, type ManagerCommand, type Transition } from './lifecycle.js';

const BOND_CHECK_MS = 200;
const RESTART_RETRY_MS = 1000;
const DISCOVERY_POLL_MS = 50;

const WALKS: Record<ManagerCommand, Transition[]> = {
  STARTUP: ['configure', 'activate'],
  PAUSE: ['deactivate'],
  RESUME: ['activate'],
  RESET: ['deactivate', 'cleanup'],
  SHUTDOWN: ['deactivate', 'cleanup', 'shutdown'],
  CONFIGURE: ['configure'],
  CLEANUP: ['cleanup'],
};

/** Nav2's own words, which are all that shows a PAUSE of servers that are inactive already. */
const PAUSE_LOG = {
  begun: 'Pausing managed nodes...',
  done: 'Managed nodes have been paused',
  failed: 'Failed to pause nodes: aborting pause',
};

/**
 * Nav2's lifecycle manager. It does one thing at a time, stops a walk at the first failure with no
 * rollback, and answers a broken bond by resetting every server and then starting them all again.
 * Any command after SHUTDOWN crashes its process.
 */
export function lifecycleManager(host: Host): void {
  const { node, parameters, timers } = host;
  const servers = parameters.node_names.map((name) => createManagedServer(host, name));
  const bonds = watchBonds(host);
  /** What it remembers, not what the servers say. */
  let isActive = false;
  let isShutDown = false;

  async function walk(transition: Transition, skipsFailures: boolean): Promise<boolean> {
    const isUpwards = transition === 'configure' || transition === 'activate';
    for (const server of isUpwards ? servers : servers.toReversed()) {
      const hasChanged = await server.change(transition);
      if (transition === 'deactivate' && (hasChanged || skipsFailures)) bonds.drop(server.name);
      if (hasChanged && (transition !== 'activate' || (await bonds.form(server.name)))) continue;
      node.log.error(`could not ${transition} ${server.name}`);
      if (!skipsFailures) return false;
    }
    return true;
  }

  async function obey(
    command: ManagerCommand,
    skipsFailures = command === 'SHUTDOWN',
  ): Promise<boolean> {
    if (isShutDown) process.kill(process.pid, 'SIGKILL');
    const isPause = command === 'PAUSE';
    node.log.info(isPause ? PAUSE_LOG.begun : command);
    isActive = false;
    isShutDown = command === 'SHUTDOWN';
    for (const transition of WALKS[command]) {
      if (await walk(transition, skipsFailures)) continue;
      node.log.error(isPause ? PAUSE_LOG.failed : `${command} has failed`);
      return false;
    }
    isActive = WALKS[command].includes('activate');
    node.log.info(isPause ? PAUSE_LOG.done : `${command} is done`);
    return true;
  }

  async function checkBonds(): Promise<void> {
    const broken = isActive && bonds.findBroken();
    if (!broken) return;
    node.log.error(`CRITICAL FAILURE: the bond with ${broken} is broken`);
    await obey('RESET', true);
    if (parameters.attempt_respawn_reconnection) void restartWhenAllAnswer();
  }

  async function restartWhenAllAnswer(): Promise<void> {
    const deadline = performance.now() + parameters.bond_respawn_max_duration * 1000;
    async function tryRestart(): Promise<boolean> {
      if (isActive || isShutDown) return true;
      for (const server of servers) if (!(await server.answers())) return false;
      await obey('STARTUP');
      return true;
    }
    do await timers.sleep(RESTART_RETRY_MS);
    while (!(await host.onThread(tryRestart)) && performance.now() < deadline);
  }

  async function run(): Promise<never> {
    await host.onThread(async () => {
      while (!servers.every((server) => server.isPresent())) await timers.sleep(DISCOVERY_POLL_MS);
      if (parameters.autostart) await obey('STARTUP');
    });
    for (;;) {
      await timers.sleep(BOND_CHECK_MS);
      await host.onThread(checkBonds);
    }
  }

  void run();
  node.serve('std_srvs/srv/Trigger', '~/is_active', () =>
    host.onThread(() => ({ success: isActive })),
  );
  node.serve('nav2_msgs/srv/ManageLifecycleNodes', '~/manage_nodes', async (request) => {
    const command = MANAGER_COMMANDS[request.command];
    return host.reply({
      success: command !== undefined && (await host.onThread(() => obey(command))),
    });
  });
}
