import { createNotifier } from './notifier.js';
import { createWaitingThread } from './waitingThread.js';
import type { RclContext } from './loadRclnodejs.js';
import type { Closable, LazySubscription } from './rosNode.js';
import type { Inbox, Waker, Watch } from './waker.js';

/** After so many rounds the event loop gets a turn, so that a flood holds up no timer. */
const ROUNDS_AT_A_STRETCH = 4;
/** A client's queue, ten deep, also holds the replies to other clients, and those come out empty. */
const MAX_EMPTY_TAKES = 10;
const MAX_SOURCES = 2 ** 14;

export interface Source extends Pick<Inbox, 'kind' | 'handle'> {
  /** Takes and handles the oldest arrival. Returns whether there was one. */
  take: () => boolean;
  /** Its turn comes before those that were added without this. */
  goesFirst?: boolean;
}

export interface CallbackGroup extends Closable {
  /** Closing it releases the source's handle. */
  add(source: Source): Watch & LazySubscription;
  /** Handles what has arrived, without waiting for the event loop. */
  drain: () => void;
}

/**
 * Serves its sources in turn, one arrival each, so that a flood on one delays no other. `priority`
 * is drained before each of them. It works as a callback group does in rclcpp.
 */
export function createCallbackGroup(context: RclContext, priority?: CallbackGroup): CallbackGroup {
  const notifier = createNotifier(drain);
  let thread: Waker | undefined;
  /** At a source's slot the takes that are due, and next to it whether it is lazy. Every wake-up looks at them all. */
  const takesDue = new Uint32Array(2 * MAX_SOURCES);
  const entries = new Map<number, Pick<Source, 'take'> & Closable>();
  /** The slots in use, in the order of their turns. */
  let turns: number[] = [];
  let nextTurn: NodeJS.Immediate | undefined;

  function serve(slot: number): void {
    priority?.drain();
    const due = takesDue[slot] ?? 0;
    const entry = entries.get(slot);
    if (!entry || due === 0) return;
    // Not every middleware counts exactly, so only an empty take ends a source's turns.
    const isSpent = !entry.take() || due > 1;
    if (isSpent && entries.get(slot) === entry)
      Atomics.sub(takesDue, slot, Math.max(1, due + 1 - MAX_EMPTY_TAKES));
  }

  /** Returns whether anything was due. */
  function serveRound(): boolean {
    const round = turns;
    let wasAnyDue = false;
    for (let index = 0; index < round.length; index++) {
      const slot = round[index] ?? 0;
      if (takesDue[slot] === 0) continue;
      wasAnyDue = true;
      serve(slot);
    }
    return wasAnyDue;
  }

  function drain(): void {
    let isDone = false;
    try {
      for (let round = 0; round < ROUNDS_AT_A_STRETCH && !isDone; round++) isDone = !serveRound();
    } finally {
      if (!isDone) drainSoon();
    }
  }

  function drainSoon(): void {
    nextTurn ??= setImmediate(() => {
      nextTurn = undefined;
      drain();
    });
  }

  return {
    drain,

    add({ kind, handle, take, goesFirst }) {
      let slot = 0;
      while (entries.has(slot)) slot += 2;
      if (slot >= takesDue.length)
        throw new Error(`a node cannot have over ${MAX_SOURCES} endpoints`);
      // What comes while the watch is being set up is not announced.
      takesDue.set([1, 0], slot);
      const inbox = { kind, handle, arrivals: takesDue.subarray(slot, slot + 2) };
      const watch =
        notifier?.watch(inbox) ?? (thread ??= createWaitingThread(context, drain)).watch(inbox);
      const entry = {
        take,
        reply: watch.reply,
        catchUp: drain,
        setLazy(isLazy: boolean) {
          if (entries.get(slot) !== entry) return;
          Atomics.store(takesDue, slot + 1, Number(isLazy));
          if (!isLazy && Atomics.load(takesDue, slot) > 0) drainSoon();
        },
        close() {
          if (entries.get(slot) !== entry) return;
          entries.delete(slot);
          turns = turns.filter((other) => other !== slot);
          watch.close();
          takesDue[slot] = 0;
          handle.release();
        },
      };
      entries.set(slot, entry);
      turns = goesFirst ? [slot, ...turns] : [...turns, slot];
      drainSoon();
      return entry;
    },

    close() {
      for (const entry of entries.values()) entry.close();
      notifier?.close();
      thread?.close();
    },
  };
}
