// Usage: npm run soak -- [--stops N] [--minutes N]. A count of 0 leaves that half out.
import { parseArgs } from 'node:util';
import { createRig, type Rig } from '../../src/sim/rig/rig.js';
import { createSandbox } from '../../src/sim/sandbox/sandbox.js';
import { driveUnderLoad } from './driveUnderLoad.js';
import { stopAtRandom } from './stopAtRandom.js';

const { values } = parseArgs({
  options: {
    stops: { type: 'string', default: '5000' },
    minutes: { type: 'string', default: '30' },
  },
});

async function soak(
  half: (rig: Rig, count: number) => Promise<boolean>,
  text: string,
): Promise<boolean> {
  const count = Number(text);
  if (!(count >= 0 && count < Infinity)) throw new Error(`"${text}" is not a count`);
  if (count === 0) return true;
  const sandbox = await createSandbox();
  try {
    const rig = await createRig(sandbox);
    rig.startRobot();
    return await half(rig, count);
  } finally {
    await sandbox.close();
  }
}

const held = [await soak(stopAtRandom, values.stops), await soak(driveUnderLoad, values.minutes)];
console.log(held.every(Boolean) ? 'The soak held' : 'The soak FAILED');
process.exit(held.every(Boolean) ? 0 : 1);
