import type { ControllerParameters } from '../../config/controllerSchema.js';
import type { Snapshot } from '../../formats/telemetry.js';
import type { Graph } from '../../ros/graph.js';
import type { Causes } from './followCauses.js';

export const ODOMETRY = 'nav_msgs/msg/Odometry';

export interface MeasuredInput {
  name: string;
  topic: string;
  type: string;
  /** In milliseconds; 0 is none. */
  limit: number;
  /** The parameter that sets the limit. */
  limitName: string;
  count: number;
  /** Messages a second; undefined with fewer than two. */
  rate: number | undefined;
  longestSilence: number;
}

/** Everything that was found out. The examinations only judge it. */
export interface Survey {
  graph: Graph;
  namespace: string;
  /** The leader's snapshot, or why there is none. */
  controller: Snapshot | string;
  /** The running controller's; else those given to `doctor`. */
  parameters: ControllerParameters;
  areParametersLive: boolean;
  /** Fully resolved. */
  topics: { in: string; out: string; odometry: string | undefined };
  /** The required ones only. */
  inputs: MeasuredInput[];
  causes: Causes;
  /** `usesSimTime` is undefined where the server did not say. */
  servers: { name: string; isPresent: boolean; usesSimTime: boolean | undefined }[];
  managers: { name: string; servers: string[]; isBonded: boolean }[];
}

/** Only a `problem` fails the examination. */
export type Finding =
  { level: 'ok'; text: string } | { level: 'problem' | 'advice'; text: string; fix: string };

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const problem = (text: string, fix: string): Finding => ({ level: 'problem', text, fix });
export const advice = (text: string, fix: string): Finding => ({ level: 'advice', text, fix });

/** The names of the nodes behind some endpoints, each once. */
export const nodesOf = (endpoints: readonly { node: string }[]): string[] => [
  ...new Set(endpoints.map(({ node }) => node)),
];
