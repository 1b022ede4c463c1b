/** The faults that a person can trip and release, by key or from the page. */
export const SWITCHES = {
  estop: { key: 'e', group: 'Inputs', label: 'E-stop' },
  silentSensor: { key: 's', group: 'Inputs', label: 'Sensor silent' },
  lowBattery: { key: 'b', group: 'Inputs', label: 'Battery low' },
  manual: { key: 'm', group: 'Inputs', label: 'Manual mode' },
  disabled: { key: 'd', group: 'Inputs', label: 'Robot disabled' },
  hangingPlanner: { key: '1', group: 'Failures to stop', label: 'Planner hangs' },
  ignoredCancel: { key: '2', group: 'Failures to stop', label: 'Cancel ignored' },
  blockedManager: { key: '3', group: 'Failures to stop', label: 'Manager blocked' },
  deafBase: { key: '4', group: 'Failures to stop', label: 'Base runs away' },
};

export type Switch = keyof typeof SWITCHES;
