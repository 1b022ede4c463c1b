import { createDuplicateFilter, type DuplicateFilter } from './duplicates.js';
import type { Endpoint } from './graph.js';
import type { MessageOf } from './messages.js';
import {
  trackAnonymousPublishers,
  trackNamedPublishers,
  keepsLastMessage,
  type Presence,
} from './presence.js';
import {
  BEST_EFFORT,
  LATCHED,
  type Closable,
  type MessageInfo,
  type Qos,
  type RosNode,
} from './rosNode.js';

/** All publishers share one queue, and a latched one may send its whole history at once. */
const ANSWERS_DEPTH = 100;

export interface FollowOptions extends Partial<Qos> {
  /** On the wall clock. What a latched publisher sent before it is history. */
  since?: number;
  /** Hands over a message that a later one has overtaken, too. */
  takesOvertaken?: boolean;
}

export interface FollowedInfo extends MessageInfo {
  isHistory: boolean;
  isOvertaken: boolean;
}

export interface FollowedTopic extends Closable {
  /** Looks at the graph, adapts to the publishers there and returns them. Call it a few times a second. */
  refresh(): Endpoint[];
  /**
   * Whether the sender of a message, by its `info.publisher`, still existed at the last `refresh`.
   * One that has only just been heard is present. Never compare that id with the graph's yourself.
   */
  presenceOf(publisher: string): Presence;
}

/**
 * Hears every publisher of a topic once, whatever its QoS and whenever it starts.
 *
 * No single subscription can: a best-effort one loses messages and gets no latched value, and any
 * other does not match every publisher. So a best-effort one always listens, and a stronger one is
 * added only while a publisher offers it, since a mismatch makes users' nodes log warnings.
 */
export function followTopic<Type extends string>(
  node: RosNode,
  type: Type,
  topic: string,
  onMessage: (message: MessageOf<Type>, info: FollowedInfo) => void,
  { since = -Infinity, takesOvertaken = false, ...options }: FollowOptions = {},
): FollowedTopic {
  const tracker = node.middleware.namesPublishers
    ? trackNamedPublishers()
    : trackAnonymousPublishers();
  const filters = new Map<string, DuplicateFilter>();
  const stronger = new Map<'volatile' | 'latched', Closable>();
  const asking: Closable[] = [];
  let asked = 0;

  const ofOurType = (publishers: Endpoint[]) => publishers.filter((it) => it.type === type);

  function listen(qos: Qos): Closable {
    const own = { ...qos, ...options };
    return node.subscribe(type, topic, own, (message, info) => {
      const wantsGraph = tracker.hear(info.publisher, performance.now());
      let placeOf = filters.get(info.publisher);
      if (!placeOf) filters.set(info.publisher, (placeOf = createDuplicateFilter()));
      const isHistory = qos.latched && info.sentAt > 0 && info.sentAt < since;
      const place = placeOf(info, own, isHistory);
      const isOvertaken = place === 'overtaken';
      if (place === 'latest' || (isOvertaken && takesOvertaken))
        onMessage(message, { ...info, isHistory, isOvertaken });
      if (wantsGraph) tracker.update(ofOurType(node.graph.publishersOf(topic)), performance.now());
    });
  }

  function matchOffers(publishers: Endpoint[]): void {
    for (const durability of ['volatile', 'latched'] as const) {
      const latched = durability === 'latched';
      if (!publishers.some((it) => it.reliable && it.latched === latched)) {
        stronger.get(durability)?.close();
        stronger.delete(durability);
      } else if (!stronger.has(durability)) {
        stronger.set(durability, listen({ reliable: true, latched, depth: 10 }));
      }
    }
  }

  /** A new subscription hears only those who still exist, and has latched ones repeat themselves. */
  function ask(question: number, publishers: Endpoint[]): void {
    if (question !== asked) for (const subscription of asking.splice(0)) subscription.close();
    asked = question;
    if (question === 0) return;
    const wanted = publishers.some(keepsLastMessage) ? [BEST_EFFORT, LATCHED] : [BEST_EFFORT];
    for (const qos of wanted.slice(asking.length)) {
      asking.push(
        node.subscribe(
          type,
          topic,
          { ...qos, ...options, depth: ANSWERS_DEPTH },
          (_message, { publisher }) => tracker.answer(publisher, question),
        ),
      );
    }
  }

  const catchAll = listen(BEST_EFFORT);

  return {
    refresh() {
      const publishers = node.graph.publishersOf(topic);
      const ours = ofOurType(publishers);
      matchOffers(ours);
      tracker.update(ours, performance.now());
      ask(tracker.question(), ours);
      for (const id of filters.keys()) if (tracker.presenceOf(id) === 'gone') filters.delete(id);
      return publishers;
    },
    presenceOf: (publisher) => tracker.presenceOf(publisher),
    close() {
      for (const subscription of [catchAll, ...stronger.values(), ...asking]) subscription.close();
    },
  };
}
