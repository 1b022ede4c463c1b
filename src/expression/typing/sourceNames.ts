/** What is wrong with a `per`, whose value has to stay the same for as long as its source lives. */
import { parseLambda } from '../parse.js';
import { childrenOf, spellingOf, type Node } from '../syntax.js';
import { fieldOf } from './access.js';
import type { Notes } from './notes.js';

const ADVICE = 'name a field that tells who sent it, such as a frame_id, or remove per';

const readsTime = (node: Node, notes: Notes): boolean =>
  fieldOf(notes.typeOf(node), 'nanosec') !== undefined ||
  (node.type === 'field' && node.name === 'stamp') ||
  childrenOf(node).some((child) => readsTime(child, notes));

export function checkSourceName(node: Node, notes: Notes): void {
  if (notes.constants.has(node)) return;
  const what = readsTime(node, notes) ? 'a time' : notes.isSurelyFloat(node) && 'a measurement';
  if (what)
    notes.warn(`${notes.text(node)} is ${what}, so each new value is a new source; ${ADVICE}`);
}

/** The warning for a condition that reads nothing but the source's name. Both must compile. */
export function doubtAboutPer(per: string, condition: string): string | undefined {
  const name = spellingOf(parseLambda(per).body);
  const { parameter, body } = parseLambda(condition);
  function readingsIn(node: Node): ('name' | 'other')[] {
    if (spellingOf(node) === name) return ['name'];
    if (node.type === 'field' && /^[A-Z][A-Z\d_]+$/.test(node.name)) return [];
    if (node.type === 'name' && node.name === parameter) return ['other'];
    return childrenOf(node).flatMap(readingsIn);
  }
  const readings = readingsIn(body);
  if (readings.length === 0 || readings.includes('other')) return undefined;
  return `${per} is the very value that is judged, so a good value is another source and never ends a fault; ${ADVICE}`;
}
