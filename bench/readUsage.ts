import { readdirSync, readFileSync } from 'node:fs';

/** CPU time so far over all threads, and resident memory in megabytes of a million bytes. */
export function readUsage(pid: number): { cpuMs: number; residentMb: number } {
  const nanoseconds = readdirSync(`/proc/${pid}/task`).map((task) =>
    parseInt(readFileSync(`/proc/${pid}/task/${task}/schedstat`, 'utf8')),
  );
  const kibibytes = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
  return {
    cpuMs: nanoseconds.reduce((sum, each) => sum + each, 0) / 1e6,
    residentMb: (kibibytes * 1024) / 1e6,
  };
}
