import { closest } from 'fastest-levenshtein';

/** A sentence that suggests the known word nearest to a mistyped one. */
export function didYouMean(word: string, known: readonly string[]): string {
  return `Did you mean "${closest(word, known)}"?`;
}
