import type { ControllerParameters } from '../../config/controllerSchema.js';
import type { InputReport, Snapshot } from '../../formats/telemetry.js';
import type { InputRule } from '../../interlock/rows.js';
import type { Graph } from '../../ros/graph.js';
import type { Causes } from './followCauses.js';

export const ODOMETRY = 'nav_msgs/msg/Odometry';

/** How often a topic's messages came. */
export interface Pace {
  count: number;
  /** Messages a second; undefined with fewer than two. */
  rate: number | undefined;
  longestSilence: number;
  /** The advice for a rule on it, if several things spoke there. */
  adviceFor?(rule: InputRule): string | undefined;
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
  /** As the controller reports them; else as it would. */
  rules: InputReport[];
  /** By topic. One that appeared too late to be measured has none. */
  paces: Map<string, Pace>;
  /** The topics whose type is not installed here. */
  untyped: string[];
  /** By topic, why SROS 2 keeps it from this process. */
  denied: Map<string, string>;
  /** Whether doctor itself uses Fast DDS's shared memory. */
  sharesMemory: boolean;
  causes: Causes;
  /** The codes in this robot's history, if that is on this computer. */
  pastCauses?: string[];
  /** `usesSimTime` is undefined where the server did not say. */
  servers: { name: string; isPresent: boolean; usesSimTime: boolean | undefined }[];
  managers: { name: string; servers: string[]; isBonded: boolean }[];
}

/** Only a `problem` fails the examination. */
export type Finding =
  | { level: 'ok'; text: string }
  | {
      level: 'problem' | 'advice';
      text: string;
      fix: string;
      /** For want of a problem, the last line. */ verdict?: string;
    };

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const problem = (text: string, fix: string): Finding => ({ level: 'problem', text, fix });
export const advice = (text: string, fix: string): Finding => ({ level: 'advice', text, fix });

/** The names of the nodes behind some endpoints, each once. */
export const nodesOf = (endpoints: readonly { node: string }[]): string[] => [
  ...new Set(endpoints.map(({ node }) => node)),
];
