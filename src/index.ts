export {
  AutonomyGuardException,
  createAutonomyGuard,
  type AutonomyGuard,
  type WorkOptions,
} from './guard/createAutonomyGuard.js';
export type { GuardNode } from './guard/GuardNode.js';
export type { GuardOptions } from './guard/GuardOptions.js';
export * from './monitor/library/index.js';
