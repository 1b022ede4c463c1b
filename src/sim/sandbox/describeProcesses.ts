import type { Process } from './startProcess.js';

/** The end of each process's output, to explain a failure. */
export function describeProcesses(processes: readonly Process[], lineCount: number): string {
  return processes
    .map((each) => {
      const lines = each.output().trimEnd().split('\n').slice(-lineCount);
      return [`--- ${each.title} (${each.isRunning() ? 'running' : 'ended'})`, ...lines].join('\n');
    })
    .join('\n');
}
