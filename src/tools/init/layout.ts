import { findTopic, type Robot } from './robot.js';
import { odometryOf } from './sensors.js';

/** Where a robot in a namespace has its diagnostics and its tf, if not where our nodes would look. */
export interface Layout {
  hasNamespacedDiagnostics: boolean;
  hasGlobalTf: boolean;
  /** Such as `robot1/`. */
  framePrefix: string;
}

export function layoutOf(robot: Robot): Layout {
  const isPublished = (name: string): boolean => !!findTopic(robot, name)?.publishers.length;
  const isNamespaced = robot.namespace !== '/';
  const odometryFrame = odometryOf(robot)?.traffic?.frames?.[0] ?? '';
  const underscored = `${robot.namespace.slice(1)}_`;
  return {
    hasNamespacedDiagnostics: isNamespaced && isPublished('diagnostics'),
    hasGlobalTf: isNamespaced && !isPublished('tf') && isPublished('/tf'),
    framePrefix: odometryFrame.startsWith(underscored)
      ? underscored
      : (/^\/?([\w/]+\/)\w+$/.exec(odometryFrame)?.[1] ?? ''),
  };
}

export const launchArgumentsFor = ({ hasNamespacedDiagnostics, hasGlobalTf }: Layout): string[] => [
  ...(hasNamespacedDiagnostics ? ['namespaced_diagnostics:=true'] : []),
  ...(hasGlobalTf ? ['global_tf:=true'] : []),
];

/** What those arguments come to, for a command that is started without a launch file. */
export const remappingsFor = ({ hasNamespacedDiagnostics, hasGlobalTf }: Layout): string[] =>
  [
    ...(hasNamespacedDiagnostics ? ['/diagnostics:=diagnostics'] : []),
    ...(hasGlobalTf ? ['tf:=/tf', 'tf_static:=/tf_static'] : []),
  ].flatMap((rule) => ['-r', rule]);
