const NAME = 'lifecycle_manager_navigation';
const COMMANDS = ['STARTUP', 'PAUSE', 'RESUME', 'RESET', 'SHUTDOWN'];
const BOND_CHECK_MS = 200;
const BOND_TIMEOUT_MS = 4000;

/** Nav2's lifecycle manager. It does one thing at a time, and nothing while `nav2.manager` is frozen. */
export function createVirtualManager(clock, bus, nav2, { bonded, how, change }) {
  const process = nav2.manager;
  const sleep = (ms, owner) => new Promise((resolve) => clock.schedule(ms, resolve, owner));
  const node = bus.createNode(NAME);
  const rosout = node.publisher('rcl_interfaces/msg/Log', '/rosout');
  const log = (msg) => rosout.publish({ name: NAME, msg: `\x1b[34m${msg}\x1b[0m` });
  const names = nav2.servers.map(({ name }) => name);
  /** Bonds that it still holds with servers that went down without it. */
  const staleBonds = new Set();
  let isActive = how === 'running';
  let isShutDown = false;
  let queue = Promise.resolve();

  const enqueue = (job) => (queue = queue.then(() => sleep(0, process)).then(job));

  async function walk(label, goesOn = false) {
    const isUpwards = label === 'configure' || label === 'activate';
    for (const name of isUpwards ? names : names.toReversed()) {
      const hasChanged = !process.isDead && (await change(name, label));
      if (hasChanged && label === 'deactivate') staleBonds.delete(name);
      if (hasChanged) continue;
      nav2.errors.push(`the manager failed to ${label} ${name}`);
      if (!goesOn) return false;
    }
    return true;
  }

  const jobs = {
    STARTUP: async () => (await walk('configure')) && jobs.RESUME(),
    RESET: async () => (await walk('deactivate')) && walk('cleanup'),

    async PAUSE() {
      log('Pausing managed nodes...');
      const hasPaused = await walk('deactivate');
      log(hasPaused ? 'Managed nodes have been paused' : 'Failed to pause nodes: aborting pause');
      return hasPaused;
    },

    async RESUME() {
      isActive = await walk('activate');
      if (isActive && staleBonds.size > 0) void checkBonds('a stale bond');
      return isActive;
    },

    async SHUTDOWN() {
      for (const label of ['deactivate', 'cleanup', 'shutdown']) await walk(label);
      return (isShutDown = true);
    },
  };

  function obey(command) {
    return enqueue(() => {
      // It has thrown its clients away, and uses them all the same.
      nav2.hasCrashed ||= isShutDown;
      isActive = false;
      return !isShutDown && jobs[command]();
    });
  }

  async function checkBonds(cause, delay = BOND_CHECK_MS) {
    await sleep(delay, null);
    await enqueue(async () => {
      if (!isActive || staleBonds.size === 0) return;
      isActive = false;
      nav2.resets++;
      if (cause.startsWith('safety_controller')) nav2.resetsByController++;
      for (const label of ['deactivate', 'cleanup']) await walk(label, true);
      staleBonds.clear();
      void sleep(1000, null).then(() => enqueue(() => isActive || isShutDown || jobs.STARTUP()));
    });
  }

  node.serve('', `${NAME}/manage_nodes`, async ({ command }, caller) => {
    nav2.commandedAt.push(clock.now);
    nav2.requests.push(`${caller}: ${COMMANDS[command]}`);
    return { success: await obey(COMMANDS[command]) };
  });
  node.serve('', `${NAME}/is_active`, () => enqueue(() => ({ success: isActive })));
  node.serve('', `${NAME}/get_parameters`, () => ({
    values: [
      { type: 9, string_array_value: names },
      { type: 3, double_value: bonded ? BOND_TIMEOUT_MS / 1000 : 0 },
      { type: 1, bool_value: how !== 'unstarted' },
    ],
  }));
  if (how === 'autostart') void obey('STARTUP');

  return {
    obey,
    /** A server that is deactivated says so at once. One that is killed is only missed. */
    loseBond(name, cause, isSilent = false) {
      if (!bonded) return;
      staleBonds.add(name);
      if (isActive) void checkBonds(cause, isSilent ? BOND_TIMEOUT_MS : BOND_CHECK_MS);
    },
  };
}
