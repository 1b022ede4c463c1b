import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { UserError } from '../config/userError.js';
import { addonStep } from './addonStep.js';
import { notifierStep } from './notifierStep.js';
import { remove } from './files.js';
import { interfaceSteps } from './interfaceSteps.js';
import { messageSteps } from './messageSteps.js';
import { openWorkshop } from './openWorkshop.js';
import { checkPrerequisites } from './prerequisites.js';
import type { Runtime, Scope } from './runtime.js';
import type { Run, Step } from './step.js';
import { stubsStep } from './stubsStep.js';
import { timedWaitStep } from './timedWaitStep.js';
import { wheelsStep } from './wheelsStep.js';

/** Steps that need nothing of each other, and so run side by side. */
interface Stage {
  /** Followed by the names of the steps. */
  title: string;
  /** Called only when its turn comes, because they depend on what the earlier stages built. */
  steps(runtime: Runtime): Step[];
}

const WHEELS: Stage = {
  title: 'Installing',
  steps: (runtime) => (runtime.type === 'wheels' ? [wheelsStep(runtime)] : []),
};

const stagesFor = (scope: Scope): Stage[] => [
  WHEELS,
  { title: 'Mending', steps: (runtime) => [...stubsStep(runtime), ...timedWaitStep(runtime)] },
  {
    title: 'Building',
    steps: (runtime) => [addonStep(runtime), ...interfaceSteps(runtime, scope)],
  },
  { title: 'Binding', steps: (runtime) => [notifierStep(runtime), ...messageSteps(runtime)] },
];
const ONLY_MESSAGES: Stage[] = [
  { title: 'Mending', steps: stubsStep },
  { title: 'Binding', steps: messageSteps },
];

const MOST_NAMES = 4;

const stampOf = ({ folder }: Runtime, step: Step): string => join(folder, 'stamps', step.id);

function pendingSteps(runtime: Runtime, stage: Stage): Step[] {
  return stage.steps(runtime).filter((step) => {
    const stamp = stampOf(runtime, step);
    return !existsSync(stamp) || readFileSync(stamp, 'utf8') !== step.inputs || !step.isIntact();
  });
}

/** Returns what went wrong in a step that set-up can do without. */
async function perform(runtime: Runtime, step: Step, run: Run): Promise<string | undefined> {
  let warning;
  remove(stampOf(runtime, step));
  try {
    await step.build(run);
  } catch (error) {
    if (!(error instanceof UserError && step.optional)) throw error;
    warning = `${step.name} failed: ${error.message}\nGoing on without it.`;
  }
  writeFileSync(stampOf(runtime, step), step.inputs);
  return warning;
}

/** Prints one line for the stage. After a failure, the steps that have begun are finished first. */
async function performStage(runtime: Runtime, stage: Stage, run: Run): Promise<void> {
  const waiting = pendingSteps(runtime, stage);
  if (waiting.length === 0) return;
  const names = waiting.map(({ name }) => name);
  const subject = names.length > MOST_NAMES ? `${names.length} packages` : names.join(', ');
  process.stderr.write(`  ${stage.title} ${subject} `);
  const started = performance.now();
  const ticker = setInterval(() => process.stderr.write('.'), 3000);

  const warnings: string[] = [];
  const failures: unknown[] = [];
  async function work(): Promise<void> {
    for (let step = waiting.shift(); step && failures.length === 0; step = waiting.shift()) {
      const warning = await perform(runtime, step, run);
      if (warning) warnings.push(warning);
    }
  }
  await Promise.all(
    Array.from({ length: availableParallelism() }, () =>
      work().catch((error: unknown) => failures.push(error)),
    ),
  );

  clearInterval(ticker);
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  console.error(failures.length > 0 ? ' failed' : ` ${seconds} s`);
  for (const warning of warnings) console.error(warning);
  if (failures.length > 0) throw failures[0];
}

async function bringUpToDate(runtime: Runtime, stages: Stage[]): Promise<void> {
  const isCurrent = (stage: Stage): boolean => pendingSteps(runtime, stage).length === 0;
  if (existsSync(runtime.readyMark) && stages.every(isCurrent)) return;

  checkPrerequisites(runtime);
  const run = openWorkshop(runtime);
  console.error(`Setting up the ROS runtime in ${runtime.folder}`);
  mkdirSync(join(runtime.folder, 'stamps'), { recursive: true });
  for (const stage of stages) await performStage(runtime, stage, run);
  writeFileSync(runtime.readyMark, '');
}

/** Builds whatever the runtime lacks, with progress on stderr. It resumes where it was stopped. */
export const setUpRuntime = (runtime: Runtime, scope: Scope): Promise<void> =>
  bringUpToDate(runtime, stagesFor(scope));

/** Follows changed message definitions, if the runtime is ready. Downloads and compiles nothing. */
export async function refreshMessages(runtime: Runtime): Promise<void> {
  if (existsSync(runtime.readyMark)) await bringUpToDate(runtime, ONLY_MESSAGES);
}
