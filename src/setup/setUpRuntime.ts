import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../config/userError.js';
import { addonStep } from './addonStep.js';
import { doorbellStep } from './doorbellStep.js';
import { remove } from './files.js';
import { interfaceSteps } from './interfaceSteps.js';
import { messageSteps } from './messageSteps.js';
import { openWorkshop } from './openWorkshop.js';
import { checkPrerequisites } from './prerequisites.js';
import type { Runtime } from './runtime.js';
import type { Run, Step } from './step.js';
import { stubsStep } from './stubsStep.js';
import { timedWaitStep } from './timedWaitStep.js';
import { wheelsStep } from './wheelsStep.js';

/** Lists its steps only when its turn comes, because they depend on what the earlier ones built. */
type Stage = (runtime: Runtime) => Step[];

const EVERYTHING: Stage[] = [
  (runtime) => (runtime.type === 'wheels' ? [wheelsStep(runtime)] : []),
  stubsStep,
  timedWaitStep,
  (runtime) => [addonStep(runtime)],
  (runtime) => [doorbellStep(runtime)],
  interfaceSteps,
  messageSteps,
];

const stampOf = ({ folder }: Runtime, step: Step): string => join(folder, 'stamps', step.id);

function pendingSteps(runtime: Runtime, stage: Stage): Step[] {
  return stage(runtime).filter((step) => {
    const stamp = stampOf(runtime, step);
    return !existsSync(stamp) || readFileSync(stamp, 'utf8') !== step.inputs || !step.isIntact();
  });
}

async function perform(runtime: Runtime, step: Step, run: Run): Promise<void> {
  const started = performance.now();
  process.stderr.write(`  ${step.title} `);
  const ticker = setInterval(() => process.stderr.write('.'), 3000);
  try {
    remove(stampOf(runtime, step));
    await step.build(run);
    console.error(` ${((performance.now() - started) / 1000).toFixed(1)} s`);
  } catch (error) {
    console.error(' failed');
    if (!(error instanceof UserError && step.optional)) throw error;
    console.error(`${error.message}\nGoing on without it.`);
  } finally {
    clearInterval(ticker);
  }
  writeFileSync(stampOf(runtime, step), step.inputs);
}

async function bringUpToDate(runtime: Runtime, stages: Stage[]): Promise<void> {
  const isCurrent = (stage: Stage): boolean => pendingSteps(runtime, stage).length === 0;
  if (existsSync(runtime.readyMark) && stages.every(isCurrent)) return;

  checkPrerequisites(runtime);
  const run = openWorkshop(runtime);
  console.error(`Setting up the ROS runtime in ${runtime.folder}`);
  mkdirSync(join(runtime.folder, 'stamps'), { recursive: true });
  for (const stage of stages) {
    for (const step of pendingSteps(runtime, stage)) await perform(runtime, step, run);
  }
  writeFileSync(runtime.readyMark, '');
}

/** Builds whatever the runtime lacks, with progress on stderr. It resumes where it was stopped. */
export const setUpRuntime = (runtime: Runtime): Promise<void> => bringUpToDate(runtime, EVERYTHING);

/** Follows changed message definitions, if the runtime is ready. Downloads and compiles nothing. */
export async function refreshMessages(runtime: Runtime): Promise<void> {
  if (existsSync(runtime.readyMark)) await bringUpToDate(runtime, [stubsStep, messageSteps]);
}
