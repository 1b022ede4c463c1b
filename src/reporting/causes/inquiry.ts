import { BY_NAV2_OPERATOR } from '../../formats/causeCodes.js';
import type { Reason } from '../../formats/telemetry.js';
import type { Traceable, Tracer } from './tracer.js';
import { LATE_NEWS_MS } from './turns.js';

const OPEN_MS = LATE_NEWS_MS + 300;

/** The search for what caused one stop, hold or slow. The news often comes just after the zero. */
export interface Inquiry {
  /** First cause first. A new list after each change. */
  causes(): Reason[];
  /** Takes in what has been learnt. Returns whether that changed the first root cause. */
  update(faults: readonly Traceable[], now: number): boolean;
  /** Whether the next `update` may still bring the root cause. */
  isAwaited(): boolean;
  isOpen(now: number): boolean;
}

/** Hearsay gives way to a report, and a chain never shrinks when its root clears. */
function isBetter(found: Reason, known: Reason): boolean {
  if (found.code === BY_NAV2_OPERATOR) return known.code !== found.code;
  if (found.chain.length !== known.chain.length) return found.chain.length > known.chain.length;
  if (known.chain[0]?.isLikely) return found.chain[0]?.isOver === false;
  return found.code === known.code && found.alongside.length > known.alongside.length;
}

export function openInquiry(tracer: Tracer, first: readonly Traceable[], start: number): Inquiry {
  const leads = first.map((fault) => tracer.follow(fault));
  let causes = leads.map((lead) => lead.trace());
  let isAwaited = leads[0]?.isAwaited(start) ?? false;

  return {
    causes: () => causes,
    isOpen: (now) => isAwaited || now - start < OPEN_MS,
    isAwaited: () => isAwaited,

    update(faults, now) {
      isAwaited &&= leads[0]?.isAwaited(now) ?? false;
      const rootBefore = causes[0]?.code;
      causes = causes.map((known, index) => {
        const found = leads[index]?.trace();
        return found && isBetter(found, known) ? found : known;
      });
      // What follows from the same root took part, as robot-state does after a heartbeat.
      for (const fault of faults) {
        if (causes.some(({ source }) => source === fault.source)) continue;
        const lead = tracer.follow(fault);
        const effect = lead.trace();
        if (effect.code !== causes[0]?.code) continue;
        leads.push(lead);
        causes.push(effect);
      }
      return causes[0]?.code !== rootBefore;
    },
  };
}
