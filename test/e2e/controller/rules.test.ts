import { describe, test } from 'vitest';
import { LATCHED } from '../../../src/ros/rosNode.js';
import { encodeTwist } from '../../../src/ros/twistCodec.js';
import { record } from '../../support/index.js';
import { flatRules } from '../../virtual/world.js';
import { stageFor, STRING } from './stageFor.js';

const JOY = 'sensor_msgs/msg/Joy';
const BATTERY = 'sensor_msgs/msg/BatteryState';

describe.concurrent('rules on real DDS', () => {
  test("slow, hold and stop on other types, show as parameters, and escalate by the base's service", async (context) => {
    const { expect } = context;
    const stage = await stageFor(context);
    const { node, sandbox } = stage;
    const permissions = record(node, STRING, 'safety_controller/permission', {
      ...LATCHED,
      depth: 100,
    });
    const untilPermission = (wanted) =>
      sandbox.until(wanted, () => permissions.at(-1)?.data === wanted);
    const untilSpeed = (wanted) =>
      sandbox.until(`${wanted} m/s`, () => Math.abs(stage.speed() - wanted) < 1e-9);
    const robot = { buttons: [0, 0], percentage: 0.9 };
    const [joy, battery] = [node.publisher(JOY, 'joy'), node.publisher(BATTERY, 'battery')];
    const odom = node.publisher('nav_msgs/msg/Odometry', 'odom');
    sandbox.every(50, () => {
      joy.publish({ buttons: robot.buttons });
      battery.publish({ percentage: robot.percentage, location: 'rear' });
      odom.publish({ twist: { twist: { linear: { x: robot.rolls ? 0.3 : 0 } } } });
    });
    const requests = [];
    node.serve(
      'std_srvs/srv/SetBool',
      'e_stop',
      (request) => (requests.push(request), { success: true }),
    );

    const button = { topic: 'joy', timeout: 30, clear_time: 0.1 };
    const controller = stage.start({
      ...flatRules({
        near: {
          ...button,
          fault_when: 'msg.buttons[0] == 1',
          reaction: 'slow',
          max_linear_speed: 0.25,
        },
        field: { ...button, fault_when: 'msg.buttons[1] == 1', reaction: 'hold' },
        battery: {
          topic: 'battery',
          timeout: 30,
          fault_when:
            'msg.percentage < 0.15 or msg.power_supply_health == msg.POWER_SUPPLY_HEALTH_DEAD',
        },
      }),
      max_linear_speed: 0.8,
      max_blind_hold: 600,
      resume_acceleration: 2,
      odom_topic: 'odom',
      nav2_stop_timeout: 600,
      escalate_service: 'e_stop',
      escalate_request: '{data: true}',
    });
    await untilPermission('drive');
    sandbox.every(20, () => stage.commands.publishRaw(encodeTwist([1e6, 0, 0, 0, 0, 5e5])));
    await untilSpeed(0.8);
    expect(stage.base.at(-1).velocity[5]).toBeCloseTo(0.4);

    robot.buttons = [1, 0];
    await untilSpeed(0.25);
    await untilPermission('slow');
    let from = stage.base.length;
    robot.buttons = [1, 1];
    expect(await stage.motionAfterZero(from)).toEqual([]);
    await stage.untilReason(/^field is in fault: msg.buttons\[1\] is 1/);
    await untilPermission('hold');

    robot.buttons = [0, 0];
    await untilSpeed(0.8);
    expect(stage.states.map(({ data }) => data)).not.toContain('DEACTIVATING');
    expect(Math.max(...stage.base.map(({ velocity }) => velocity[0]))).toBeLessThanOrEqual(0.8);

    const get = node.client('rcl_interfaces/srv/GetParameters', 'safety_controller/get_parameters');
    const names = ['rules.near.reaction', 'rules.robot_state.topic'];
    const { values } = await sandbox.until('parameters', () =>
      get.call({ names }, 1000).catch(() => undefined),
    );
    expect(values.map(({ string_value }) => string_value)).toEqual(['slow', 'robot_state']);

    from = stage.base.length;
    robot.percentage = NaN;
    expect(await stage.motionAfterZero(from)).toEqual([]);
    await stage.untilReason(/^battery cannot be judged: a NaN decides/);
    expect(requests).toEqual([]);
    robot.rolls = true;
    await sandbox.until('the call', () => controller.output().includes('Called e_stop'));
    expect(requests[0]).toEqual({ data: true });
  });

  test('name a type that is not installed, a field that does not exist, and a message that is too large', async (context) => {
    const stage = await stageFor(context);
    const image = stage.node.publisher('sensor_msgs/msg/Image', 'image');
    stage.node.publisher(BATTERY, 'battery');
    stage.sandbox.every(200, () => image.publish({ data: new Uint8Array(20_000) }));
    stage.start(
      flatRules({
        vendor: { topic: 'status', message_type: 'absent_msgs/Status', fault_when: 'msg.stop' },
        typo: { topic: 'battery', fault_when: 'msg.percent < 0.15' },
        camera: { topic: 'image', healthy_while: 'msg.width > 0' },
      }),
    );
    await stage.untilReason(
      /vendor cannot be read: the type absent_msgs\/msg\/Status is not installed/,
    );
    await stage.untilReason(/typo cannot be read: .*percent.*voltage/);
    await stage.untilReason(/camera cannot be .*: a message on image has 200\d\d bytes.*monitor/);
    context.expect(stage.state()).not.toBe('ACTIVE');
  });

  test('do not start with a condition that its named type refuses', async (context) => {
    const stage = await stageFor(context);
    const keys = { topic: 'battery', message_type: BATTERY, fault_when: 'msg.percent < 0.15' };
    const controller = stage.start(flatRules({ typo: keys }));
    context.expect(await controller.exited).toMatchObject({ code: 1 });
    context.expect(controller.output()).toContain('Did you mean msg.percentage?');
  });
});
