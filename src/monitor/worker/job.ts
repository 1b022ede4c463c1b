import type { NodeOptions } from '../../ros/node.js';
import type { StepOf } from '../config/index.js';
import type { Command } from '../reactions/runCommand.js';

export type ModuleJob = StepOf<'module'> & {
  /** Each check and reaction has a thread, and so a copy of the module, of its own. */
  owner: string;
  input: object;
};

/** What the monitor has its worker process do. `timeout` is in seconds. */
export type Job =
  | StepOf<'publish' | 'call' | 'action' | 'set_parameter' | 'restart' | 'email'>
  | ({ type: 'command' } & Command)
  | ModuleJob;

/** The worker's one argument, as JSON. */
export interface WorkerOptions {
  node: NodeOptions & { namespace: string };
  needsRos: boolean;
}

export interface Request {
  id: number;
  job: Job;
}

export type Outcome = { value: unknown } | { failure: string };
export type Reply = 'ready' | ({ id: number } & Outcome);
