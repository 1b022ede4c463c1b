import { decodeCommand, encodeTwist, TWIST_TYPES } from '../../../src/ros/twistCodec.js';
import { LATCHED, RELIABLE } from '../../../src/ros/rosNode.js';
import { toRosArgs } from '../../../src/sim/rig/rig.js';
import { record, sandboxFor } from '../../support/index.js';

export const BOOL = 'std_msgs/msg/Bool';
export const STRING = 'std_msgs/msg/String';
const HEALTHY = {
  robot_state: 'active',
  autonomous_mode: true,
  'safety/heartbeat': true,
  'warning/heartbeat': true,
};
/** Where time is not the subject, a pause of the test must not make an input stale or cause a zero. */
export const PATIENT = {
  lifecycle_mode: 'none',
  update_timeout: 30,
  heartbeat_timeout: 30,
  max_recovery_hold: 0.5,
  stall_timeout: 30,
  cmd_vel_timeout: 30,
};

/** The controller with no Nav2: the test plays the inputs, the source of commands and the base. */
export async function stageFor(
  context,
  { without = [], inKind = 'twist', outKind = 'twist', namespace = '' } = {},
) {
  const sandbox = await sandboxFor(context);
  const node = await sandbox.node('stage', namespace);
  const values = { ...HEALTHY };
  const inputs = Object.keys(HEALTHY)
    .filter((topic) => !without.includes(topic))
    .map((topic) => [topic, node.publisher(topic === 'robot_state' ? STRING : BOOL, topic)]);
  const sendInputs = () =>
    inputs.forEach(
      ([topic, publisher]) => values[topic] === null || publisher.publish({ data: values[topic] }),
    );
  sandbox.every(100, sendInputs);

  const base = [];
  node.subscribeRaw(
    TWIST_TYPES[outKind],
    'cmd_vel_filtered',
    { ...RELIABLE, depth: 1000 },
    (bytes) => base.push(decodeCommand(bytes, outKind)),
  );
  const states = record(node, STRING, 'safety_controller/state', { ...LATCHED, depth: 100 });
  const statuses = record(
    node,
    'diagnostic_msgs/msg/DiagnosticStatus',
    'safety_controller/status',
    LATCHED,
  );
  const diagnostics = record(node, 'diagnostic_msgs/msg/DiagnosticArray', '/diagnostics');
  const commands = node.publisher(TWIST_TYPES[inKind], 'cmd_vel');
  const services = Object.fromEntries(
    ['stop', 'reset', 'hold', 'resume'].map((name) => [
      name,
      node.client('std_srvs/srv/Trigger', `safety_controller/${name}`),
    ]),
  );
  const header = inKind === 'twist' ? undefined : { sec: 1234, nanosec: 0, frame: 'chassis' };
  let stopCommands = () => {};

  const stage = {
    sandbox,
    node,
    base,
    states,
    commands,
    /** Each command carries its number in linear.y. */
    sent: 0,
    state: () => states.at(-1)?.data,
    status: (key) => statuses.at(-1)?.values.find((each) => each.key === key)?.value,
    diagnostic: (task) =>
      diagnostics.flatMap(({ status }) => status).findLast(({ name }) => name.endsWith(task)),
    speed: () => base.at(-1)?.velocity[0],
    motionSince: (index) => base.slice(index).filter(({ velocity }) => velocity[0] !== 0),
    call: (name) =>
      sandbox.until(`${name} to answer`, () =>
        services[name].call({}, 2000).catch(() => undefined),
      ),

    /** Null is silence. */
    set(changes) {
      Object.assign(values, changes);
      sendInputs();
    },

    start: (settings = {}, { rosArgs = [], ...options } = {}) =>
      sandbox.start(['run', ...toRosArgs({ ...PATIENT, ...settings }), ...rosArgs], options),

    untilState: (state) =>
      sandbox.until(
        () => `${state}, not ${stage.state()}: ${stage.status('blocking_condition')}`,
        () => stage.state() === state,
      ),

    untilReason: (pattern) =>
      sandbox.until(
        () => `${pattern} in "${stage.status('blocking_condition')}"`,
        () => pattern.test(stage.status('blocking_condition')),
      ),

    /** Commands keep coming until `coast`, so after a stop the gate does not open again by itself. */
    async drive() {
      stage.coast();
      await sandbox.until(
        'the base to hear the gate',
        () => stage.state() === 'ACTIVE' && commands.subscriberCount() > 0,
      );
      const from = base.length;
      stopCommands = sandbox.every(20, () =>
        commands.publishRaw(encodeTwist([0.5, ++stage.sent, 0, 0, 0, 0.25], header)),
      );
      await sandbox.until('motion', () => stage.motionSince(from).length >= 3);
    },
    coast: () => stopCommands(),

    /** Waits for a zero, then for many more messages, and returns whatever motion followed the zero. */
    async motionAfterZero(from) {
      const firstZero = () =>
        base.findIndex(({ velocity }, index) => index >= from && velocity[0] === 0);
      await sandbox.until('zeros', () => firstZero() >= 0 && base.length > firstZero() + 10);
      return stage.motionSince(firstZero());
    },
  };
  return stage;
}
