export type { Sandbox } from '../../src/sim/sandbox/sandbox.js';
export { createSandbox } from './sharedSessionSandbox.js';
export { record } from './record.js';
export { sandboxFor } from './sandboxFor.js';
export { PATIENT_WITH_INPUTS, publishInputs } from './publishInputs.js';
export { rigFor } from './rigFor.js';
export { need } from './need.js';
