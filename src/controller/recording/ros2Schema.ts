/** The fields of every type that is recorded, and of those within them. */
const FIELDS: Record<string, string[]> = {
  'builtin_interfaces/Time': ['int32 sec', 'uint32 nanosec'],
  'geometry_msgs/Point': ['float64 x', 'float64 y', 'float64 z'],
  'geometry_msgs/Pose': ['geometry_msgs/Point position', 'geometry_msgs/Quaternion orientation'],
  'geometry_msgs/PoseWithCovariance': ['geometry_msgs/Pose pose', 'float64[36] covariance'],
  'geometry_msgs/Quaternion': ['float64 x', 'float64 y', 'float64 z', 'float64 w'],
  'geometry_msgs/Twist': ['geometry_msgs/Vector3 linear', 'geometry_msgs/Vector3 angular'],
  'geometry_msgs/TwistStamped': ['std_msgs/Header header', 'geometry_msgs/Twist twist'],
  'geometry_msgs/TwistWithCovariance': ['geometry_msgs/Twist twist', 'float64[36] covariance'],
  'geometry_msgs/Vector3': ['float64 x', 'float64 y', 'float64 z'],
  'nav_msgs/Odometry': [
    'std_msgs/Header header',
    'string child_frame_id',
    'geometry_msgs/PoseWithCovariance pose',
    'geometry_msgs/TwistWithCovariance twist',
  ],
  'std_msgs/Bool': ['bool data'],
  'std_msgs/Header': ['builtin_interfaces/Time stamp', 'string frame_id'],
  'std_msgs/String': ['string data'],
};

function fieldsOf(name: string): string[] {
  const fields = FIELDS[name];
  if (!fields) throw new Error(`the recorder has no schema for ${name}`);
  return fields;
}

const typesWithin = (name: string): string[] =>
  fieldsOf(name)
    .map((field) => field.slice(0, field.indexOf(' ')))
    .filter((type) => type.includes('/'))
    .flatMap((type) => [type, ...typesWithin(type)]);

/** A type's definition in MCAP's `ros2msg` encoding: its fields, then each type that it uses. */
export function ros2Schema(type: string): string {
  const name = type.replace('/msg/', '/');
  const used = [...new Set(typesWithin(name))];
  const lines = used.flatMap((each) => ['='.repeat(80), `MSG: ${each}`, ...fieldsOf(each)]);
  return [...fieldsOf(name), ...lines, ''].join('\n');
}
