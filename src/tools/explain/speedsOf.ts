import type { Speed } from '../../formats/telemetry.js';
import { decodeCommand, decodeOdometry, TWIST_TYPES } from '../../ros/twistCodec.js';
import type { Velocity } from '../../interlock/velocity.js';
import type { Incident } from './readIncident.js';

export type Stream = 'commanded' | 'gated' | 'measured';
export type SpeedSample = Speed & { stream: Stream; time: number };

/** Every recorded velocity at the gate's input, at its output and from odometry, in order of time. */
export function speedsOf({ traffic, snapshots }: Incident): SpeedSample[] {
  const gate = snapshots[0]?.gate;
  return traffic.flatMap(({ topic, type, bytes, time }) => {
    const sample = (stream: Stream, velocity: Velocity | undefined): SpeedSample[] => {
      if (!velocity) return [];
      const [x, y, , , , turn] = velocity;
      return [{ stream, time, linear: Math.hypot(x, y) * (x < 0 ? -1 : 1), angular: turn }];
    };
    if (type === 'nav_msgs/msg/Odometry') return sample('measured', decodeOdometry(bytes));
    if (topic !== gate?.inTopic && topic !== gate?.outTopic) return [];
    const command = decodeCommand(bytes, type === TWIST_TYPES.twist ? 'twist' : 'twist_stamped');
    return sample(
      topic === gate.inTopic ? 'commanded' : 'gated',
      typeof command === 'string' ? undefined : command.velocity,
    );
  });
}
