import { distance } from 'fastest-levenshtein';

const loosely = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, '');
const sorted = (name: string): string => [...name].sort().join('');

/** How many slips of the keyboard lie between two names, or Infinity if they are simply different. */
function slipsBetween(word: string, known: string): number {
  // What both share up to a dot, such as `math.`, does not make them more alike.
  const scope = known.slice(0, known.lastIndexOf('.') + 1);
  if (scope + word === known) return 0;
  // Every key of a large file comes through here, and this spares most of them the rest.
  if (Math.abs(word.length - known.length) > 4) return Infinity;
  const skip = word.startsWith(scope) ? scope.length : 0;
  const [a, b] = [loosely(word.slice(skip)), loosely(known.slice(skip))];
  const edits = distance(a, b);
  const slips = edits === 2 && sorted(a) === sorted(b) ? 1 : edits;
  const length = Math.max(a.length, b.length);
  return slips <= (length < 6 ? 1 : 2) && slips < length ? slips : Infinity;
}

export const isNear = (word: string, known: string): boolean =>
  slipsBetween(word, known) < Infinity;

/** The known name that a word is a slip for, or is with a part added or left off at its end. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  const slips = known.map((name) => slipsBetween(word, name));
  const fewest = slips.reduce((a, b) => Math.min(a, b), Infinity);
  if (fewest < Infinity) return known[slips.indexOf(fewest)];
  const relatives = known.filter(
    (name) => name.startsWith(`${word}_`) || word.startsWith(`${name}_`),
  );
  return relatives.length === 1 ? relatives[0] : undefined;
}

/** A sentence that suggests what a mistyped word was meant to be. Empty if nothing is near. */
export function didYouMean(word: string, known: readonly string[]): string {
  const name = nearest(word, known);
  return name === undefined ? '' : `Did you mean "${name}"?`;
}
