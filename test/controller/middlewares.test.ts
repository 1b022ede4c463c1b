import { describe, expect, test } from 'vitest';
import { LATCHED, RELIABLE } from '../../src/ros/rosNode.js';
import { encodeTwist, TWIST_TYPES } from '../../src/ros/twistCodec.js';
import { MIDDLEWARES } from '../virtual/profiles.js';
import { createWorld } from '../virtual/world.js';

describe.for(MIDDLEWARES)('on %s', (middleware) => {
  function setUp({ onTestFinished }, options = {}) {
    const world = createWorld({ middleware, ...options });
    onTestFinished(world.close);
    function join(topic, qos, data = undefined) {
      const publisher = world.bus.createNode('other').publisher('std_msgs/msg/Bool', topic, qos);
      if (data !== undefined) publisher.publish({ data });
      return publisher;
    }
    return { world, join };
  }
  const WITHOUT_AGE_LIMIT = { estop_topics: ['button'], estop_timeout: 0 };

  test.for([
    ['before', 1300],
    ['after', 300],
  ])(
    'a silent successor, up %s the driver, does not stand in for it',
    async ([when, within], context) => {
      const { world, join } = setUp(context, WITHOUT_AGE_LIMIT);
      if (when === 'before') join('button', LATCHED);
      const driver = join('button', LATCHED, false);
      world.start();
      await world.drive();
      await world.run(1500);
      if (when === 'after') join('button', LATCHED);
      await world.run(1500);
      driver.close();
      await world.run(within);
      expect(world.speed).toBe(0);
      await world.run(3000);
      expect([world.state, world.reasons()]).toEqual([
        'INACTIVE',
        expect.stringMatching(/lost its publisher/),
      ]);
    },
  );

  test('a second driver that leaves does not stop the robot', async (context) => {
    const { world, join } = setUp(context, WITHOUT_AGE_LIMIT);
    const [first] = [join('button', LATCHED, false), join('button', LATCHED, false)];
    world.start();
    await world.drive();
    await world.run(1500);
    world.states.length = 0;
    first.close();
    await world.run(3000);
    expect([world.states.filter((state) => state !== 'ACTIVE'), world.speed > 0]).toEqual([
      [],
      true,
    ]);
  });

  test.for([RELIABLE, LATCHED])(
    'one false heartbeat holds until its sender leaves: %j',
    async (qos, context) => {
      const { world, join } = setUp(context);
      world.start();
      await world.drive();
      const dissenter = join('safety/heartbeat', qos);
      await world.run(1500);
      dissenter.publish({ data: false });
      await world.run(3000);
      expect(world.state).toBe('INACTIVE');
      dissenter.close();
      await world.until('ACTIVE');
    },
  );

  test.for([0, 1500])(
    'a tool that presses the e-stop, and exits after %i ms, releases it',
    async (lifetime, context) => {
      const { world, join } = setUp(context);
      world.start();
      await world.drive();
      const tool = join('estop', RELIABLE, true);
      await world.run(lifetime);
      tool.close();
      await world.run(1);
      expect(world.speed).toBe(0);
      await world.until('ACTIVE');
    },
  );

  test('a rule finds its type, even if silence is fine', async (context) => {
    const lock = { topic: 'lock', fault_when: 'msg.data', if_silent: 'ok' };
    const { world, join } = setUp(context, { rules: { lock } });
    world.start();
    await world.drive();
    join('lock', LATCHED, true);
    await world.run(2500);
    expect([world.speed, world.reasons()]).toEqual([0, expect.stringMatching(/^lock/)]);
  });

  test('the gate finds stamped commands that begin late', async (context) => {
    const { world } = setUp(context, { cmd_vel_in_topic: 'late', cmd_vel_out_type: 'twist' });
    world.start();
    await world.until('ACTIVE');
    const commands = world.robot.publisher(TWIST_TYPES.twist_stamped, 'late');
    await world.run(600);
    commands.publish(encodeTwist([0.4, 0, 0, 0, 0, 0], { sec: 0, nanosec: 0, frame: '' }));
    await world.run(1);
    expect(world.speed).toBe(0.4);
  });

  test('a gate that cannot hear its input is never ACTIVE, and says why', async (context) => {
    const { world } = setUp(context, { cmd_vel_in_type: 'twist_stamped' });
    world.start();
    await world.run(5000);
    expect(world.states).not.toContain('ACTIVE');
    expect(world.reasons()).toMatch(/cannot hear its input: \S+ uses cmd_vel as \S+\/Twist, but/);
  });
});
