export { importOptions, importOptionsHelp } from './importOptions.js';
export { loadMonitorFiles, readMonitorFiles, warnIfToothless } from './loadMonitorFiles.js';
export type { MonitorFile } from './readMonitorFile.js';
