const REMEMBERED_RESETS = 32;

export interface Latch {
  id: string;
  source: string;
  text: string;
}

export interface LatchState {
  held: Latch[];
  /** Ids of latches that were ended, so that an old copy does not bring them back. */
  cleared: string[];
}

export interface Latches {
  /** A new object after each change, and only then. */
  state(): LatchState;
  has(source: string): boolean;
  /** A latch that is set again gets a new id, so that no reset of the earlier one ends it. */
  set(source: string, text: string): void;
  clear(picks: (latch: Latch) => boolean): void;
  /** Lets go of latches that another controller keeps now. They have not ended. */
  handOver(picks: (latch: Latch) => boolean): void;
  /** Takes in another controller's. A reset ends only the latches that it knew, so in any race the stop wins. */
  merge(other: LatchState): void;
}

export function createLatches(newId: () => string): Latches {
  let state: LatchState = { held: [], cleared: [] };

  function merge(other: LatchState): void {
    const isHeld = (id: string): boolean => state.held.some((latch) => latch.id === id);
    const ended = other.cleared.filter((id) => !state.cleared.includes(id));
    const cleared = [...state.cleared, ...ended];
    const added = other.held.filter(({ id }) => !isHeld(id) && !cleared.includes(id));
    if (ended.length === 0 && added.length === 0) return;
    state = {
      held: [...state.held.filter(({ id }) => !cleared.includes(id)), ...added],
      cleared: cleared.slice(-REMEMBERED_RESETS),
    };
  }

  const idsOf = (picks: (latch: Latch) => boolean): string[] =>
    state.held.filter(picks).map(({ id }) => id);

  return {
    merge,
    state: () => state,
    has: (source) => state.held.some((latch) => latch.source === source),
    clear: (picks) => merge({ held: [], cleared: idsOf(picks) }),
    handOver(picks) {
      if (state.held.some(picks)) state = { ...state, held: state.held.filter((it) => !picks(it)) };
    },
    set(source, text) {
      const earlier = state.held.find((latch) => latch.source === source);
      const latch = { id: newId(), source, text: earlier?.text ?? text };
      merge({ held: [latch], cleared: idsOf((each) => each.source === source) });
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
