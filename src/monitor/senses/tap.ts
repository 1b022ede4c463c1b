import { messageOf } from '../../config/userError.js';
import type { Endpoint } from '../../ros/graph.js';
import { loadInstalledCodec, type Codec } from '../../ros/loadCodec.js';
import { trackAnonymousPublishers, trackNamedPublishers } from '../../ros/presence.js';
import { createPolledSubscription, type PolledSubscription } from '../../ros/polledSubscription.js';
import { LATCHED, type Qos, type RosNode } from '../../ros/rosNode.js';
import type { Feed, Sample, Source } from '../checks/senses.js';
import { fieldAt, splitAtTopic } from './fieldInName.js';
import { createLastWord } from './lastWord.js';
import { loadDecoder, type Decoder } from './loadDecoder.js';
import { isSame, matchingAll, NO_PUBLISHER, problemWith, toQos } from './qosMatching.js';

/** Enough for 5 kHz between two polls, and for a short stall. */
const DEPTH = 50;
/** Of one poll, so that a flood or a costly expression on one topic cannot hold up the rest. */
const DRAIN_MS = 5;

type Taken = Pick<Sample, 'bytes' | 'publisher' | 'isRepeated'>;

/** The subscription to one topic. It takes its type and QoS from the publishers in the graph. */
export interface Tap extends Feed {
  readonly listeners: Set<(sample: Sample) => void>;
  /** Set it before the first `refresh`. */
  namesPublishers: boolean;
  /** Hands on what is waiting, dated `at`, and says how many messages that was. */
  poll(at: number, now: number): number;
  /** Whether it has left messages waiting, for lack of time. */
  isBehind(): boolean;
  /** Has this notifier, or none, announce each message. Returns whether no message can come unannounced. */
  announceBy(notifier: Parameters<PolledSubscription['announceBy']>[0]): boolean;
  /** Looks at the graph, and adapts. */
  refresh(): void;
}

export function createTap(node: RosNode, source: Source): Tap {
  const fullName = node.resolve(source.topic);
  const listeners = new Set<(sample: Sample) => void>();
  // A shorter queue would drop messages between polls, and so misjudge a rate.
  const depth = Math.max(source.qos?.depth ?? source.depth ?? 0, DEPTH);
  let publishers: Endpoint[] = [];
  let problem: string | undefined = NO_PUBLISHER;
  let topic = fullName;
  let fieldPath: string[] = [];
  let type: string | undefined;
  let decoder: Decoder | undefined;
  /** Set where messages are to name their publishers. */
  let codec: Codec | undefined;
  let current: (PolledSubscription & { qos: Qos }) | undefined;
  /** Listens until `current` first delivers: the one that it replaces, or one for a latched value. */
  let standIn: PolledSubscription | undefined;
  /** Set while messages are left waiting from one poll to the next. They keep their age. */
  let backlog: { since: number; noticedAt: number; taken: number } | undefined;
  let last: Sample | undefined;
  let isOpen = true;
  const senders = node.middleware.namesPublishers
    ? trackNamedPublishers()
    : trackAnonymousPublishers();
  const lastWord = createLastWord(() => createPolledSubscription(node, type ?? '', topic, LATCHED));

  function findTopic(): void {
    const found = splitAtTopic(fullName, (name) => node.graph.publishersOf(name).length > 0);
    if (found) ({ topic, fieldPath } = found);
  }

  function unsubscribe(): void {
    current?.close();
    standIn?.close();
    lastWord.close();
    current = standIn = undefined;
  }

  function adapt(): void {
    if (source.field_in_name && !current) findTopic();
    publishers = node.graph.publishersOf(topic);
    const isOurs = (it: Endpoint): boolean => it.type === (source.message_type ?? type);
    const wanted = source.message_type ?? (publishers.find(isOurs) ?? publishers[0])?.type ?? type;
    if (wanted && wanted !== type) {
      unsubscribe();
      [type, decoder] = [wanted, undefined];
      // A type that cannot be loaded is reported when it is decoded.
      const naming = tap.namesPublishers
        ? loadInstalledCodec(wanted).catch(() => undefined)
        : undefined;
      void Promise.all([loadDecoder(wanted), naming]).then((loaded) => {
        if (type === wanted) [decoder, codec] = loaded;
      });
    }
    const ours = publishers.filter(isOurs);
    const qos = source.qos ? toQos({ ...source.qos, depth }) : matchingAll(ours, depth);
    problem = node.denials.of('subscribe', topic)?.text ?? problemWith(publishers, ours, qos);
    if (codec) senders.update(ours, performance.now());
    if (source.if_silent !== 'ok') confirmLastWord(ours);
    if (!type || (current && (ours.length === 0 || isSame(current.qos, qos)))) return;

    const next = { ...createPolledSubscription(node, type, topic, qos), qos };
    standIn?.close();
    [standIn, current] = [current, next];
    const latching = ours.filter((it) => it.latched);
    if (!last && !source.qos && !qos.latched && latching.length > 0) {
      standIn?.close();
      standIn = createPolledSubscription(node, type, topic, matchingAll(latching, depth));
    }
  }

  function confirmLastWord(ours: Endpoint[]): void {
    const now = performance.now();
    const answer = lastWord.see(ours, now);
    // Being repeated on request does not make it any younger.
    if (answer && decoder && last && !answer.equals(last.bytes))
      handOn({ bytes: answer, isRepeated: true }, decoder, last.at, now);
  }

  function take(from: PolledSubscription, now: number): Taken | undefined {
    if (!codec) {
      const bytes = from.take();
      return bytes && { bytes };
    }
    const taken = from.takeNamed(codec);
    if (!taken) return undefined;
    if (senders.hear(taken.publisher, now))
      senders.update(
        node.graph.publishersOf(topic).filter((it) => it.type === type),
        now,
      );
    senders.answer(taken.publisher, senders.question());
    return taken;
  }

  function handOn(
    { bytes, publisher, isRepeated }: Taken,
    using: Decoder,
    at: number,
    takenAt: number,
  ): void {
    let decoded: unknown;
    last = {
      at,
      takenAt,
      bytes,
      publisher,
      isRepeated,
      decode: () => (decoded ??= fieldAt(fieldPath, using.decode(bytes))),
      stamp: () => using.stamp(bytes),
    };
    lastWord.hear(takenAt);
    for (const listener of listeners) guarded(listener, last);
  }

  function drain(from: PolledSubscription, using: Decoder, at: number, takenAt: number): number {
    let deadline = Infinity;
    let count = 0;
    for (; count === 0 || performance.now() < deadline; count++) {
      const taken = take(from, takenAt);
      if (!taken) {
        backlog = undefined;
        return count;
      }
      if (count === 0) deadline = performance.now() + DRAIN_MS;
      // Once a whole queue has been taken, the rest came after the backlog was noticed.
      if (backlog && ++backlog.taken > depth) {
        backlog = { since: backlog.noticedAt, noticedAt: takenAt, taken: 0 };
      }
      handOn(taken, using, Math.min(at, backlog?.since ?? at), takenAt);
    }
    backlog ??= { since: at, noticedAt: takenAt, taken: 0 };
    return count;
  }

  function guarded<Input>(work: (input: Input) => void, input: Input): void {
    try {
      work(input);
    } catch (error) {
      problem = messageOf(error).split('\n')[0];
    }
  }

  const tap: Tap = {
    listeners,
    namesPublishers: false,
    presenceOf: (id) => (codec ? senders.presenceOf(id) : 'present'),
    problem: () => problem,
    publishers: () => publishers,
    type: () => decoder?.typeAt(fieldPath),
    isOrphaned: (now) => lastWord.isOrphaned(now),
    isBehind: () => backlog !== undefined,
    refresh() {
      if (isOpen) guarded(adapt, undefined);
    },
    announceBy(notifier) {
      const answers = [current?.announceBy(notifier), standIn?.announceBy(notifier)];
      return !answers.includes(false);
    },
    poll(at, now) {
      if (!current || !decoder) return 0;
      const count = drain(current, decoder, at, now);
      if (count === 0) return standIn ? drain(standIn, decoder, at, now) : 0;
      standIn?.close();
      standIn = undefined;
      return count;
    },
    close() {
      isOpen = false;
      unsubscribe();
    },
  };
  return tap;
}
