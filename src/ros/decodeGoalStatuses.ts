import type { GoalInfo, MessageOf } from './messages.js';

// After the 4-byte prefix and the count, each goal is a 16-byte id, an aligned stamp and a status.
const FIRST_STAMP = 24;
const STRIDE = 28;

class GoalStatusView {
  constructor(
    readonly status: number,
    private readonly bytes: Buffer,
    private readonly stampAt: number,
  ) {}

  get goal_info(): GoalInfo {
    const { bytes, stampAt } = this;
    // Every id but the first follows a lone status byte, and so has 3 bytes of padding behind it.
    const idAt = stampAt - (stampAt === FIRST_STAMP ? 16 : 19);
    return {
      goal_id: { uuid: bytes.subarray(idAt, idAt + 16) },
      stamp: { sec: bytes.readInt32LE(stampAt), nanosec: bytes.readUInt32LE(stampAt + 4) },
    };
  }
}

/**
 * Reads little-endian CDR, and of each goal only the status until more is asked for. A server lists
 * its finished goals for up to 15 minutes, and Nav2 sends itself a new one with every plan.
 */
export function decodeGoalStatuses(bytes: Buffer): MessageOf<'action_msgs/msg/GoalStatusArray'> {
  const end = FIRST_STAMP + STRIDE * bytes.readUInt32LE(4);
  const status_list: GoalStatusView[] = [];
  for (let stampAt = FIRST_STAMP; stampAt < end; stampAt += STRIDE)
    status_list.push(new GoalStatusView(bytes[stampAt + 8] ?? 0, bytes, stampAt));
  return { status_list };
}
