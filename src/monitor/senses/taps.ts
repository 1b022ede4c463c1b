import { createNotifier } from '../../ros/notifier.js';
import type { RosNode } from '../../ros/rosNode.js';
import type { Senses, Urgency } from '../checks/senses.js';
import { createTap, type Tap } from './tap.js';

/** A topic that is silent may have a new publisher to adapt to. One that flows seldom has. */
const LOOK_EVERY_MS = { silent: 100, flowing: 1000 };
/** Many topics are silent most of the time, as an action's status is. */
const DORMANT = { afterMs: 5000, lookEveryMs: 250 };
const SILENT_AFTER_MS = 250;
/** A look at the graph costs more the larger the graph is, so its share of the time is capped. */
const LOOKING_SHARE = { silent: 0.1, flowing: 0.01 };

/** Messages that must be read at once are read within this time. */
export const URGENT_MS = 10;
const COUNT_EVERY_MS = 1000;
/** A topic with this many messages in a count flows well enough to wait for the next round. */
const FLOWING_COUNT = 4;
/** With more than this in a count, it is cheaper to poll than to wake for each. */
const FLOOD_COUNT = COUNT_EVERY_MS / URGENT_MS;

export interface Taps {
  watch: Senses['watch'];
  /** Hands on every waiting message. `stalledSince` dates them, if they may be a backlog. */
  poll(now: number, stalledSince: number | undefined): void;
  /** Looks at the graph for the topics whose turn it is, for about 2 ms. */
  refresh(now: number): void;
  /** Whether a message that must be read at once could come, or wait, unannounced. */
  needsPolling(): boolean;
  close(): void;
}

interface Entry {
  tap: Tap;
  urgencies: Set<Urgency>;
  openedAt: number;
  heardAt: number;
  lookedAt: number;
  /** Messages since the last count. */
  count: number;
  isUrgent: boolean;
  isAnnounced: boolean;
}

/**
 * All subscriptions of the monitor. Checks on the same topic share one, and its decoding.
 * `onArrival` is called when a message has come that should not wait for the next round.
 */
export function createTaps(node: RosNode, onArrival: () => void): Taps {
  /** In the order of their last look at the graph, oldest first. */
  const entries = new Map<string | symbol, Entry>();
  const nextLookAt = { silent: -Infinity, flowing: -Infinity };
  const notifier = createNotifier(onArrival);
  let isFlooded = false;
  let polledAt = performance.now();
  let countedAt = polledAt;

  function wire(entry: Entry): void {
    entry.isAnnounced = entry.tap.announceBy(entry.isUrgent && !isFlooded ? notifier : undefined);
  }

  function chooseWhatRings(): void {
    let urgentCount = 0;
    for (const entry of entries.values()) {
      const { urgencies, count } = entry;
      entry.isUrgent = urgencies.has('each') || (urgencies.has('flow') && count < FLOWING_COUNT);
      if (entry.isUrgent) urgentCount += count;
      entry.count = 0;
    }
    isFlooded = urgentCount > FLOOD_COUNT;
    entries.forEach(wire);
  }

  const isDormant = ({ heardAt, openedAt }: Entry, now: number): boolean =>
    now - Math.max(heardAt, openedAt) > DORMANT.afterMs;

  function kindOf(entry: Entry, now: number): keyof typeof LOOK_EVERY_MS {
    const { tap, urgencies, heardAt } = entry;
    const isAside = !urgencies.has('each') && !urgencies.has('flow');
    if (isAside && isDormant(entry, now)) return 'flowing';
    return now - heardAt <= SILENT_AFTER_MS && !tap.problem() ? 'flowing' : 'silent';
  }

  return {
    watch(source, onSample) {
      const { topic, message_type, qos, field_in_name = false, urgency = 'each' } = source;
      const key = source.duty_cycle
        ? Symbol(topic)
        : JSON.stringify([
            node.resolve(topic),
            message_type,
            qos,
            field_in_name,
            source.if_silent === 'ok',
          ]);
      const entry = entries.get(key) ?? {
        tap: createTap(node, source),
        urgencies: new Set<Urgency>(),
        openedAt: performance.now(),
        heardAt: -Infinity,
        lookedAt: -Infinity,
        count: 0,
        isUrgent: false,
        isAnnounced: false,
      };
      const { tap } = entry;
      entries.set(key, entry);
      entry.urgencies.add(urgency);
      entry.isUrgent ||= urgency !== 'none';
      tap.namesPublishers ||= source.namesPublishers ?? false;
      tap.listeners.add(onSample);
      return {
        problem: () => tap.problem(),
        publishers: () => tap.publishers(),
        presenceOf: (id) => tap.presenceOf(id),
        type: () => tap.type?.(),
        isOrphaned: (now) => tap.isOrphaned(now),
        close() {
          tap.listeners.delete(onSample);
          if (tap.listeners.size > 0) return;
          tap.close();
          entries.delete(key);
        },
      };
    },

    poll(now, stalledSince) {
      // What waits came after the poll before, and what was announced has not waited long.
      const announcedAt = Math.max(polledAt, now - URGENT_MS);
      for (const entry of entries.values()) {
        const count = entry.tap.poll(
          stalledSince ?? (entry.isAnnounced ? announcedAt : polledAt),
          now,
        );
        entry.count += count;
        if (count > 0) entry.heardAt = now;
      }
      polledAt = now;
    },

    refresh(now) {
      if (now - countedAt >= COUNT_EVERY_MS) {
        countedAt = now;
        chooseWhatRings();
      }
      const allowed = { silent: now >= nextLookAt.silent, flowing: now >= nextLookAt.flowing };
      const spent = { silent: 0, flowing: 0 };
      for (const [key, entry] of entries) {
        const kind = kindOf(entry, now);
        const wait = Math.max(LOOK_EVERY_MS[kind], isDormant(entry, now) ? DORMANT.lookEveryMs : 0);
        if (!allowed[kind] || now - entry.lookedAt < wait) continue;
        const start = performance.now();
        entry.tap.refresh();
        wire(entry);
        entry.lookedAt = now;
        entries.delete(key);
        entries.set(key, entry);
        spent[kind] += performance.now() - start;
        // Capped, so that one look during which we lost the processor does not blind us for long.
        nextLookAt[kind] = now + Math.min(spent[kind] / LOOKING_SHARE[kind], wait);
        allowed[kind] = spent[kind] < 2;
      }
    },

    needsPolling() {
      for (const { tap, isUrgent, isAnnounced } of entries.values()) {
        if ((isUrgent && !isAnnounced) || tap.isBehind()) return true;
      }
      return false;
    },

    close() {
      for (const { tap } of entries.values()) tap.close();
      notifier?.close();
    },
  };
}
