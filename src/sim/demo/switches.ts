/** The faults that a person can trip and release, by key or from the page. */
export const SWITCHES = {
  estop: { key: 'e', group: 'Inputs', label: 'E-stop' },
  manual: { key: 'm', group: 'Inputs', label: 'Manual mode' },
  disabled: { key: 'd', group: 'Inputs', label: 'Robot disabled' },
  silentSensor: { key: 's', group: 'Monitor', label: 'Sensor silent' },
  blindLidar: { key: 'i', group: 'Monitor', label: 'Lidar blind' },
  frozenLidar: { key: 'f', group: 'Monitor', label: 'Lidar frozen' },
  frozenLocalisation: { key: 'l', group: 'Monitor', label: 'Localisation frozen' },
  lowBattery: { key: 'b', group: 'Monitor', label: 'Battery low' },
  fullDisk: { key: 'h', group: 'Monitor', label: 'Disk full' },
  runaway: { key: 'r', group: 'Only reported', label: 'Runaway' },
  stuckBase: { key: 'n', group: 'Only reported', label: 'Not following' },
  hangingPlanner: { key: '1', group: 'Failures to stop', label: 'Planner hangs' },
  ignoredCancel: { key: '2', group: 'Failures to stop', label: 'Cancel ignored' },
  blockedManager: { key: '3', group: 'Failures to stop', label: 'Manager blocked' },
  deafBase: { key: '4', group: 'Failures to stop', label: 'Base ignores zero' },
};

export type Switch = keyof typeof SWITCHES;
