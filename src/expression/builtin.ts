import type { Spend } from './limits.js';
import type { Value } from './values.js';

/** A function or method of the language. A method gets its object as the first argument. */
export interface Builtin {
  /** The fewest and the most arguments, not counting a method's object. */
  arity: [number, number];
  /** Its first argument may be a generator. */
  iterates?: boolean;
  call(args: [Value, ...Value[]], spend: Spend, fallback?: Value): Value;
}
