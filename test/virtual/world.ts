import { createHash } from 'node:crypto';
import { serialize } from 'node:v8';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { defaultsOf } from '../../src/config/parameter.js';
import { createController } from '../../src/controller/controller.js';
import { NO_LATCH_FILE } from '../../src/controller/latchFile.js';
import { findDefinition } from '../../src/ros/findDefinition.js';
import { parseInterface } from '../../src/ros/loadDefinition.js';
import { decodeString } from '../../src/ros/stdMessages.js';
import { decodeCommand, encodeTwist } from '../../src/ros/twistCodec.js';
import { createBus } from './bus.js';
import { createClock, createProcess } from './clock.js';
import { createVirtualNav2 } from './virtualNav2.js';

/** Topic: the good value, then the bad one. */
export const INPUTS = {
  robot_state: ['active', 'disabled'],
  autonomous_mode: [true, false],
  'safety/heartbeat': [true, false],
  'warning/heartbeat': [true, false],
  estop: [false, true],
};
export const SCANNER = 'vendor_msgs/msg/Scanner';
const FIELDS = {
  'std_msgs/msg/Bool': 'bool data',
  'std_msgs/msg/String': 'string data',
  [SCANNER]: 'bool[] clear\nfloat64 distance\nstring id\nfloat64 NEAR=0.5',
};
const bytesOf = (message) => createHash('md5').update(serialize(message)).digest();
/** The bus carries messages as they are. */
const typesOn = (clock, process) => ({
  message: async (type) => {
    // So that what follows runs as that process, and freezes with it.
    await new Promise((resolve) => clock.schedule(0, resolve, process));
    const standard = type in FIELDS ? undefined : findDefinition(type).definition;
    if (!(type in FIELDS) && !standard) throw new Error(`the type ${type} is not installed`);
    return {
      definition: standard ?? [{ name: type, definitions: parseInterface(type, FIELDS[type]) }],
      take: (message) => ({ bytes: message.bytes ?? bytesOf(message), decode: () => message }),
    };
  },
  request: async (_type, fields) => fields,
});

export const flatRules = (rules) =>
  Object.fromEntries(
    Object.entries(rules).flatMap(([name, keys]) =>
      Object.entries(keys).map(([key, value]) => [`rules.${name}.${key}`, value]),
    ),
  );

/** The real controller, whole, on a virtual clock and bus, with inputs at 1 Hz and a virtual Nav2. */
export function createWorld({ bonded = true, middleware, rules = {}, nav2, ...overrides } = {}) {
  const clock = createClock();
  const bus = createBus(clock, middleware);
  const robot = bus.createNode('robot');
  const parameters = {
    ...defaultsOf(controllerSchema),
    estop_topics: ['estop'],
    lifecycle_mode: bonded ? 'auto' : 'direct',
    ...flatRules(rules),
    ...overrides,
  };
  let disks = 0;
  const blankDisk = () => ({
    id: `disk${++disks}`,
    latches: { held: [], cleared: [], standing: [] },
    custody: undefined,
  });
  const sharedDisk = blankDisk();

  const inputs = Object.entries(INPUTS).map(([topic, [good, bad]], index) => {
    const type = typeof good === 'string' ? 'std_msgs/msg/String' : 'std_msgs/msg/Bool';
    const publisher = robot.publisher(type, topic, { reliable: false });
    const input = {
      mode: 'good',
      send: () =>
        input.mode === 'silent' || publisher.publish({ data: input.mode === 'good' ? good : bad }),
    };
    clock.schedule(1 + index, input.send, null, 1000);
    return [topic, input];
  });
  const teleop = robot.publisher('geometry_msgs/msg/Twist', 'teleop');

  const world = {
    clock,
    bus,
    robot,
    parameters,
    disk: sharedDisk,
    nav2: createVirtualNav2(clock, bus, { bonded, ...nav2 }),
    controllers: [],
    state: undefined,
    states: [],
    permission: undefined,
    speed: 0,
    sent: [0, 0, 0, 0, 0, 0],
    isEscalated: false,
    run: clock.run,
    close: clock.restore,
    reasons: (index = 0) =>
      world.controllers[index]
        .snapshot()
        .reasons.map(({ text }) => text)
        .join('; '),

    set(topic, mode) {
      const [, input] = inputs.find(([name]) => name === topic);
      input.mode = mode;
      input.send();
    },

    /** Manual commands go backwards, so that the base can tell them from Nav2's. */
    driveByHand: () => teleop.publish(encodeTwist([-0.3, 0, 0, 0, 0, 0])),

    async call(service) {
      let reply;
      void robot
        .client('', `safety_controller/${service}`)
        .call({}, 2000)
        .then(
          (answer) => (reply = answer),
          () => (reply = {}),
        );
      await clock.run(3000, () => reply !== undefined);
      return reply;
    },

    start(
      name = 'safety_controller',
      more = {},
      { hasOwnDisk = false, disk = hasOwnDisk ? blankDisk() : sharedDisk } = {},
    ) {
      const process = createProcess();
      const node = bus.createNode(name, process);
      const store = {
        id: disk.id,
        unwritable: disk.unwritable,
        read: () => disk.latches,
        save: async (state) => void (disk.unwritable || (disk.latches = state)),
        flush: async () => {},
        problem: () => disk.unwritable,
      };
      const own = { ...parameters, ...more };
      const controller = clock.as(process, () =>
        createController(node, own, {
          latchStore: own.enforce ? store : NO_LATCH_FILE,
          custodyStore: {
            stored: disk.custody,
            save: (record) => (disk.custody = record ?? disk.custody),
          },
          types: typesOn(clock, process),
          expectsPeers: false,
        }),
      );
      world.controllers.push({ ...controller, name, node, process, disk, parameters: own });
      return world.controllers.at(-1);
    },

    async until(state, deadline = 15_000) {
      if (await clock.run(deadline, () => world.state === state)) return;
      throw new Error(
        `not ${state} within ${deadline} ms, but ${world.state}: ${world.reasons(world.controllers.length - 1)}`,
      );
    },

    async drive() {
      await world.until('ACTIVE');
      world.nav2.sendGoal();
      if (!(await clock.run(1000, () => world.speed > 0)))
        throw new Error('the robot does not drive');
    },
  };

  bus.tap('safety_controller/state', (bytes) =>
    world.states.push((world.state = decodeString(bytes))),
  );
  bus.tap('safety_controller/permission', (bytes) => (world.permission = decodeString(bytes)));
  bus.tap('safety_controller/escalate', (bytes) => (world.isEscalated = bytes[4] === 1));
  bus.tap(
    'cmd_vel_filtered',
    (bytes) => ([world.speed] = world.sent = decodeCommand(bytes, 'twist').velocity),
  );
  return world;
}
