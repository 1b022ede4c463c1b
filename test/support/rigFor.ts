import type { TestContext } from 'vitest';
import { createRig, type Rig, type RigOptions } from '../../src/sim/rig/rig.js';
import { describeHappening, isMotion, type Happening } from '../../src/sim/rig/happening.js';
import { sandboxFor } from './sandboxFor.js';

const LINES_ON_FAILURE = 120;

/** Leaves out what only repeats: commands of the same kind, and reasons that differ in their ages. */
function describeTimeline(happenings: readonly Happening[]): string {
  const last = new Map();
  const isNews = (each: Happening): boolean => {
    if (!('velocity' in each) && each.type !== 'reason') return true;
    const gist = 'velocity' in each ? isMotion(each) : each.text.replace(/[\d.]+/g, '');
    return last.get(each.type) !== gist && Boolean(last.set(each.type, gist));
  };
  return happenings
    .toSorted((a, b) => a.at - b.at)
    .filter(isNews)
    .slice(-LINES_ON_FAILURE)
    .map((each) => `${(each.at / 1000).toFixed(3)} ${describeHappening(each)}`)
    .join('\n');
}

/** A rig that lasts as long as the test, and shows what was on the wire if the test fails. */
export async function rigFor(context: TestContext, options?: RigOptions): Promise<Rig> {
  const rig = await createRig(await sandboxFor(context), options);
  context.onTestFailed(() =>
    console.error(
      `--- on the wire: ${context.task.name}\n${describeTimeline(rig.observer.happenings)}`,
    ),
  );
  return rig;
}
