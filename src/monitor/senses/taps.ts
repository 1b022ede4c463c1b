import type { RosNode } from '../../ros/rosNode.js';
import type { Senses } from '../checks/senses.js';
import { createTap, type Tap } from './tap.js';

/** A topic that is silent may have a new publisher to adapt to. One that flows seldom has. */
const LOOK_EVERY_MS = { silent: 100, flowing: 1000 };
const SILENT_AFTER_MS = 150;
/** A look at the graph costs more the larger the graph is, so its share of the time is capped. */
const LOOKING_SHARE = { silent: 0.1, flowing: 0.01 };

export interface Taps {
  watch: Senses['watch'];
  /** Hands on every waiting message, dated `at`. */
  poll(at: number, now: number): void;
  /** Looks at the graph for the topics whose turn it is, for about 2 ms. */
  refresh(now: number): void;
  close(): void;
}

/** All subscriptions of the monitor. Checks on the same topic share one, and its decoding. */
export function createTaps(node: RosNode): Taps {
  /** In the order of their last look at the graph, oldest first. */
  const entries = new Map<string | symbol, { tap: Tap; heardAt: number; lookedAt: number }>();
  const nextLookAt = { silent: -Infinity, flowing: -Infinity };

  return {
    watch(source, onSample) {
      const { topic, message_type, qos, field_in_name = false } = source;
      const key = source.duty_cycle
        ? Symbol(topic)
        : JSON.stringify([node.resolve(topic), message_type, qos, field_in_name]);
      const entry = entries.get(key) ?? {
        tap: createTap(node, source),
        heardAt: -Infinity,
        lookedAt: -Infinity,
      };
      const { tap } = entry;
      entries.set(key, entry);
      tap.listeners.add(onSample);
      return {
        problem: () => tap.problem(),
        publishers: () => tap.publishers(),
        close() {
          tap.listeners.delete(onSample);
          if (tap.listeners.size > 0) return;
          tap.close();
          entries.delete(key);
        },
      };
    },

    poll(at, now) {
      for (const entry of entries.values()) if (entry.tap.poll(at, now)) entry.heardAt = now;
    },

    refresh(now) {
      const allowed = { silent: now >= nextLookAt.silent, flowing: now >= nextLookAt.flowing };
      const spent = { silent: 0, flowing: 0 };
      for (const [key, entry] of entries) {
        const isFlowing = now - entry.heardAt <= SILENT_AFTER_MS && !entry.tap.problem();
        const kind = isFlowing ? 'flowing' : 'silent';
        const wait = LOOK_EVERY_MS[kind];
        if (!allowed[kind] || now - entry.lookedAt < wait) continue;
        const start = performance.now();
        entry.tap.refresh();
        entry.lookedAt = now;
        entries.delete(key);
        entries.set(key, entry);
        spent[kind] += performance.now() - start;
        // Capped, so that one look during which we lost the processor does not blind us for long.
        nextLookAt[kind] = now + Math.min(spent[kind] / LOOKING_SHARE[kind], wait);
        allowed[kind] = spent[kind] < 2;
      }
    },

    close: () => entries.forEach(({ tap }) => tap.close()),
  };
}
