import { MessageReader } from '@foxglove/rosmsg2-serialization';
import type { Definition } from '../../ros/loadDefinition.js';
import { toMilliseconds, type Header, type Twist } from '../../ros/messages.js';
import { BOOL, STRING } from '../../ros/stdMessages.js';
import type { Robot, Topic, Traffic } from './robot.js';
import { BATTERY, batteriesOf, isVelocity, ODOMETRY, sensorsOf } from './sensors.js';
import { inputsOf, likelyStops } from './signals.js';
import { quantile } from './quantile.js';

/** Two messages may be a latched one and a change. */
const MIN_FOR_A_RATE = 3;
/** Enough to tell a clock's offset, and two topics of one sensor. */
const KEPT_STAMPS = 200;
const MAX_FRAMES = 64;

/** The topics that the files may name. */
export const topicsToMeasure = (robot: Robot): Topic[] => [
  ...new Set([
    ...sensorsOf(robot),
    ...batteriesOf(robot),
    ...likelyStops(robot),
    ...robot.topics.filter(isVelocity),
    ...inputsOf(robot).flatMap(({ topic }) => topic ?? []),
  ]),
];

/** `times` and `end` are in milliseconds. A topic that has fallen silent since has no rate. */
export function sumUp(times: readonly number[], end: number): Traffic {
  const gaps = times.slice(1).map((time, index) => (time - Number(times[index])) / 1000);
  const span = gaps.reduce((sum, gap) => sum + gap, 0);
  const silence = (end - (times.at(-1) ?? end)) / 1000;
  const isSteady = times.length >= MIN_FOR_A_RATE && span > silence;
  return {
    count: times.length,
    rate: isSteady ? gaps.length / span : undefined,
    usualGap: quantile(gaps, 0.98),
    longestGap: quantile(gaps, 1),
    lastSilence: silence,
  };
}

export interface Meter {
  /** `time` is in milliseconds since 1970. */
  hear(time: number, bytes: Uint8Array): void;
  sumUp(end: number): Traffic;
}

/** Reads no further than the header, which spares decoding an image. */
function headerReader([root, ...held]: Definition): MessageReader | undefined {
  const fields = root?.definitions.filter(({ isConstant }) => !isConstant) ?? [];
  if (fields[0]?.type !== 'std_msgs/msg/Header' || fields[0].name !== 'header') return undefined;
  return new MessageReader([{ definitions: fields.slice(0, 1) }, ...held]);
}

/** Measures one topic, live or recorded. Without a definition, only its timing. */
export function createMeter(topic: Topic, definition: Definition | undefined): Meter {
  const times: number[] = [];
  const frames = new Set<string>();
  const found: Required<Pick<Traffic, 'stamps' | 'speeds'>> & Partial<Traffic> = {
    stamps: [],
    speeds: [],
  };
  const headers = definition && headerReader(definition);
  const reader = definition && new MessageReader(definition);

  function noteHeader(time: number, { stamp, frame_id }: Header): void {
    if (frames.size < MAX_FRAMES) frames.add(frame_id);
    if (found.stamps.length < KEPT_STAMPS)
      found.stamps.push({ time, stamp: toMilliseconds(stamp) });
  }

  function noteSpeed(time: number, { linear, angular }: Twist): void {
    const speed = { time, linear: Math.hypot(linear.x, linear.y), angular: Math.abs(angular.z) };
    if (Number.isFinite(speed.linear + speed.angular)) found.speeds.push(speed);
  }

  function noteContent(time: number, read: <Message>() => Message): void {
    if (topic.type === BOOL || topic.type === STRING) {
      found.value = read<{ data: string | boolean }>().data;
    } else if (topic.type === ODOMETRY) {
      noteSpeed(time, read<{ twist: { twist: Twist } }>().twist.twist);
    } else if (isVelocity(topic)) {
      const message = read<Twist & { twist?: Twist }>();
      noteSpeed(time, message.twist ?? message);
    } else if (topic.type === BATTERY) {
      const { percentage } = read<{ percentage: number }>();
      if (percentage > (found.highestCharge ?? 0)) found.highestCharge = percentage;
    }
  }

  return {
    hear(time, bytes) {
      times.push(time);
      try {
        if (headers) noteHeader(time, headers.readMessage<{ header: Header }>(bytes).header);
        if (reader) noteContent(time, () => reader.readMessage(bytes));
      } catch {
        // A message that cannot be decoded has still arrived.
      }
    },
    sumUp: (end) => ({ ...sumUp(times, end), ...found, frames: [...frames].sort() }),
  };
}
