import type { Endpoint } from './graph.js';
import { LEASE_MS } from './middleware.js';

/** For the graph to list a publisher that has been heard, and for one in doubt to speak again. */
export const GRACE_MS = 1000;
const REMEMBERED_DEPARTURES = 16;

/** Whether the sender of a message still exists. */
export type Presence = 'present' | 'unsure' | 'gone';

/** Keeps track of the senders on one topic, by the ids on their messages. */
export interface PublisherTracker {
  /** Returns whether it wants to see the graph at once, before this sender can leave it. */
  hear(sender: string, now: number): boolean;
  /** Takes the publishers that the graph lists. */
  update(listed: readonly Endpoint[], now: number): void;
  presenceOf(sender: string): Presence;
  /** Rises with each new doubt, and is 0 while there is none. See `answer`. */
  question(): number;
  /** The sender was heard on a subscription made after that question arose, so it lived then. */
  answer(sender: string, question: number): void;
}

/** Where a message names its publisher, the graph has the answer. */
export function trackNamedPublishers(): PublisherTracker {
  const senders = new Map<string, { heardAt: number; wasListed: boolean }>();
  let ids = new Set<string>();

  return {
    hear(id, now) {
      const sender = senders.get(id);
      if (sender) sender.heardAt = now;
      else senders.set(id, { heardAt: now, wasListed: ids.has(id) });
      return false;
    },
    update(listed, now) {
      ids = new Set(listed.map(({ id }) => id));
      for (const [id, sender] of senders) {
        if (ids.has(id)) sender.wasListed = true;
        else if (sender.wasListed || now - sender.heardAt >= GRACE_MS) senders.delete(id);
      }
    },
    presenceOf: (id) => (senders.has(id) || ids.has(id) ? 'present' : 'gone'),
    question: () => 0,
    answer() {},
  };
}

interface Sender {
  firstHeardAt: number;
  /** Until the graph has been seen a whole grace after that, it may not list this one yet. */
  isNew: boolean;
  /** The listed publishers that it may be. */
  candidates: Endpoint[];
  hasLostCandidate: boolean;
  /** Set from when it is new, or a candidate has left, until it answers. */
  doubt: { question: number; since: number } | undefined;
  lastAnswer: number;
  presence: Presence;
}

/**
 * Where a message does not name its publisher, it is found by elimination. A sender is one of those
 * that were listed when it was first heard. If one of these leaves, the sender has to speak again.
 * It is gone once all of them have left or are needed to account for senders that did speak.
 */
export function trackAnonymousPublishers(): PublisherTracker {
  const senders = new Map<string, Sender>();
  /** A message of theirs may still be in a queue. */
  const departed: string[] = [];
  let questions = 0;

  function narrow(id: string, sender: Sender, listed: readonly Endpoint[], now: number): void {
    const named = listed.filter((it) => it.id === id);
    const remaining = sender.candidates.filter((it) => listed.some(({ id }) => id === it.id));
    if (remaining.length < sender.candidates.length) {
      sender.hasLostCandidate = true;
      sender.doubt = { question: ++questions, since: sender.doubt?.since ?? now };
    }
    if (named.length > 0) [sender.candidates, sender.doubt] = [named, undefined];
    else sender.candidates = sender.isNew ? [...listed] : remaining;
    if (now - sender.firstHeardAt >= GRACE_MS) sender.isNew = false;
  }

  function forget(id: string): void {
    senders.delete(id);
    if (departed.push(id) > REMEMBERED_DEPARTURES) departed.shift();
  }

  function judge(sender: Sender, proven: Sender[], now: number): Presence {
    if (!canAllBeListed([...proven, sender])) return 'gone';
    if (!sender.doubt || now - sender.doubt.since < GRACE_MS) return 'present';
    // A latched publisher answers, or is dropped from the graph, within its lease.
    if (sender.candidates.every(keepsLastMessage))
      return now - sender.doubt.since < LEASE_MS ? 'unsure' : 'gone';
    // Any other may have no more to say. That is fine while nobody is missing.
    const isNobodyMissing = !sender.hasLostCandidate && canAllBeListed([...senders.values()]);
    return isNobodyMissing ? 'present' : 'unsure';
  }

  return {
    hear(id, now) {
      if (senders.has(id)) return false;
      senders.set(id, {
        firstHeardAt: now,
        isNew: true,
        candidates: [],
        hasLostCandidate: departed.includes(id),
        doubt: { question: ++questions, since: now },
        lastAnswer: 0,
        presence: 'present',
      });
      return true;
    },

    update(listed, now) {
      for (const [id, sender] of senders) narrow(id, sender, listed, now);
      const proven: Sender[] = [];
      const bestProofFirst = [...senders].sort(
        ([, a], [, b]) => Number(!!a.doubt) - Number(!!b.doubt) || b.lastAnswer - a.lastAnswer,
      );
      for (const [id, sender] of bestProofFirst) {
        if (sender.isNew) continue;
        sender.presence = judge(sender, proven, now);
        if (sender.presence === 'gone') forget(id);
        else if (!sender.doubt) proven.push(sender);
      }
    },

    presenceOf: (id) => senders.get(id)?.presence ?? 'gone',
    question: () => ([...senders.values()].some(({ doubt }) => doubt) ? questions : 0),

    answer(id, question) {
      const sender = senders.get(id);
      if (!sender?.doubt || sender.doubt.question > question) return;
      sender.doubt = undefined;
      sender.lastAnswer = question;
    },
  };
}

/** DDS keeps the last message for late subscribers only on a reliable link. */
export const keepsLastMessage = ({ reliable, latched }: Endpoint): boolean => reliable && latched;

/** Whether each sender can have a candidate to itself: a bipartite matching. */
function canAllBeListed(senders: Sender[]): boolean {
  const takenBy = new Map<string, Sender>();
  function place(sender: Sender, tried: Set<string>): boolean {
    for (const { id } of sender.candidates) {
      if (tried.has(id)) continue;
      tried.add(id);
      const rival = takenBy.get(id);
      if (rival && !place(rival, tried)) continue;
      takenBy.set(id, sender);
      return true;
    }
    return false;
  }
  return senders.every((sender) => place(sender, new Set()));
}
