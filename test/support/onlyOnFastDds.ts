import type { TestContext } from 'vitest';
import { loadRclnodejs } from '../../src/ros/loadRclnodejs.js';
import { isFastDds } from '../../src/ros/middleware.js';

/** Skips a test of something that no other middleware has. */
export function onlyOnFastDds({ skip }: Pick<TestContext, 'skip'>, subject: string): void {
  const name = loadRclnodejs().addon.getRMWImplementationIdentifier();
  skip(!isFastDds(name), `${subject} is a matter of Fast DDS, and this is ${name}`);
}
