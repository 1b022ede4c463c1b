export {
  AutonomyGuardException,
  createAutonomyGuard,
  type AutonomyGuard,
  type WorkOptions,
} from './guard/autonomyGuard.js';
export type { GuardNode } from './guard/guardNode.js';
export type { GuardOptions } from './guard/guardOptions.js';
export * from './monitor/library/index.js';
