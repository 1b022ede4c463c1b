import { createDoorbell } from './doorbell.js';
import { createWaitingThread } from './waitingThread.js';
import type { RclContext } from './loadRclnodejs.js';
import type { Closable } from './rosNode.js';
import type { Inbox, Waker, Watch } from './waker.js';

/** After so many rounds the event loop gets a turn, so that a flood holds up no timer. */
const ROUNDS_AT_A_STRETCH = 4;
/** A client's queue, ten deep, also holds the replies to other clients, and those come out empty. */
const MAX_EMPTY_TAKES = 10;

export interface Source extends Pick<Inbox, 'kind' | 'handle'> {
  /** Takes and handles the oldest arrival. Returns whether there was one. */
  take: () => boolean;
  /** Its turn comes before those that were added without this. */
  goesFirst?: boolean;
}

export interface Lane extends Closable {
  /** Closing it releases the source's handle. */
  add(source: Source): Watch;
  /** Handles what has arrived, without waiting for the event loop. */
  drain: () => void;
}

interface Entry extends Source, Inbox, Watch {
  seenArrivals: number;
  takesDue: number;
}

/**
 * Serves its sources in turn, one arrival each, so that a flood on one delays no other. `priority`
 * is drained before each of them. It works as a callback group does in rclcpp.
 */
export function createLane(context: RclContext, priority?: Lane): Lane {
  const doorbell = createDoorbell(drain);
  let thread: Waker | undefined;
  let entries: Entry[] = [];
  let nextTurn: NodeJS.Immediate | undefined;

  function isDue(entry: Entry): boolean {
    const news = ((entry.arrivals[0] ?? 0) - entry.seenArrivals) >>> 0;
    if (news > 0) {
      entry.seenArrivals += news;
      entry.takesDue = Math.min(entry.takesDue + news, MAX_EMPTY_TAKES);
    }
    return entry.takesDue > 0;
  }

  /** Returns whether anything was due. */
  function serveRound(): boolean {
    const round = entries;
    let wasAnyDue = false;
    for (let index = 0; index < round.length; index++) {
      const entry = round[index];
      if (!entry || !isDue(entry)) continue;
      wasAnyDue = true;
      priority?.drain();
      if (round !== entries && !entries.includes(entry)) continue;
      // Not every middleware counts exactly, so only an empty take ends a source's turns.
      if (!entry.take() || entry.takesDue > 1) entry.takesDue--;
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

    add(source) {
      const inbox = { kind: source.kind, handle: source.handle, arrivals: new Uint32Array(1) };
      const watch =
        doorbell?.watch(inbox) ?? (thread ??= createWaitingThread(context, drain)).watch(inbox);
      const entry: Entry = {
        ...inbox,
        take: source.take,
        reply: watch.reply,
        seenArrivals: 0,
        // What came while the watch was being set up is not announced.
        takesDue: 1,
        close() {
          if (!entries.includes(entry)) return;
          entries = entries.filter((other) => other !== entry);
          watch.close();
          source.handle.release();
        },
      };
      entries = source.goesFirst ? [entry, ...entries] : [...entries, entry];
      drainSoon();
      return entry;
    },

    close() {
      for (const entry of entries) entry.close();
      doorbell?.close();
      thread?.close();
    },
  };
}
