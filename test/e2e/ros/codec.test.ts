import { expect, test } from 'vitest';
import { loadCodec } from '../../../src/ros/loadCodec.js';
import { RELIABLE } from '../../../src/ros/rosNode.js';
import { sandboxFor } from '../../support/index.js';

const TEXT = 'Motor überhitzt: 90 °C 🔥';
const goal = (id, status) => ({
  goal_info: { goal_id: { uuid: Array(16).fill(id) }, stamp: { sec: id, nanosec: 7 * id } },
  status,
});

/** Whole messages, in which no field is a default. */
const SAMPLES = [
  ['std_msgs/msg/Bool', { data: true }],
  ['std_msgs/msg/String', { data: TEXT }],
  ['std_msgs/msg/Byte', { data: 200 }],
  ['std_msgs/msg/Int64', { data: -(2n ** 60n) - 1n }],
  ['action_msgs/msg/GoalStatusArray', { status_list: [] }],
  ['action_msgs/msg/GoalStatusArray', { status_list: [goal(1, 4), goal(2, 6), goal(3, 2)] }],
  [
    'diagnostic_msgs/msg/DiagnosticStatus',
    { level: 2, name: TEXT, message: 'é', hardware_id: 'x', values: [{ key: 'ß', value: TEXT }] },
  ],
  ['sensor_msgs/msg/JointState', { name: ['ü', 'b'], position: [1.5, -2] }],
];

/** Typed arrays become lists, and views become their fields. */
function plain(value) {
  if (typeof value !== 'object') return value;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value, plain);
  const fields =
    'goal_info' in value ? { goal_info: value.goal_info, status: value.status } : value;
  return Object.fromEntries(Object.entries(fields).map(([key, each]) => [key, plain(each)]));
}

/** What arrives of a message that is sent again until it does. */
async function carry(sandbox, send, subscribe) {
  let heard;
  subscribe((message) => (heard ??= plain(message)));
  sandbox.every(20, send);
  return sandbox.until('the message', () => heard);
}

test.for(SAMPLES)(
  '%s reaches rclnodejs whole, and comes back whole',
  async ([type, message], context) => {
    const sandbox = await sandboxFor(context);
    const node = await sandbox.node();
    const [ours, theirs] = [
      node.publisher(type, 'out'),
      node.rclNode.createPublisher(type, 'in', {}),
    ];
    expect(
      await carry(
        sandbox,
        () => ours.publish(message),
        (hear) => node.rclNode.createSubscription(type, 'out', {}, hear),
      ),
    ).toMatchObject(message);
    expect(
      await carry(
        sandbox,
        () => theirs.publish(message),
        (hear) => node.subscribe(type, 'in', RELIABLE, hear),
      ),
    ).toMatchObject(message);
  },
);

test('a field that is left out gets the default of its definition', () => {
  const filledIn = (type) => {
    const codec = loadCodec(type);
    codec.writeStruct({});
    return plain(codec.readStruct());
  };
  expect(filledIn('geometry_msgs/msg/Pose').orientation).toEqual({ x: 0, y: 0, z: 0, w: 1 });
  expect(filledIn('test_msgs/msg/Arrays')).toMatchObject({
    bool_values_default: [false, true, false],
    uint64_values_default: [0n, 1n, 2n ** 64n - 1n],
    string_values: ['', '', ''],
  });
});
