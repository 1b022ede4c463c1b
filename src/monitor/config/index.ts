export type { CheckConfig, CheckOf } from './checkSchema.js';
export { monitorSchema, type MonitorConfig, type MonitorInput } from './monitorSchema.js';
export { parseMonitorConfig } from './parseMonitorConfig.js';
export type { ReactionConfig, StepConfig, StepOf } from './reactionSchema.js';
export { warningLevelOf } from './warningLevel.js';
export { prefixFrames } from './prefixFrames.js';
