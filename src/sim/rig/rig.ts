import type { RosNode } from '../../ros/rosNode.js';
import { SERVER_NODES, type ServerName } from '../nav2/nav2Schema.js';
import type { Sandbox } from '../sandbox/sandbox.js';
import type { Process } from '../sandbox/startProcess.js';
import { createObserver, type Observer } from './observer.js';
import { createOperator, type Operator } from './operator.js';

export const LIFECYCLE_MODES = ['auto', 'manager', 'direct'] as const;
export type LifecycleMode = (typeof LIFECYCLE_MODES)[number];

export const MANUAL_TOPIC = 'cmd_vel_manual';

/** ROS parameters by name. */
export type Settings = Record<string, string | number | boolean | readonly string[]>;

/** What wires a controller to the rig. */
export const RIG_SETTINGS: Settings = {
  estop_topics: ['estop'],
  manual_cmd_vel_topic: MANUAL_TOPIC,
  odom_topic: 'odom',
};

export const toRosArgs = (settings: Settings): string[] => [
  '--ros-args',
  ...Object.entries(settings).flatMap(([name, value]) => [
    '-p',
    `${name}:=${JSON.stringify(value)}`,
  ]),
];

export interface RigOptions {
  /** `direct` also turns the manager's bonds off, as it must on a real robot. */
  lifecycleMode?: LifecycleMode;
  /** Which side uses TwistStamped. */
  stamped?: { nav2: boolean; base: boolean };
}

/** The controller's surroundings. Nothing runs until it is started, so any part can be late, split or absent. */
export interface Rig {
  sandbox: Sandbox;
  node: RosNode;
  observer: Observer;
  operator: Operator;
  /** The servers that the controller is expected to switch. */
  managedServers: readonly ServerName[];
  startRobot(settings?: Settings): Process;
  /** `args` are those of `sim nav2`, such as `--only`. */
  startNav2(settings?: Settings, args?: readonly string[]): Process;
  /** It has the e-stop `estop`, manual commands and the rest check. `rosArgs` come last. */
  startController(settings?: Settings, rosArgs?: readonly string[]): Process;
  untilState(state: string, timeoutMs?: number): Promise<void>;
}

export async function createRig(sandbox: Sandbox, options: RigOptions = {}): Promise<Rig> {
  const { lifecycleMode = 'auto', stamped = { nav2: false, base: false } } = options;
  const isDirect = lifecycleMode === 'direct';
  const node = await sandbox.node('operator');
  const observer = createObserver(node, stamped);
  const controllerDefaults = { lifecycle_mode: lifecycleMode, ...RIG_SETTINGS };

  const start = (title: string, args: readonly string[]): Process => sandbox.start(args, { title });

  return {
    sandbox,
    node,
    observer,
    operator: createOperator(sandbox, node),
    managedServers: isDirect
      ? ['controller_server', 'planner_server', 'bt_navigator']
      : SERVER_NODES,

    startRobot: (settings) =>
      start('the robot', [
        'sim',
        'robot',
        ...toRosArgs({ enable_stamped_cmd_vel: stamped.base, ...settings }),
      ]),

    startNav2(settings, args = []) {
      const all = {
        enable_stamped_cmd_vel: stamped.nav2,
        ...(isDirect && { bond_timeout: 0 }),
        ...settings,
      };
      return start(['the Nav2 stand-in', ...args].join(' '), [
        'sim',
        'nav2',
        ...args,
        ...toRosArgs(all),
      ]);
    },

    startController: (settings, rosArgs = []) =>
      start('the controller', [
        'run',
        ...toRosArgs({ ...controllerDefaults, ...settings }),
        ...rosArgs,
      ]),

    async untilState(state, timeoutMs) {
      const what = (): string =>
        `${state}; the controller is ${observer.state() ?? 'unheard'} (${observer.reason()})`;
      await sandbox.until(what, () => observer.state() === state, timeoutMs);
    },
  };
}
