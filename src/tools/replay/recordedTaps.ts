import { messageOf } from '../../config/userError.js';
import type { BagTopic } from '../../formats/bag/index.js';
import type { Sample, Senses, Source } from '../../monitor/checks/senses.js';
import { fieldAt, splitAtTopic } from '../../monitor/senses/fieldInName.js';
import { createDecoder, failingDecoder, type Decoder } from '../../monitor/senses/loadDecoder.js';
import { NO_PUBLISHER, problemWith } from '../../monitor/senses/qosMatching.js';
import type { Endpoint } from '../../ros/graph.js';
import { BEST_EFFORT } from '../../ros/rosNode.js';
import type { Resolve } from './names.js';
import type { Player } from './player.js';

/** Each publisher of /tf_static has one message, and a bag does not tell them apart. */
const MAX_STATIC_MESSAGES = 100;

/** A bag does not show a publisher go. */
const NEVER_LEAVES = { isOrphaned: () => false, presenceOf: () => 'present' as const };

type OnSample = (sample: Sample) => void;

export interface RecordedTaps {
  find(source: Source): { topic: BagTopic; fieldPath: string[] } | undefined;
  watch: Senses['watch'];
  /** Has a topic read that a check may begin to watch only later. */
  keep(topic: string): void;
  /** Hands the latched messages to those who have begun to watch since. */
  poll(): void;
}

/** The monitor's subscriptions, served from a bag. `onUrgent` is as `onArrival` in `createTaps`. */
export function createRecordedTaps(
  player: Player,
  resolve: Resolve,
  onUrgent: () => void,
): RecordedTaps {
  const taps = new Map<
    BagTopic,
    { decoder: Decoder; listeners: Set<OnSample>; latched: Sample[] }
  >();
  const waiting: (() => void)[] = [];

  function find({ topic: name, field_in_name }: Source): ReturnType<RecordedTaps['find']> {
    const split = field_in_name && splitAtTopic(resolve(name), (it) => !!player.find(it));
    const topic = player.find(split ? split.topic : resolve(name));
    return topic && { topic, fieldPath: split ? split.fieldPath : [] };
  }

  function tapOf(topic: BagTopic) {
    const known = taps.get(topic);
    if (known) return known;
    const decoder = topic.definition
      ? createDecoder(topic.definition)
      : failingDecoder(new Error(`the bag does not define ${topic.type}`));
    const tap = { decoder, listeners: new Set<OnSample>(), latched: [] as Sample[] };
    const isLatched = topic.offered.some(({ latched }) => latched);
    const depth = topic.name.endsWith('/tf_static') ? MAX_STATIC_MESSAGES : Number(isLatched);
    taps.set(topic, tap);
    player.listen(topic.name, (bytes) => {
      let decoded: unknown;
      const sample: Sample = {
        at: player.now(),
        takenAt: player.now(),
        bytes,
        decode: () => (decoded ??= topic.decode(bytes)),
        stamp: () => decoder.stamp(bytes),
      };
      if (depth > 0) tap.latched = [...tap.latched, sample].slice(-depth);
      for (const listener of tap.listeners) listener(sample);
    });
    return tap;
  }

  function watch(source: Source, onSample: OnSample): ReturnType<Senses['watch']> {
    const found = find(source);
    if (!found)
      return { problem: () => NO_PUBLISHER, publishers: () => [], ...NEVER_LEAVES, close() {} };

    const { topic, fieldPath } = found;
    const { type, offered } = topic;
    const tap = tapOf(topic);
    const latched = offered.some((it) => it.latched);
    const publishers: Endpoint[] = [
      { id: 'bag', node: '', type, reliable: true, latched, deadline: Infinity, lease: Infinity },
    ];
    const ours = publishers.filter(() => type === (source.message_type ?? type));
    const mismatch = problemWith(publishers, ours, BEST_EFFORT);
    const typeOfField = tap.decoder.typeAt(fieldPath);
    let failure: string | undefined;

    function listener(sample: Sample): void {
      try {
        failure = undefined;
        const decode = (): unknown => fieldAt(fieldPath, sample.decode());
        onSample(fieldPath.length > 0 ? { ...sample, decode } : sample);
      } catch (error) {
        failure = messageOf(error);
      }
      if ((source.urgency ?? 'each') === 'each') onUrgent();
    }

    if (!mismatch) {
      const history = tap.latched;
      tap.listeners.add(listener);
      waiting.push(() => {
        const now = player.now();
        for (const sample of history) listener({ ...sample, at: now, takenAt: now });
      });
    }
    return {
      problem: () => mismatch ?? failure,
      publishers: () => publishers,
      type: () => typeOfField,
      ...NEVER_LEAVES,
      close: () => tap.listeners.delete(listener),
    };
  }

  return {
    find,
    watch,
    keep(name) {
      const topic = player.find(resolve(name));
      if (topic) tapOf(topic);
    },
    poll() {
      for (let hand; (hand = waiting.shift());) hand();
    },
  };
}
