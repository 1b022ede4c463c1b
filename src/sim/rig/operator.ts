import { createActionClient, type SentGoal } from '../../ros/actionClient.js';
import type { Closable, RosNode, ServiceClient } from '../../ros/rosNode.js';
import { toParameterMessage } from '../../ros/serveParameters.js';
import { toWaypoint, type Point, type Pose } from '../motion.js';
import { ACTION_TYPES, HAS_DOCK_TYPE } from '../nav2/actionTypes.js';
import {
  MANAGER_COMMANDS,
  TRANSITIONS,
  type ManagerCommand,
  type Transition,
} from '../nav2/lifecycle.js';
import {
  MANAGER_NODE,
  NAV2_NODES,
  SERVER_NODES,
  type Nav2Fault,
  type Nav2Node,
  type ServerName,
} from '../nav2/nav2Schema.js';
import { ROBOT_NODE, type RobotFault } from '../robot/robotSchema.js';
import type { Sandbox } from '../sandbox/sandbox.js';

const REPLY_MS = 20_000;
const GOAL_REPLY_MS = 10_000;
const RETRY_MS = 1000;

/** A person's tools for Nav2 and the robot. Each waits until its server has been discovered. */
export interface Operator {
  /** These five resolve to undefined if the goal is rejected. */
  goTo(point: Point): Promise<SentGoal | undefined>;
  followRoute(points: readonly Point[], loops?: number): Promise<SentGoal | undefined>;
  spin(radians: number): Promise<SentGoal | undefined>;
  backUp(metres: number, speed: number): Promise<SentGoal | undefined>;
  dockAt(pose: Pose): Promise<SentGoal | undefined>;
  stateOf(server: ServerName): Promise<string>;
  changeState(server: ServerName, transition: Transition): Promise<boolean>;
  manage(command: ManagerCommand): Promise<boolean>;
  isManagerActive(): Promise<boolean>;
  /** Replaces a node's faults. */
  setFaults(node: Nav2Node, faults: readonly Nav2Fault[]): Promise<void>;
  setFaults(node: typeof ROBOT_NODE, faults: readonly RobotFault[]): Promise<void>;
}

const byName = <Name extends string, Value>(
  names: readonly Name[],
  make: (name: Name) => Value,
): Record<Name, Value> =>
  Object.fromEntries(names.map((name) => [name, make(name)])) as Record<Name, Value>;

export function createOperator(sandbox: Sandbox, node: RosNode): Operator {
  // All are made now: the reply to a client that its server has only just discovered can be lost.
  const actions = byName(
    ['navigate_to_pose', 'follow_waypoints', 'spin', 'backup', 'dock_robot'],
    (name) => createActionClient(node, ACTION_TYPES[name], name),
  );
  const getState = byName(SERVER_NODES, (name) =>
    node.client('lifecycle_msgs/srv/GetState', `${name}/get_state`),
  );
  const changeState = byName(SERVER_NODES, (name) =>
    node.client('lifecycle_msgs/srv/ChangeState', `${name}/change_state`),
  );
  const setParameters = byName([...NAV2_NODES, ROBOT_NODE], (name) =>
    node.client('rcl_interfaces/srv/SetParameters', `${name}/set_parameters`),
  );
  const manage = node.client('nav2_msgs/srv/ManageLifecycleNodes', `${MANAGER_NODE}/manage_nodes`);
  const isActive = node.client('std_srvs/srv/Trigger', `${MANAGER_NODE}/is_active`);
  sandbox.defer(() => Object.values<Closable>(actions).forEach((client) => client.close()));

  async function found<Client extends { isReady(): boolean }>(
    name: string,
    client: Client,
  ): Promise<Client> {
    await sandbox.until(`${name} to appear`, () => client.isReady());
    return client;
  }

  /** For requests that may be repeated. A server that was killed stays in the graph for a while. */
  function insist<Request, Response>(
    name: string,
    client: ServiceClient<Request, Response>,
    request: Parameters<typeof client.call>[0],
  ): Promise<Response> {
    return sandbox.until(`${name} to answer`, () =>
      client.isReady() ? client.call(request, RETRY_MS).catch(() => undefined) : undefined,
    );
  }

  /** A goal whose reply was lost is sent again, which replaces it. */
  async function send(name: keyof typeof actions, goal: object): Promise<SentGoal | undefined> {
    const client = actions[name];
    // A discovery server can lose the removal of an endpoint. With more repliers listed than
    // receivers, the action then never counts as ready again, though it works.
    const doubtFrom = performance.now() + GOAL_REPLY_MS;
    const isListed = (): boolean => node.graph.publishersOf(`${name}/_action/status`).length > 0;
    await sandbox.until(
      `${name} to appear`,
      () => client.isReady() || (performance.now() > doubtFrom && isListed()),
    );
    const attempt = (): Promise<{ sent?: SentGoal } | undefined> =>
      client.send(goal, GOAL_REPLY_MS).then(
        (sent) => ({ sent }),
        () => undefined,
      );
    return (await sandbox.until(`${name} to answer`, attempt)).sent;
  }

  return {
    goTo: (point) => send('navigate_to_pose', { pose: toWaypoint(point) }),
    followRoute: (points, loops = 0) =>
      send('follow_waypoints', {
        poses: points.map(toWaypoint),
        ...(loops > 0 && { number_of_loops: loops }),
      }),
    spin: (radians) => send('spin', { target_yaw: radians }),
    backUp: (x, speed) =>
      send('backup', { target: { x, y: 0, z: 0 }, speed, time_allowance: { sec: 20, nanosec: 0 } }),
    dockAt: (pose) =>
      send(
        'dock_robot',
        HAS_DOCK_TYPE
          ? {
              use_dock_id: false,
              dock_pose: toWaypoint(pose),
              navigate_to_staging_pose: true,
              max_staging_time: 1000,
            }
          : { pose: toWaypoint(pose) },
      ),
    stateOf: async (server) => (await insist(server, getState[server], {})).current_state.label,
    isManagerActive: async () => (await insist(MANAGER_NODE, isActive, {})).success,

    async changeState(server, label) {
      const client = await found(server, changeState[server]);
      return (await client.call({ transition: { id: TRANSITIONS[label].id, label } }, REPLY_MS))
        .success;
    },

    async manage(command) {
      const client = await found(MANAGER_NODE, manage);
      return (await client.call({ command: MANAGER_COMMANDS.indexOf(command) }, REPLY_MS)).success;
    },

    async setFaults(name: keyof typeof setParameters, faults: readonly string[]) {
      const parameters = [{ name: 'faults', value: toParameterMessage('string_array', faults) }];
      const [result] = (await insist(name, setParameters[name], { parameters })).results;
      if (!result?.successful) throw new Error(`${name}: ${result?.reason}`);
    },
  };
}
