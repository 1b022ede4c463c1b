import { namespaceOf, qualify } from './graph.js';

const MONITOR = 'safety_monitor';
/** A robot has one of each, so they show where the robots are. */
const LANDMARKS = ['safety_controller', MONITOR, 'controller_server', 'bt_navigator'];

/** `unsure`: it lies outside every robot's namespace, and there are several robots. */
export type Owner = 'ours' | 'theirs' | 'unsure';

/** Tells this robot's nodes from those of the others on the domain. */
export interface OtherRobots {
  /** Takes the graph's nodes. A robot that has been seen is never forgotten: its end proves nothing. */
  see(nodes: readonly string[]): void;
  namespaces(): string[];
  ownerOfNode(fullName: string): Owner;
  /** By a robot's namespace at its start, as in "robot1/lidar: Rate". */
  ownerOfStatus(name: string): Owner;
}

export const isWithin = (namespace: string, name: string): boolean =>
  name.startsWith(qualify(namespace, ''));

const homeOf = (name: string): string => namespaceOf(name) || '/';
const digitless = (name: string): string => name.replace(/\d+/g, '0');

/**
 * A lone robot's nodes may be in any namespace, such as /camera, so another namespace is another
 * robot only on evidence. `known` are those for which the caller has some.
 */
export function createOtherRobots(namespace: string, known: readonly string[] = []): OtherRobots {
  const others = new Set(known);
  const seenLandmarks = new Map(LANDMARKS.map((name) => [name, new Set<string>()]));

  function seeLandmark(node: string): void {
    const home = homeOf(node);
    const name = node.slice(qualify(home, '').length);
    // Above or below us it may be our own, as long as it is the only one.
    const isApart = !isWithin(namespace, node) && !isWithin(home, qualify(namespace, ''));
    // And one robot may have a second monitor, as for an arm.
    const homes = isApart || name !== MONITOR ? seenLandmarks.get(name)?.add(home) : undefined;
    if (!homes) return;
    for (const each of homes.size > 1 ? homes : isApart ? [home] : []) others.add(each);
  }

  /** /robot2 beside /robot1. */
  function seeSibling(node: string, robot: string): void {
    const home = namespaceOf(node).split('/', robot.split('/').length).join('/');
    if (digitless(home) === digitless(robot)) others.add(home);
  }

  const innermost = (name: string): string | undefined =>
    [namespace, ...others]
      .filter((it) => isWithin(it, name))
      .sort((a, b) => b.length - a.length)[0];

  function ownerIn(home: string | undefined): Owner {
    if (others.size === 0 || home === namespace) return 'ours';
    return home ? 'theirs' : 'unsure';
  }

  return {
    see(nodes) {
      nodes.forEach(seeLandmark);
      // One robot of each pattern is enough, however large the fleet.
      const patterns = new Map([namespace, ...others].map((robot) => [digitless(robot), robot]));
      for (const robot of patterns.values()) for (const node of nodes) seeSibling(node, robot);
      others.delete(namespace);
    },
    namespaces: () => [...others].sort(),
    ownerOfNode: (fullName) => ownerIn(innermost(fullName)),
    ownerOfStatus(name) {
      const home = innermost(qualify('/', name));
      return ownerIn(home === '/' ? undefined : home);
    },
  };
}

/** Whether other robots may report on the topic that this robot's /diagnostics resolves to. */
export const mayBeShared = (namespace: string, topic: string): boolean =>
  namespace === '/' || !isWithin(namespace, topic);

export const NAMESPACE_DIAGNOSTICS =
  'Give each robot its own topic, with namespaced_diagnostics:=true or -r /diagnostics:=diagnostics';
