import type { Endpoint } from '../../ros/graph.js';
import type { PolledSubscription } from '../../ros/polledSubscription.js';
import { GRACE_MS, keepsLastMessage } from '../../ros/presence.js';
import type { Closable } from '../../ros/rosNode.js';

/** For what is on its way to arrive: the leaver's last messages, and the answers of the others. */
const SETTLE_MS = 200;

/** Whether anybody still stands behind a topic's last message. */
export interface LastWord extends Closable {
  hear(now: number): void;
  /** Takes the publishers in the graph. Returns the latest word of those who stayed, if they were asked. */
  see(publishers: readonly Endpoint[], now: number): Buffer | undefined;
  isOrphaned(now: number): boolean;
}

/**
 * Undecoded messages do not say who sent them. So when a publisher leaves that may have, the others
 * have to speak. `ask` makes a latched subscription of depth 1, to which latched ones do so at once.
 */
export function createLastWord(ask: () => PolledSubscription): LastWord {
  let possibleSenders: readonly Endpoint[] = [];
  let hasHeard = false;
  let doubt: { since: number; answers?: PolledSubscription } | undefined;

  function endDoubt(): void {
    doubt?.answers?.close();
    doubt = undefined;
  }

  return {
    hear(now) {
      hasHeard = true;
      if (doubt && now - doubt.since >= SETTLE_MS) endDoubt();
    },

    see(publishers, now) {
      const stayed = possibleSenders.filter((it) => publishers.some(({ id }) => id === it.id));
      const left = possibleSenders.filter((it) => !stayed.includes(it));
      possibleSenders = hasHeard ? publishers : stayed;
      hasHeard = false;
      // Among publishers that are not latched none can be asked, and tools come and go.
      if (left.length > 0 && (left.some(keepsLastMessage) || stayed.every(keepsLastMessage))) {
        const since = doubt?.since ?? now;
        endDoubt();
        doubt = { since };
      }
      if (!doubt) return undefined;

      const answer = now - doubt.since >= SETTLE_MS ? doubt.answers?.take() : undefined;
      if (answer) {
        endDoubt();
        possibleSenders = publishers;
      } else if (publishers.some(keepsLastMessage)) doubt.answers ??= ask();
      return answer;
    },

    isOrphaned: (now) => doubt !== undefined && now - doubt.since >= GRACE_MS,
    close: endDoubt,
  };
}
