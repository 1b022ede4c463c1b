import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

// No demo may fill a real disk, so the monitor's process is given one that is full while a file exists.

const markerIn = (home: string): string => join(home, 'disk_is_full');

/** Returns the environment under which a Node.js process sees the simulated disk. */
export function simulateDisk(home: string): NodeJS.ProcessEnv {
  const preload = join(home, 'disk.cjs');
  writeFileSync(
    preload,
    `const fs = require('node:fs');
     fs.promises.statfs = async () => {
       const free = fs.existsSync(${JSON.stringify(markerIn(home))}) ? 0 : 50;
       return { blocks: 100, bfree: free, bavail: free };
     };
     require('node:module').syncBuiltinESMExports();`,
  );
  return { NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(preload)}` };
}

export function setDiskFull(home: string, isFull: boolean): void {
  if (isFull) writeFileSync(markerIn(home), '');
  else rmSync(markerIn(home), { force: true });
}
