import { readdirSync, readFileSync } from 'node:fs';

/** CPU time so far over all threads, and resident memory in megabytes of a million bytes. */
export function readUsage(pid: number): { cpuMs: number; residentMb: number; peakMb: number } {
  const nanoseconds = readdirSync(`/proc/${pid}/task`).map((task) =>
    parseInt(readFileSync(`/proc/${pid}/task/${task}/schedstat`, 'utf8')),
  );
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const megabytes = (field: RegExp): number => (Number(field.exec(status)?.[1]) * 1024) / 1e6;
  return {
    cpuMs: nanoseconds.reduce((sum, each) => sum + each, 0) / 1e6,
    residentMb: megabytes(/VmRSS:\s*(\d+)/),
    peakMb: megabytes(/VmHWM:\s*(\d+)/),
  };
}
