const REMEMBERED_RESETS = 32;

export interface Latch {
  id: string;
  source: string;
  text: string;
}

/** What is stored on disk and passed between replicas. */
export interface LatchState {
  held: Latch[];
  /** Ids of latches that were reset, so that a replica that missed the reset does not bring them back. */
  cleared: string[];
}

export interface Latches {
  /** A new object after each change, and only then. */
  state(): LatchState;
  set(source: string, text: string): void;
  clear(picks: (source: string) => boolean): void;
  merge(other: LatchState): void;
}

/** A reset clears only the latches that it knows, so in any race between replicas the stop wins. */
export function createLatches(stored: LatchState, newId: () => string): Latches {
  let state = stored;

  function merge(other: LatchState): void {
    const isHeld = (id: string): boolean => state.held.some((latch) => latch.id === id);
    // Only resets of latches held here are taken over, or two full lists would keep evicting each other.
    const ended = other.cleared.filter(isHeld);
    const added = other.held.filter(({ id }) => !isHeld(id) && !state.cleared.includes(id));
    if (ended.length === 0 && added.length === 0) return;
    state = {
      held: [...state.held.filter(({ id }) => !ended.includes(id)), ...added],
      cleared: [...state.cleared, ...ended].slice(-REMEMBERED_RESETS),
    };
  }

  return {
    state: () => state,
    merge,
    set(source, text) {
      if (state.held.some((latch) => latch.source === source)) return;
      merge({ held: [{ id: newId(), source, text }], cleared: [] });
    },
    clear(picks) {
      const cleared = state.held.filter(({ source }) => picks(source)).map(({ id }) => id);
      merge({ held: [], cleared });
    },
  };
}

/** Checks data from a file or from the network. */
export function isLatchState(data: unknown): data is LatchState {
  const { held, cleared } = (data ?? {}) as Partial<LatchState>;
  const isText = (value: unknown): boolean => typeof value === 'string';
  return (
    Array.isArray(held) &&
    Array.isArray(cleared) &&
    cleared.every(isText) &&
    held.every((latch: Partial<Latch> | null) =>
      [latch?.id, latch?.source, latch?.text].every(isText),
    )
  );
}
