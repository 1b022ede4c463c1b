import { encodeTwist } from '../../src/ros/twistCodec.js';
import { createProcess } from './clock.js';

export const SERVERS = ['controller_server', 'planner_server', 'bt_navigator'];
const STATE_IDS = {
  unconfigured: 1,
  inactive: 2,
  active: 3,
  configuring: 10,
  cleaningup: 11,
  activating: 13,
  deactivating: 14,
};
const TRANSITIONS = {
  configure: ['unconfigured', 'configuring', 'inactive'],
  cleanup: ['inactive', 'cleaningup', 'unconfigured'],
  activate: ['inactive', 'activating', 'active'],
  deactivate: ['active', 'deactivating', 'inactive'],
};
const NEVER = new Promise(() => {});

/** Three servers, one action and perhaps a bonded manager, each with faults to switch on. */
export function createVirtualNav2(clock, bus, { bonded }) {
  const sleep = (ms, process) => new Promise((resolve) => clock.schedule(ms, resolve, process));
  const nav2 = {
    servers: [],
    resets: 0,
    resetsByController: 0,
    goal: undefined,
    ignoresCancel: false,
    sentCommands: 0,
    manager: createProcess(),
  };
  let isBondChecked = bonded;
  /** Bonds that the manager still holds with servers that went down without it. */
  const staleBonds = new Set();
  let managerQueue = Promise.resolve();

  function startServer(name, state) {
    const process = createProcess();
    const node = bus.createNode(name, process);
    const events = node.publisher('lifecycle_msgs/msg/TransitionEvent', `${name}/transition_event`);
    const server = { name, process, state, fault: undefined, activeSince: clock.now, change, kill };

    function enter(next) {
      server.state = next;
      if (next === 'activating') server.activeSince = clock.now;
      if (next === 'inactive' && name === 'bt_navigator' && !nav2.ignoresCancel) endGoal();
      events.publish({ goal_state: { id: STATE_IDS[next] } });
    }

    async function change(label, caller) {
      const [from, through, to] = TRANSITIONS[label];
      if (server.state !== from || server.fault === 'refuses' || process.isDead) return false;
      await Promise.race([sleep(0, process), sleep(60_000, null)]);
      if (server.state !== from) return false;
      enter(through);
      if (label === 'deactivate' && caller !== 'manager') loseBond(name, caller);
      await Promise.race([
        sleep(30, process),
        new Promise((resolve) => (server.onDeath = resolve)),
      ]);
      if (!process.isDead) enter(to);
      return !process.isDead;
    }

    const services = [
      node.serve('', `${name}/get_state`, () => ({
        current_state: { id: STATE_IDS[server.state] },
      })),
      node.serve('', `${name}/change_state`, async ({ transition }, caller) => {
        const success = await change(transition.label, caller);
        return server.fault === 'loses replies' ? NEVER : { success };
      }),
    ];

    function kill() {
      if (server.state === 'active') loseBond(name, 'death');
      // What it was in the middle of fails, as far as the manager is concerned.
      process.isDead = true;
      server.state = 'dead';
      server.onDeath?.();
      server.onKill?.();
      for (const service of services) service.close();
    }
    return server;
  }

  function enqueue(job) {
    const result = managerQueue.then(() => sleep(0, nav2.manager)).then(job);
    managerQueue = result;
    return result;
  }

  async function walk(servers, label) {
    for (const { name } of servers) {
      const server = nav2.servers.find((each) => each.name === name);
      await Promise.race([
        server.change(label, 'manager'),
        new Promise((resolve) => (server.onKill = resolve)),
      ]);
      if (server.state !== TRANSITIONS[label][2]) return false;
      if (label === 'deactivate') staleBonds.delete(name);
    }
    return true;
  }

  async function resume() {
    isBondChecked = await walk(nav2.servers, 'activate');
    if (isBondChecked && staleBonds.size > 0) void breakBond('a stale bond');
    return isBondChecked;
  }
  const startUp = async () => (await walk(nav2.servers, 'configure')) && resume();
  const pause = () => ((isBondChecked = false), walk(nav2.servers.toReversed(), 'deactivate'));

  function loseBond(name, cause) {
    staleBonds.add(name);
    if (isBondChecked) void breakBond(cause);
  }

  async function breakBond(cause) {
    await sleep(200, null);
    await enqueue(async () => {
      if (!isBondChecked || staleBonds.size === 0) return;
      isBondChecked = false;
      nav2.resets++;
      if (cause.startsWith('safety_controller')) nav2.resetsByController++;
      for (const label of ['deactivate', 'cleanup'])
        for (const server of nav2.servers.toReversed()) await walk([server], label);
      staleBonds.clear();
      void sleep(1000, null).then(() => enqueue(() => isBondChecked || startUp()));
    });
  }

  if (bonded) {
    const name = 'lifecycle_manager_navigation';
    const node = bus.createNode(name);
    node.serve('', `${name}/manage_nodes`, async ({ command }) => ({
      success: await enqueue([startUp, pause, resume][command]),
    }));
    node.serve('', `${name}/is_active`, () => enqueue(() => ({ success: isBondChecked })));
    node.serve('', `${name}/get_parameters`, () => ({
      values: [
        { type: 9, string_array_value: SERVERS },
        { type: 3, double_value: 4 },
      ],
    }));
  }

  const navigator = bus.createNode('navigator');
  const status = navigator.publisher(
    'action_msgs/msg/GoalStatusArray',
    'navigate_to_pose/_action/status',
    { reliable: true, latched: true },
  );
  const commands = navigator.publisher('geometry_msgs/msg/Twist', 'cmd_vel');

  function endGoal() {
    if (!nav2.goal) return;
    nav2.goal.driving.isCancelled = true;
    nav2.goal = undefined;
    status.publish({ status_list: [{ status: 5 }] });
  }

  navigator.serve('', 'navigate_to_pose/_action/cancel_goal', () => {
    if (nav2.goal && !nav2.ignoresCancel) clock.schedule(30, endGoal, null);
    return { goals_canceling: nav2.goal ? [{}] : [] };
  });

  nav2.servers = SERVERS.map((name) => startServer(name, 'active'));
  return Object.assign(nav2, {
    /** Each command has a speed of its own, so that the base can tell which one it got. */
    sendGoal() {
      if (nav2.goal || nav2.servers.at(-1).state !== 'active') return;
      const drive = () =>
        commands.publish(encodeTwist([0.5 + ++nav2.sentCommands / 1e6, 0, 0, 0, 0, 0.25]));
      nav2.goal = { since: clock.now, driving: clock.schedule(10, drive, null, 100) };
      status.publish({ status_list: [{ status: 2 }] });
    },
    respawn(index) {
      if (nav2.servers[index].process.isDead)
        nav2.servers[index] = startServer(SERVERS[index], 'unconfigured');
    },
  });
}
