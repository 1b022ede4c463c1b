import type { ControllerParameters } from '../config/controllerSchema.js';
import { namespaceOf, qualify } from '../ros/graph.js';
import type { RosNode } from '../ros/rosNode.js';
import { createManager, type Manager } from './manager.js';
import { createServer, type Server } from './server.js';
import type { Tell } from './nav2Event.js';

/** Discovery can take 3 s longer for a manager than for its servers, and going round one resets Nav2. */
export const MANAGER_SEARCH_MS = 4000;
/** Longer than the gaps between the transitions of one walk. */
const WALK_GAP_MS = 1500;

/** Who Nav2's servers are and how to switch them, as far as the graph has shown. */
export interface Stack {
  mode(): 'direct' | 'manager' | 'none';
  /** The manager that owns the servers, bonded or not, while it is in the graph. */
  manager(): Manager | undefined;
  /** In activation order. */
  servers(): Server[];
  /** False while a manager may yet be found. */
  isDecided(now: number): boolean;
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
  const managers = new Map<string, Manager>();
  const known = new Map<string, Server>();
  let servers = configuredServers.map(serverNamed);
  let firstServerSeenAt = Infinity;

  function serverNamed(name: string): Server {
    const server = known.get(name) ?? createServer(node, name, tell);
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
    if (owned && mode() === 'manager') servers = owned.map(serverNamed);
  }

  if (wanted !== 'none') addManager(configuredManager);

  return {
    mode,
    manager,
    servers: () => servers,
    isBeingWalked: (now) =>
      manager() !== undefined && servers.some((server) => now - server.movedAt() < WALK_GAP_MS),
    isDecided: (now) =>
      wanted === 'direct' ||
      manager() !== undefined ||
      now - firstServerSeenAt >= MANAGER_SEARCH_MS,

    poll(now) {
      if (servers.every((server) => server.state() === 'absent')) firstServerSeenAt = Infinity;
      else firstServerSeenAt = Math.min(firstServerSeenAt, now);
      for (const each of managers.values()) each.poll();
      if (wanted !== 'auto' || manager() || firstServerSeenAt === Infinity) return;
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
