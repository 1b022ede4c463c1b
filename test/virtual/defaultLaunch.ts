import { odometry } from './odometry.js';
import { createWorld, INPUTS } from './world.js';

/**
 * The default launch, ACTIVE with no goal yet: the monitor's five topics at 10 Hz, and odometry.
 * A goal brings commands at 20 Hz. `standby` has that replica's options, or is false.
 */
export async function createDefaultLaunch({ standby = {}, odomPeriod = 40, ...settings } = {}) {
  const world = createWorld({ estop_topics: [], nav2: { commandPeriod: 50 }, ...settings });
  const { robot, clock } = world;
  const signals = { speed: () => world.speed };
  const inputs = [...Object.entries(INPUTS).slice(0, 4), ['safety/watching', [true]]];
  for (const [topic, [data]] of inputs) {
    if (topic in INPUTS) world.set(topic, 'silent');
    const publisher = robot.publisher(`std_msgs/msg/${data === true ? 'Bool' : 'String'}`, topic);
    signals[topic] = clock.schedule(100, () => publisher.publish({ data }), null, 100);
  }
  const odom = robot.publisher('nav_msgs/msg/Odometry', 'odom');
  clock.schedule(7, () => odom.publish(odometry(signals.speed(), world.sent[5])), null, odomPeriod);
  robot.subscribe('std_msgs/msg/String', 'safety_controller/permission', {}, () => {});

  const leader = world.start();
  const second = standby && world.start('standby', { priority: -1 }, standby);
  await world.until('ACTIVE');
  return { world, leader, standby: second, signals };
}
