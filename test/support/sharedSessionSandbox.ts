import { createSandbox as create } from '../../src/sim/sandbox/sandbox.js';

/**
 * Linux can share the cores out by session. With one each, a dozen children would leave the tests,
 * which feed and watch them all, one share in thirteen.
 */
export const createSandbox = () => create({ sharesSession: true });
