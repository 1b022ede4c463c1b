import { fork, type ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { UserError } from '../../config/userError.js';
import type { Closable, RosNode } from '../../ros/rosNode.js';
import type { Senses } from '../checks/senses.js';
import type { MonitorConfig } from '../config/index.js';
import { within } from '../library/retry.js';
import { ROS_STEPS } from '../reactions/rosSteps.js';
import type { Outcome, Reply, WorkerOptions } from './job.js';

const START_MS = 30_000;
/** A worker that overruns a job's own deadline by this much is stuck. */
const STUCK_MS = 5000;

export interface Worker extends Closable {
  run: Senses['run'];
}

/**
 * Starts the process that runs scripts, modules and reactions, if the files have any. Whatever they
 * do, they cannot hold up this process. If it dies, its jobs fail and the next one starts it again.
 */
export async function startWorker(
  node: RosNode,
  { checks, reactions }: MonitorConfig,
  rosArgs: readonly string[],
): Promise<Worker> {
  const steps = reactions.flatMap((reaction) => reaction.steps);
  for (const item of [...checks, ...steps]) {
    if (item.type === 'module' && !existsSync(item.path)) {
      throw new UserError(`the module ${item.path} does not exist`);
    }
  }
  const name = `${node.name}_reactions`;
  const options: WorkerOptions = {
    // The first rule wins, so this one overrides a `__node` that was meant for the monitor.
    node: {
      name,
      namespace: node.namespace,
      rosArgs: ['--ros-args', '-r', `__node:=${name}`, ...rosArgs],
    },
    needsRos: steps.some(({ type }) => ROS_STEPS.some((it) => it === type)),
  };
  const pending = new Map<number, (outcome: Outcome) => void>();
  let running: { child: ChildProcess; ready: Promise<void> } | undefined;
  let lastId = 0;

  function launch(): NonNullable<typeof running> {
    const child = fork(new URL('monitorWorker.js', import.meta.url), [JSON.stringify(options)], {
      serialization: 'advanced',
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    });
    const ready = new Promise<void>((resolve, reject) => {
      function lose(cause: unknown): void {
        if (running?.child !== child) return;
        running = undefined;
        const failure = `the worker process ended (${String(cause)})`;
        reject(new Error(failure));
        for (const settle of pending.values()) settle({ failure });
      }
      child.on('error', lose).on('exit', (code, signal) => lose(signal ?? `exit code ${code}`));
      child.on('message', (reply: Reply) =>
        reply === 'ready' ? resolve() : pending.get(reply.id)?.(reply),
      );
    });
    return { child, ready: orKill(child, ready, START_MS) };
  }

  const needsWorker =
    checks.some(({ type }) => type === 'script' || type === 'module') ||
    steps.some(({ type }) => type !== 'log' && type !== 'sleep');
  if (needsWorker) await (running = launch()).ready;

  return {
    async run(job) {
      const { child, ready } = (running ??= launch());
      await ready;
      const id = ++lastId;
      const replied = new Promise<Outcome>((resolve) => {
        pending.set(id, resolve);
        child.send({ id, job });
      });
      const outcome = await orKill(child, replied, job.timeout * 1000 + STUCK_MS).finally(() =>
        pending.delete(id),
      );
      if ('failure' in outcome) throw new Error(outcome.failure);
      return outcome.value;
    },
    close: () => void (running?.child.connected && running.child.disconnect()),
  };
}

function orKill<Result>(child: ChildProcess, work: Promise<Result>, time: number): Promise<Result> {
  return within(work, time, 'the worker process did not answer').catch((error: unknown) => {
    child.kill('SIGKILL');
    throw error;
  });
}
