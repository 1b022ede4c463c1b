import type { Node, NodeOf } from '../syntax.js';
import type { Finding, Notes } from './notes.js';
import { isNumber } from './types.js';

const WORDS: Record<string, string> = { '&': 'and', '|': 'or', '^': '!=' };

/** `x == 2 | 3` is `x == 3`. Flags that are put together share no bit, and none is zero. */
function aboutChoice(bits: NodeOf<'binary'>, other: Node, notes: Notes): Finding | undefined {
  const [a, b] = [notes.constants.get(bits.left), notes.constants.get(bits.right)];
  const otherType = notes.typeOf(other);
  if (bits.operator !== '|' || (isNumber(otherType) && otherType.mask)) return undefined;
  const areFlags = typeof a === 'bigint' && typeof b === 'bigint' && a && b && !(a & b);
  const choices = notes.text(bits).replace(/\s*\|\s*/g, ', ');
  return {
    type: areFlags ? 'warning' : 'refusal',
    text: `${notes.text(bits)} is one value, with the bits of both; for either, write ${notes.text(other)} in (${choices})${areFlags ? ', and for both, put it in brackets' : ''}`,
  };
}

/** Finds an `&` or a `|` that was written for `and` or `or`, and so binds tighter than was meant. */
export function slipOfPrecedence(node: NodeOf<'compare'>, notes: Notes): Finding | undefined {
  const operands = [node.left, ...node.links.map(({ right }) => right)];
  const isConstant = (part?: Node): boolean => part !== undefined && notes.constants.has(part);
  for (const [index, bits] of operands.entries()) {
    if (bits.type !== 'binary' || !WORDS[bits.operator] || notes.isBracketed(bits)) continue;
    const [before, after] = [operands[index - 1], operands[index + 1]];
    const slip = (type: Finding['type']): Finding => ({
      type,
      text: `${bits.operator} binds tighter than a comparison, so ${notes.text(bits)} is worked out first; write \`${WORDS[bits.operator]}\` for ${bits.operator}, or put each test in brackets`,
    });
    // As in 0 < msg.flags & 12 < 8.
    const isBetweenLimits = isConstant(before) && isConstant(after) && isConstant(bits.right);
    if (before && after && !isBetweenLimits) return slip('refusal');
    if (before && isConstant(bits.left) && isConstant(bits.right))
      return aboutChoice(bits, before, notes);

    const types = [bits.left, bits.right].map((side) => notes.typeOf(side));
    const bools = types.filter(({ kind }) => kind === 'bool').length;
    const isMask = types.every(({ kind }) => kind === 'int' || kind === 'unknown');
    if (bools === 2) return slip('warning');
    // A float field with a whole value can be masked.
    if (!isMask && (bools === 1 || before || !isConstant(bits.right))) return slip('refusal');
    if (before && !isConstant(before) && isConstant(bits.left)) return slip('warning');
  }
  return undefined;
}
