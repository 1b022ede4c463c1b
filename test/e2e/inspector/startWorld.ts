import { join } from 'node:path';
import { createActionClient } from '../../../src/ros/createActionClient.js';
import { LATCHED } from '../../../src/ros/RosNode.js';
import { record, type Sandbox } from '../../support/index.js';

/** The real controller between the Nav2 stand-in and the simulated robot, with inputs that the test sets. */
export async function startWorld(sandbox: Sandbox) {
  const incidents = join(sandbox.home, 'incidents');
  const parameters = ['odom_topic:=odom', 'incident_dir:=incidents'].flatMap((rule) => ['-p', rule]);
  const startController = () => sandbox.start(['run', '--ros-args', ...parameters]);
  sandbox.start(['sim', 'robot']);
  sandbox.start(['sim', 'nav2']);
  const controller = startController();

  const node = await sandbox.node();
  const inputs = { robot_state: 'active', autonomous_mode: true, 'safety/heartbeat': true, 'warning/heartbeat': true };
  for (const topic of Object.keys(inputs)) {
    const publisher = node.publisher(topic === 'robot_state' ? 'std_msgs/msg/String' : 'std_msgs/msg/Bool', topic);
    sandbox.every(100, () => publisher.publish({ data: inputs[topic] }));
  }
  const states = record(node, 'std_msgs/msg/String', 'safety_controller/state', LATCHED);
  const odometry = record(node, 'nav_msgs/msg/Odometry', 'odom');
  const navigate = createActionClient(node, 'nav2_msgs/action/NavigateToPose', 'navigate_to_pose');
  const reach = (state: string) => sandbox.until(state, () => states.at(-1)?.data === state);

  /** Resolves once the robot is under way. */
  async function drive() {
    await reach('ACTIVE');
    await sandbox.until('navigate_to_pose', () => navigate.isReady());
    const pose = { header: { frame_id: 'map' }, pose: { position: { x: 100 }, orientation: { w: 1 } } };
    await navigate.send({ pose }, 10_000);
    await sandbox.until('motion', () => odometry.at(-1)?.twist.twist.linear.x > 0.3);
  }

  return { node, controller, startController, incidents, inputs, reach, drive };
}
