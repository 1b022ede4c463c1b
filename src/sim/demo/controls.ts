import { isStill, STILL, type Velocity } from '../motion.js';
import { MANAGER_NODE } from '../nav2/nav2Schema.js';
import { MANUAL_TOPIC, type Rig } from '../rig/rig.js';
import { ROBOT_NODE, type RobotFault } from '../robot/robotSchema.js';
import { publishVelocity } from '../velocityTopic.js';
import { setDiskFull } from './disk.js';
import { createDock, type Dock } from './dock.js';
import { createPerson, type Person } from './person.js';
import type { Switch } from './switches.js';

const PERIOD_MS = 100;
export const BATTERY_TOPIC = 'battery_level';

const ROBOT_FAULT_OF: Partial<Record<Switch, RobotFault>> = {
  silentSensor: 'silent_scan',
  blindLidar: 'blind_scan',
  frozenLidar: 'frozen_scan',
  frozenLocalisation: 'frozen_localisation',
  runaway: 'run_away',
  stuckBase: 'stuck',
  deafBase: 'ignore_commands',
};

/** The buttons and the joystick of the demo's robot. It starts disabled. */
export interface Controls {
  person: Person;
  dock: Dock;
  isOn(name: Switch): boolean;
  set(name: Switch, isOn: boolean): Promise<void>;
  /** Holds the joystick there until the next call. */
  steer(velocity: Velocity): void;
  isSteering(): boolean;
}

export function createControls(rig: Rig): Controls {
  const { node, sandbox, observer, operator } = rig;
  const on = new Set<Switch>(['disabled']);
  const estop = node.publisher('std_msgs/msg/Bool', 'estop');
  const deadman = node.publisher('std_msgs/msg/Bool', 'deadman_button');
  const battery = node.publisher('std_msgs/msg/Float32', BATTERY_TOPIC);
  const setState = node.publisher('std_msgs/msg/String', 'set_state');
  const setMode = node.publisher('std_msgs/msg/String', 'set_mode');
  const publishManual = publishVelocity(node, MANUAL_TOPIC, false);
  let joystick = STILL;

  /** robot-state never re-enables itself after a fault. This is the operator who does, once it is gone. */
  function nextStateRequest(): string | undefined {
    const state = observer.input('robot_state');
    if (on.has('disabled'))
      return state === 'enabled' || state === 'active' ? 'disabled' : undefined;
    if (observer.input('safety/heartbeat') !== true) return undefined;
    if (state === 'disabled') return 'enabled';
    const mayNavigate =
      !on.has('manual') && observer.input('autonomous_mode') && observer.input('warning/heartbeat');
    return state === 'enabled' && mayNavigate ? 'active' : undefined;
  }

  function publish(): void {
    const isManual = on.has('manual');
    const request = nextStateRequest();
    estop.publish({ data: on.has('estop') });
    battery.publish({ data: on.has('lowBattery') ? 0.1 : 0.9 });
    deadman.publish({ data: isManual });
    if (observer.input('autonomous_mode') === isManual)
      setMode.publish({ data: isManual ? 'manual' : 'autonomous' });
    if (request) setState.publish({ data: request });
    if (!isStill(joystick)) publishManual(joystick);
  }

  const faultsOf = <Fault>(faults: Partial<Record<Switch, Fault>>): Fault[] =>
    [...on].flatMap((name) => faults[name] ?? []);
  const injections: Partial<Record<Switch, () => void | Promise<void>>> = {
    fullDisk: () => setDiskFull(sandbox.home, on.has('fullDisk')),
    hangingPlanner: () =>
      operator.setFaults('planner_server', faultsOf({ hangingPlanner: 'hang_on_deactivate' })),
    ignoredCancel: () =>
      operator.setFaults('controller_server', faultsOf({ ignoredCancel: 'ignore_cancel' })),
    blockedManager: () => operator.setFaults(MANAGER_NODE, faultsOf({ blockedManager: 'block' })),
  };

  sandbox.every(PERIOD_MS, publish);
  return {
    person: createPerson(rig),
    dock: createDock(rig),
    isOn: (name) => on.has(name),
    isSteering: () => !isStill(joystick),
    async set(name, isOn) {
      if (on.has(name) === isOn) return;
      if (isOn) on.add(name);
      else on.delete(name);
      publish();
      if (name in ROBOT_FAULT_OF) await operator.setFaults(ROBOT_NODE, faultsOf(ROBOT_FAULT_OF));
      await injections[name]?.();
    },
    steer(velocity) {
      joystick = velocity;
      publishManual(velocity);
    },
  };
}
