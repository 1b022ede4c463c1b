import { encodeTwist } from '../../src/ros/twistCodec.js';
import { createProcess } from './clock.js';
import { createVirtualManager } from './virtualManager.js';

export const SERVERS = ['controller_server', 'planner_server', 'bt_navigator'];
const STATE_IDS = {
  unconfigured: 1,
  inactive: 2,
  active: 3,
  finalized: 4,
  configuring: 10,
  cleaningup: 11,
  shuttingdown: 12,
  activating: 13,
  deactivating: 14,
};
const TRANSITIONS = {
  configure: ['unconfigured', 'configuring', 'inactive'],
  cleanup: ['inactive', 'cleaningup', 'unconfigured'],
  activate: ['inactive', 'activating', 'active'],
  deactivate: ['active', 'deactivating', 'inactive'],
  shutdown: ['unconfigured', 'shuttingdown', 'finalized'],
};
const NEVER = new Promise(() => {});
/** Nav2's initial_transform_timeout, which is 60 s by default. */
const LOCALISATION_MS = 20_000;

/**
 * Servers, one action and perhaps a manager, each with faults to switch on. `launch` is `running`
 * for a Nav2 that is up already, else `autostart` or `unstarted`.
 */
export function createVirtualNav2(
  clock,
  bus,
  { bonded, hasManager = bonded, names = SERVERS, launch = 'running', commandPeriod = 100 },
) {
  const sleep = (ms, process) => new Promise((resolve) => clock.schedule(ms, resolve, process));
  const nav2 = {
    servers: [],
    resets: 0,
    resetsByController: 0,
    goal: undefined,
    ignoresCancel: false,
    sentCommands: 0,
    manager: createProcess(),
    transitionMs: 30,
    /** Until then the planner's activation waits, and in the end fails. */
    isLocalised: true,
    /** What real Nav2 would log as ERROR. */
    errors: [],
    /** Every request that changes Nav2, as `caller: request`. */
    requests: [],
    /** When each of those reached the manager. */
    commandedAt: [],
    hasCrashed: false,
  };
  const serverNamed = (name) => nav2.servers.find((each) => each.name === name);
  let manager;

  function startServer(name, state) {
    const process = createProcess();
    const node = bus.createNode(name, process);
    const events = node.publisher('lifecycle_msgs/msg/TransitionEvent', `${name}/transition_event`);
    const server = { name, process, state, fault: undefined, activeSince: clock.now, change, kill };
    const death = new Promise((resolve) => (server.onDeath = resolve));
    /** A node answers nothing while it is in a transition. */
    let transition;

    function enter(next) {
      server.state = next;
      if (next === 'activating') server.activeSince = clock.now;
      if (next === 'inactive') server.inactiveSince = clock.now;
      if (next === 'inactive' && name === 'bt_navigator' && !nav2.ignoresCancel) endGoal();
      events.publish({ goal_state: { id: STATE_IDS[next] } });
    }

    async function work(label) {
      await sleep(nav2.transitionMs, process);
      if (label !== 'activate' || name !== 'planner_server') return true;
      for (let waited = 0; !nav2.isLocalised && waited < LOCALISATION_MS; waited += 500)
        await sleep(500, process);
      return nav2.isLocalised;
    }

    async function change(label, caller) {
      const [from, through, to] = TRANSITIONS[label];
      if (server.fault === 'refuses' || process.isDead) return false;
      await Promise.race([sleep(0, process), death]);
      while (transition && !process.isDead) await transition;
      if (server.state !== from) {
        nav2.errors.push(`${name} cannot ${label} while ${server.state}`);
        return false;
      }
      enter(through);
      if (label === 'deactivate' && caller !== 'manager') manager?.loseBond(name, caller);
      transition = Promise.race([work(label), death]);
      const hasWorked = await transition;
      transition = undefined;
      if (!process.isDead) enter(hasWorked ? to : from);
      return server.state === to;
    }

    const services = [
      node.serve('', `${name}/get_state`, async () => {
        await transition;
        return process.isDead ? NEVER : { current_state: { id: STATE_IDS[server.state] } };
      }),
      node.serve('', `${name}/change_state`, async (request, caller) => {
        nav2.requests.push(`${caller}: ${request.transition.label} ${name}`);
        const success = await change(request.transition.label, caller);
        return server.fault === 'loses replies' ? NEVER : { success };
      }),
    ];

    /** After kill -9 a real server stays in the graph, and its manager waits for it for ever. */
    function kill({ staysListed = false } = {}) {
      if (server.state === 'active') manager?.loseBond(name, 'death', staysListed);
      process.isDead = true;
      server.state = 'dead';
      server.isGhost = staysListed;
      server.onDeath();
      if (!staysListed) for (const service of services) service.close();
    }
    return server;
  }

  /** As the manager does it: only the state afterwards counts. */
  async function changeForManager(name, label) {
    const server = serverNamed(name);
    await server.change(label, 'manager');
    return server.isGhost ? NEVER : server.state === TRANSITIONS[label][2];
  }

  function launchAll(how) {
    const state = how === 'running' ? 'active' : 'unconfigured';
    nav2.servers = names.map((name) => startServer(name, state));
    if (!hasManager) return;
    manager = createVirtualManager(clock, bus, nav2, { bonded, how, change: changeForManager });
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

  launchAll(launch);
  return Object.assign(nav2, {
    states: () => nav2.servers.map(({ state }) => state),
    /** An operator's command to the manager. Resolves to whether it succeeded. */
    manage: (command) => manager?.obey(command) ?? Promise.resolve(false),

    /** Each command has a speed of its own, so that the base can tell which one it got. */
    sendGoal() {
      if (nav2.goal || serverNamed('bt_navigator').state !== 'active') return;
      const drive = () =>
        commands.publish(encodeTwist([0.5 + ++nav2.sentCommands / 1e6, 0, 0, 0, 0, 0.25]));
      nav2.goal = { since: clock.now, driving: clock.schedule(10, drive, null, commandPeriod) };
      status.publish({ status_list: [{ status: 2 }] });
    },

    respawn(index) {
      if (nav2.servers[index].process.isDead)
        nav2.servers[index] = startServer(names[index], 'unconfigured');
    },

    /** Kills every process of Nav2, and launches it again. */
    relaunch(how) {
      for (const server of nav2.servers) server.kill();
      nav2.manager.isDead = true;
      nav2.manager = createProcess();
      endGoal();
      launchAll(how);
    },
  });
}
