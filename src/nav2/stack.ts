import type { ControllerParameters } from '../config/controllerSchema.js';
import { namespaceOf, qualify } from '../ros/graph.js';
import type { RosNode } from '../ros/rosNode.js';
import { simTimeOf } from '../ros/simTime.js';
import { createManager, type Manager } from './manager.js';
import { createServer, type Server } from './server.js';
import type { Tell } from './nav2Event.js';

/** Discovery can take 3 s longer for a manager than for its servers, and going round one resets Nav2. */
export const MANAGER_SEARCH_MS = 4000;
/** A container loads its manager last, and on a busy machine seconds after the servers. */
const LATE_MANAGER_MS = 8000;
/** Longer than the gaps between the transitions of one walk. */
const WALK_GAP_MS = 1500;
/** By then the manager has checked the state of the last server that it activated. */
const LAST_CHECK_MS = 250;

/** Who Nav2's servers are and how to switch them, as far as the graph has shown. */
export interface Stack {
  mode(): 'direct' | 'manager' | 'none';
  /** The manager that owns the servers, bonded or not, while it is in the graph. */
  manager(): Manager | undefined;
  /** Those that a stop puts down, in activation order. */
  servers(): Server[];
  /** With the manager's others, which `direct` mode leaves active. */
  all(): Server[];
  /** Those that must be active for the robot to drive: `servers`, and any other that has died. */
  needed(): Server[];
  /** The one whose last command the smoother repeats at full speed when it dies. */
  isController(server: Server): boolean;
  /** False while a manager may yet be found. */
  isDecided(now: number): boolean;
  /** Whether the servers have been there for so long that no manager is coming to start them. */
  isAbandoned(now: number): boolean;
  /**
   * Whether a manager may be taking the servers through a transition. Do not poll them then: on Fast
   * DDS a reply to us can cost it the reply to its own get_state, and it abandons the walk.
   */
  isBeingWalked(now: number): boolean;
  /** Looks for managers. It lists the whole graph only while no owner is known. */
  poll(now: number): void;
}

/** The servers that `direct` mode switches. */
export function managedNodes(parameters: ControllerParameters): string[] {
  const renamed = new Map([
    ['controller_server', parameters.nav2_controller_node],
    ['planner_server', parameters.nav2_planner_node],
    ['bt_navigator', parameters.nav2_bt_navigator_node],
  ]);
  return parameters.managed_nodes.map((name) => renamed.get(name) ?? name);
}

export function createStack(node: RosNode, parameters: ControllerParameters, tell: Tell): Stack {
  const wanted = parameters.lifecycle_mode;
  const configuredManager = qualify(node.namespace, parameters.lifecycle_manager);
  const configuredServers =
    wanted === 'none' ? [] : managedNodes(parameters).map((name) => qualify(node.namespace, name));
  const controller = qualify(node.namespace, parameters.nav2_controller_node);
  const managers = new Map<string, Manager>();
  const known = new Map<string, Server>();
  let servers = configuredServers.map(serverNamed);
  let all = servers;
  let firstServerSeenAt = Infinity;
  let lastServerSeenAt = Infinity;

  function serverNamed(name: string): Server {
    const timeout =
      name === controller ? parameters.controller_server_timeout : parameters.server_timeout;
    const patience = { overdueMs: timeout * 1000, simTime: () => simTimeOf(node, parameters) };
    const server = known.get(name) ?? createServer(node, name, patience, tell);
    known.set(name, server);
    return server;
  }

  function addManager(name: string): void {
    if (managers.has(name)) return;
    const manager = createManager(node, name, (event) => {
      adoptServers();
      tell(event);
    });
    managers.set(name, manager);
  }

  function manager(): Manager | undefined {
    for (const candidate of managers.values()) {
      const owned = candidate.settings()?.servers;
      // The configured one is trusted until it says otherwise, and always if the user insists.
      const isTrusted = candidate.name === configuredManager && (!owned || wanted === 'manager');
      if (
        candidate.isPresent() &&
        (isTrusted || owned?.some((name) => configuredServers.includes(name)))
      )
        return candidate;
    }
    return undefined;
  }

  function mode(): ReturnType<Stack['mode']> {
    if (wanted !== 'auto') return wanted;
    const owner = manager();
    return owner && owner.settings()?.isBonded !== false ? 'manager' : 'direct';
  }

  // The list outlasts its manager: what PAUSE put down must come up again, with or without it.
  function adoptServers(): void {
    const owned = manager()?.settings()?.servers;
    if (!owned) return;
    if (mode() === 'manager') servers = owned.map(serverNamed);
    all = [...new Set([...owned.map(serverNamed), ...servers])];
  }

  function isBeingWalked(now: number): boolean {
    const gap = all.every((server) => server.state() === 'active') ? LAST_CHECK_MS : WALK_GAP_MS;
    return all.some((server) => now - server.movedAt() < gap) && manager() !== undefined;
  }

  if (wanted !== 'none') addManager(configuredManager);

  return {
    mode,
    manager,
    servers: () => servers,
    all: () => all,
    needed: () =>
      all.length === servers.length
        ? servers
        : all.filter((server) => server.isLost() || servers.includes(server)),
    isController: ({ name }) => name === controller,
    isBeingWalked,
    isAbandoned: (now) => !manager() && now - lastServerSeenAt >= LATE_MANAGER_MS,
    isDecided: (now) =>
      wanted === 'direct' ||
      manager() !== undefined ||
      now - firstServerSeenAt >= MANAGER_SEARCH_MS,

    poll(now) {
      if (servers.every((server) => server.state() === 'absent')) firstServerSeenAt = Infinity;
      else firstServerSeenAt = Math.min(firstServerSeenAt, now);
      if (servers.some((server) => server.state() === 'absent')) lastServerSeenAt = Infinity;
      else lastServerSeenAt = Math.min(lastServerSeenAt, now);
      for (const each of managers.values()) each.poll();
      if (wanted === 'manager' || manager() || firstServerSeenAt === Infinity) return;
      for (const { name: service } of node.graph.services()) {
        const owner = namespaceOf(service);
        if (
          service.endsWith('/manage_nodes') &&
          namespaceOf(owner) === namespaceOf(configuredManager)
        )
          addManager(owner);
      }
    },
  };
}
