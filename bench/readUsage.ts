import { readdirSync, readFileSync } from 'node:fs';

/** Megabytes are of a million bytes. */
export interface Usage {
  /** So far, over all threads. */
  cpuMs: number;
  /** Of the main thread alone. The others are the middleware's. */
  mainMs: number;
  wakeUps: number;
  residentMb: number;
  peakMb: number;
}

export function readUsage(pid: number): Usage {
  const read = (file: string): string => readFileSync(`/proc/${pid}/${file}`, 'utf8');
  const nanoseconds = readdirSync(`/proc/${pid}/task`).map((task) =>
    parseInt(read(`task/${task}/schedstat`)),
  );
  const memory = read('status');
  const megabytes = (field: RegExp): number => (Number(field.exec(memory)?.[1]) * 1024) / 1e6;
  return {
    cpuMs: nanoseconds.reduce((sum, each) => sum + each, 0) / 1e6,
    mainMs: parseInt(read(`task/${pid}/schedstat`)) / 1e6,
    wakeUps: Number(/^voluntary_ctxt_switches:\s*(\d+)/m.exec(memory)?.[1]),
    residentMb: megabytes(/VmRSS:\s*(\d+)/),
    peakMb: megabytes(/VmHWM:\s*(\d+)/),
  };
}

/** With each shared page, such as of Node.js itself, divided among those who share it. Reading it holds the process up. */
export const readProportionalMb = (pid: number): number =>
  (Number(/^Pss:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1]) * 1024) /
  1e6;
