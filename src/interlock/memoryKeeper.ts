import type { Input } from './input.js';
import type { Latches } from './latches.js';
import { NOTHING_REMEMBERED, type Memory, type StandingFault } from './memory.js';

export interface MemoryKeeper {
  /** A new object after each change, and only then. */
  read(now: number): Memory;
  /** Takes on what another controller remembers. Whatever we have heard since counts for more. */
  inherit(memory: Memory, now: number, wallTime: number): void;
  /** Faults of rules that this table lacks, and so cannot judge. */
  foreignFault(): string | undefined;
  forgetForeignFaults: () => boolean;
}

/** Gathers the memory from the latches and the inputs, and gives it back to them. */
export function createMemoryKeeper(latches: Latches, inputs: readonly Input[]): MemoryKeeper {
  let foreign: StandingFault[] = [];
  let last = { latches: latches.state(), gist: '[]', memory: NOTHING_REMEMBERED };

  return {
    read(now) {
      const standing = [...inputs.flatMap((input) => input.standing(now)), ...foreign];
      const gist = JSON.stringify(standing);
      if (gist !== last.gist || latches.state() !== last.latches)
        last = { latches: latches.state(), gist, memory: { ...latches.state(), standing } };
      return last.memory;
    },

    inherit(memory, now, wallTime) {
      latches.merge(memory);
      for (const fault of memory.standing) {
        const input = inputs.find(({ rule }) => rule.name === fault.rule);
        const isKnown = foreign.some((it) => JSON.stringify(it) === JSON.stringify(fault));
        if (input) input.inherit(fault, now, wallTime);
        else if (fault.words && !isKnown) foreign.push(fault);
      }
    },

    foreignFault() {
      const [fault] = foreign;
      return fault && `${fault.rule} ${fault.words?.text}, by a rule that this controller lacks`;
    },

    forgetForeignFaults() {
      const wereAny = foreign.length > 0;
      foreign = [];
      return wereAny;
    },
  };
}
