/** The shapes of the ROS interfaces that we use. */

export interface Stamp {
  sec: number;
  nanosec: number;
}
export const toMilliseconds = ({ sec, nanosec }: Stamp): number => sec * 1000 + nanosec / 1e6;

export interface Header {
  stamp: Stamp;
  frame_id: string;
}
export interface Vector3 {
  x: number;
  y: number;
  z: number;
}
export interface Twist {
  linear: Vector3;
  angular: Vector3;
}
export interface Pose {
  position: Vector3;
  orientation: Vector3 & { w: number };
}
export interface DiagnosticStatus {
  level: number;
  name: string;
  message: string;
  hardware_id: string;
  values: { key: string; value: string }[];
}
export interface GoalInfo {
  goal_id: { uuid: ArrayLike<number> };
  stamp: Stamp;
}
export interface LifecycleLabel {
  id: number;
  label: string;
}
export interface ParameterValueMessage {
  type: number;
  bool_value: boolean;
  integer_value: bigint;
  double_value: number;
  string_value: string;
  string_array_value: readonly string[];
}
export interface ParameterMessage {
  name: string;
  value: ParameterValueMessage;
}
export interface SetResult {
  successful: boolean;
  reason: string;
}

export const DiagnosticLevel = { OK: 0, WARN: 1, ERROR: 2, STALE: 3 } as const;
export const ParameterType = {
  not_set: 0,
  bool: 1,
  integer: 2,
  double: 3,
  string: 4,
  string_array: 9,
} as const;

type Empty = Record<string, never>;
type Outcome = { success: boolean; message: string };

interface Messages {
  'action_msgs/msg/GoalStatusArray': { status_list: { goal_info: GoalInfo; status: number }[] };
  'diagnostic_msgs/msg/DiagnosticArray': { header: Header; status: DiagnosticStatus[] };
  'diagnostic_msgs/msg/DiagnosticStatus': DiagnosticStatus;
  'geometry_msgs/msg/Twist': Twist;
  'geometry_msgs/msg/TwistStamped': { header: Header; twist: Twist };
  'lifecycle_msgs/msg/TransitionEvent': { start_state: LifecycleLabel; goal_state: LifecycleLabel };
  'nav_msgs/msg/Odometry': {
    header: Header;
    child_frame_id: string;
    pose: { pose: Pose };
    twist: { twist: Twist };
  };
  'rosgraph_msgs/msg/Clock': { clock: Stamp };
  'sensor_msgs/msg/LaserScan': { header: Header };
  'std_msgs/msg/Bool': { data: boolean };
  'std_msgs/msg/Float32': { data: number };
  'std_msgs/msg/String': { data: string };
}

/** Each is `[request, response]`. */
interface Services {
  'action_msgs/srv/CancelGoal': [
    { goal_info: GoalInfo },
    { return_code: number; goals_canceling: GoalInfo[] },
  ];
  'lifecycle_msgs/srv/ChangeState': [{ transition: LifecycleLabel }, { success: boolean }];
  'lifecycle_msgs/srv/GetState': [Empty, { current_state: LifecycleLabel }];
  'nav2_msgs/srv/ManageLifecycleNodes': [{ command: number }, { success: boolean }];
  'rcl_interfaces/srv/DescribeParameters': [{ names: string[] }, { descriptors: object[] }];
  'rcl_interfaces/srv/GetParameters': [{ names: string[] }, { values: ParameterValueMessage[] }];
  'rcl_interfaces/srv/GetParameterTypes': [{ names: string[] }, { types: number[] }];
  'rcl_interfaces/srv/ListParameters': [
    { prefixes: string[] },
    { result: { names: string[]; prefixes: string[] } },
  ];
  'rcl_interfaces/srv/SetParameters': [
    { parameters: ParameterMessage[] },
    { results: SetResult[] },
  ];
  'rcl_interfaces/srv/SetParametersAtomically': [
    { parameters: ParameterMessage[] },
    { result: SetResult },
  ];
  'std_srvs/srv/Empty': [Empty, Empty];
  'std_srvs/srv/SetBool': [{ data: boolean }, Outcome];
  'std_srvs/srv/Trigger': [Empty, Outcome];
}

type Untyped = Record<string, unknown>;
export type MessageOf<Type> = Type extends keyof Messages ? Messages[Type] : Untyped;
export type RequestOf<Type> = Type extends keyof Services ? Services[Type][0] : Untyped;
export type ResponseOf<Type> = Type extends keyof Services ? Services[Type][1] : Untyped;

/** What is sent may leave out any field; ROS fills in its default. */
export type Draft<T> = T extends readonly (infer Item)[]
  ? readonly Draft<Item>[]
  : T extends object
    ? { [Key in keyof T]?: Draft<T[Key]> }
    : T;
