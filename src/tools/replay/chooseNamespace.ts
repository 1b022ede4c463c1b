import { UserError } from '../../config/userError.js';
import { namespaceOf, qualify } from '../../ros/graph.js';

function namespacesOf(topic: string): string[] {
  const namespace = namespaceOf(topic);
  return namespace ? [namespace, ...namespacesOf(namespace)] : [];
}

/** The namespace in which the bag has most of the topics that the files ask for there. */
export function chooseNamespace(
  topics: readonly string[],
  wantedIn: (namespace: string) => readonly string[],
): string {
  const scoreOf = (namespace: string): number =>
    [...new Set(wantedIn(namespace))].filter(
      (name) => !name.startsWith('/') && topics.includes(qualify(namespace, name)),
    ).length;
  const atRoot = scoreOf('/');
  const [best, ...others] = [...new Set(topics.flatMap(namespacesOf))]
    .map((namespace) => ({ namespace, score: scoreOf(namespace) }))
    .filter(({ score }) => score > atRoot)
    .sort((a, b) => b.score - a.score || a.namespace.localeCompare(b.namespace));
  if (!best) return '/';
  // A driver's namespace inside the robot's may have an odom and a cmd_vel too.
  const rivals = others.filter(
    ({ namespace, score }) => 2 * score > best.score && !namespace.startsWith(`${best.namespace}/`),
  );
  if (rivals.length === 0) return best.namespace;
  const names = [best, ...rivals].map(({ namespace }) => namespace).join(', ');
  throw new UserError(
    `the bag has robots in ${names}. Choose one with --ros-args -r __ns:=${best.namespace}`,
  );
}
