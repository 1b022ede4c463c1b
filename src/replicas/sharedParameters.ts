import { controllerSchema, type ControllerParameters } from '../config/controllerSchema.js';
import { problemWith, problemWithChange, specOf } from '../config/parameter.js';
import type { LiveChanges } from './beat.js';

export interface SharedParameters {
  changes(): LiveChanges;
  /** Notes what was set on this replica. */
  noteOwn(): void;
  /** Adopts what was set later on another. Returns the names. */
  adopt(theirs: LiveChanges | undefined): string[];
}

/** Passes live parameter changes between replicas, so that a failover does not undo one. */
export function shareParameters(parameters: ControllerParameters): SharedParameters {
  const values = parameters as Record<string, unknown>;
  const atStart = { ...values };
  const known = { ...values };
  const changes: LiveChanges = {};
  const serialOf = (name: string): number => changes[name]?.serial ?? 0;

  return {
    changes: () => changes,

    noteOwn() {
      for (const name of Object.keys(known).filter((each) => values[each] !== known[each])) {
        known[name] = values[name];
        changes[name] = { value: Number(values[name]), serial: serialOf(name) + 1 };
      }
    },

    adopt(theirs) {
      const adopted: string[] = [];
      for (const [name, change] of Object.entries(theirs ?? {})) {
        const spec = specOf(controllerSchema, name);
        if (!spec?.live || !(change?.serial > serialOf(name)) || problemWith(spec, change.value))
          continue;
        changes[name] = change;
        const [from, to] = [Number(values[name]), change.value];
        if (to === from || problemWithChange(spec, { atStart: Number(atStart[name]), from, to }))
          continue;
        values[name] = known[name] = change.value;
        adopted.push(name);
      }
      return adopted;
    },
  };
}
