import { parameter, type Parameter } from '../config/parameter.js';

/** The parameter by which a simulated node is made to misbehave, at start or while it runs. */
export const faultsParameter = (choices: readonly string[]): Parameter<readonly string[]> => ({
  ...parameter.strings([], 'The faults that hold now.'),
  choices,
  live: 'any',
});
