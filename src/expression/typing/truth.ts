import { childrenOf, spellingOf, type Node, type NodeOf } from '../syntax.js';
import { isTruthy } from '../values.js';
import { adviceOnMessage, itemOf } from './access.js';
import type { Notes } from './notes.js';
import { onlyOutcomeOf } from './outcomes.js';
import { inWords, isList, isNumber, type ListType } from './types.js';

interface Place {
  /** Whether it is the false outcome here that speaks for health. */
  isFaultIfTrue?: boolean;
  /** The tests after this one, which it may keep from reading an empty list. */
  guarded?: Node[];
}

const reads = (node: Node, spelling: string): boolean =>
  spellingOf(node) === spelling || childrenOf(node).some((child) => reads(child, spelling));

/** The tests that one run of `and`, or of `or`, joins. */
function partsOf(node: Node, operator: 'and' | 'or'): Node[] {
  if (node.type !== 'logic' || node.operator !== operator) return [node];
  return [...partsOf(node.left, operator), ...partsOf(node.right, operator)];
}

function checkListAsTest(node: Node, type: ListType, notes: Notes, place: Place): void {
  const text = notes.text(node);
  if (node.type === 'comprehension') {
    if (node.loops.some(({ filters }) => filters.length > 0)) return;
    notes.refuse(`${text} is true whatever its items are; write any(...) or all(...) around it`);
  } else if (type.shortest > 0) {
    notes.refuse(
      `${text} is never empty, and so always true; write any(${text}), all(${text}) or ${text}[0]`,
    );
  } else if (type.item.kind !== 'message' || !place.isFaultIfTrue) {
    const forItems =
      type.item.kind === 'message'
        ? `any(... for each in ${text})`
        : `any(${text}), all(${text}) or ${text}[0]`;
    notes.warn(
      `${text} is a list, which is true whenever it has items, whatever they are; write ${forItems}, or len(${text}) > 0 if that is meant`,
    );
  }
}

/** `x < 1 and x > 2` never holds, and `x != 1 or x != 2` always does. */
function checkJoined(node: NodeOf<'logic'> | NodeOf<'compare'>, notes: Notes): void {
  const isEither = node.type === 'logic' && node.operator === 'or';
  if (notes.isRefused || onlyOutcomeOf(node, notes) !== isEither) return;
  const text = notes.text(node);
  if (node.type === 'compare') {
    notes.refuse(`${text} is never true; write low < value < high, or join two tests with \`or\``);
  } else if (partsOf(node, node.operator).every((it) => onlyOutcomeOf(it, notes) === undefined)) {
    notes.refuse(
      isEither
        ? `${text} is true for every value; write \`and\` for \`or\`, or correct a limit`
        : `${text} is true for no value; write \`or\` for \`and\`, or correct a limit`,
    );
  }
}

function checkLogic(node: NodeOf<'logic'>, notes: Notes, place: Place): void {
  const parts = partsOf(node, node.operator);
  for (const [index, part] of parts.entries()) {
    const value = notes.constants.get(part);
    if (value === undefined || typeof value === 'boolean')
      checkTest(part, notes, { ...place, guarded: parts.slice(index + 1) });
    else
      notes.refuse(
        `${notes.text(part)} on its own is always ${isTruthy(value)}; compare it with something, as in x in (a, b)`,
      );
  }
  checkJoined(node, notes);
}

/** Looks at a part whose truth is asked for. */
export function checkTest(node: Node, notes: Notes, place: Place = {}): void {
  const { isFaultIfTrue, guarded = [] } = place;
  if (node.type === 'not') {
    const turned = isFaultIfTrue === undefined ? undefined : !isFaultIfTrue;
    return checkTest(node.of, notes, { guarded, isFaultIfTrue: turned });
  }
  if (node.type === 'logic') return checkLogic(node, notes, place);
  if (node.type === 'compare') return node.links.length > 1 ? checkJoined(node, notes) : undefined;
  if (node.type === 'choice')
    return [node.then, node.otherwise].forEach((branch) => checkTest(branch, notes, place));
  if (notes.constants.has(node)) return;

  const [type, text] = [notes.typeOf(node), notes.text(node)];
  if (type.kind === 'message') {
    const advice = adviceOnMessage(node, notes, ({ kind }) => kind === 'bool');
    notes.refuse(`${notes.is(node)}, which is always true; ${advice}`);
  }
  if (type.kind === 'bool' || guarded.some((later) => reads(later, spellingOf(node)))) return;
  if (isList(type)) checkListAsTest(node, type, notes, place);
  else if (type.kind === 'text')
    notes.warn(
      `${text} is text, which is true unless it is empty, even if it says "false"; write ${text} == '...', or != '' if that is meant`,
    );
  else if (notes.isSurelyFloat(node))
    notes.warn(
      `${notes.is(node)}, which is true unless it is exactly 0; compare it with a limit, or write ${text} != 0`,
    );
}

/** Looks at what `any` or `all` goes through. */
export function checkItemsAsTests(call: NodeOf<'call'>, list: Node, notes: Notes): void {
  if (list.type === 'comprehension') return checkTest(list.item, notes);
  if (list.type === 'display') return list.items.forEach((item) => checkTest(item, notes));
  const item = itemOf(list, notes);
  if (item.kind === 'unknown' || (isNumber(item) && item.kind !== 'float')) return;
  const each = `each item of ${notes.text(list)} is ${inWords(item)}`;
  const advice = `write ${call.name}(... for each in ${notes.text(list)}) with a test in it`;
  if (item.kind === 'message') notes.refuse(`${each}, which is always true; ${advice}`);
  else
    notes.warn(
      `${each}, which is true unless it is ${isNumber(item) ? 'exactly 0' : 'empty'}; ${advice}`,
    );
}
