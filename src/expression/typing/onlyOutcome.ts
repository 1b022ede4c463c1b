import { parseLambda } from '../parse.js';
import type { Node } from '../syntax.js';
import { inferType } from './inferType.js';
import { Notes } from './notes.js';
import { onlyOutcomeOf } from './outcomes.js';
import { ANY_MESSAGE, type Type } from './types.js';

/** That a condition which compiles holds, or that it does not. */
export interface Claim {
  source: string;
  holds: boolean;
}

/** True if every message bears out all of the claims, false if none does, and else undefined. */
export function onlyOutcome(
  claims: readonly Claim[],
  type: Type = ANY_MESSAGE,
): boolean | undefined {
  // Its findings are not used, so it needs no text.
  const notes = new Notes('');
  const span = { start: 0, end: 0 };
  const tests = claims.map(({ source, holds }): Node => {
    const { parameter, body } = parseLambda(source);
    inferType(body, new Map([[parameter, type]]), notes);
    return holds ? body : { type: 'not', of: body, ...span };
  });
  const all = tests.reduce((left, right) => ({
    type: 'logic',
    operator: 'and',
    left,
    right,
    ...span,
  }));
  return onlyOutcomeOf(all, notes);
}
