export { importOptions, importOptionsHelp } from './ImportOptions.js';
export { loadMonitorFiles, readMonitorFiles, warnIfToothless } from './loadMonitorFiles.js';
export type { MonitorFile } from './readMonitorFile.js';
