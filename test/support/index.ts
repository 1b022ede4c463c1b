export type { Sandbox } from '../../src/sim/sandbox/createSandbox.js';
export { createSandbox } from './createSandbox.js';
export { record } from './record.js';
export { sandboxFor } from './sandboxFor.js';
export { PATIENT_WITH_INPUTS, publishInputs } from './publishInputs.js';
export { rigFor } from './rigFor.js';
