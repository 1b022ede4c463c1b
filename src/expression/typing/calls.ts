import type { Node, NodeOf } from '../syntax.js';
import { fieldOf, itemOf } from './access.js';
import { checkAlike } from './comparisons.js';
import type { Notes } from './notes.js';
import { adviceOnNumber, numberIn } from './operators.js';
import { checkItemsAsTests, checkTest } from './truth.js';
import {
  BOOL,
  float,
  int,
  inWords,
  isList,
  isNumber,
  join,
  listOf,
  rowOf,
  TEXT,
  UNKNOWN,
  type Type,
} from './types.js';

const { PI } = Math;
/** What each function of `math` gives, where that is not just any float. */
const MATH_RESULTS = new Map<string, Type>(
  (
    [
      ['isnan isinf isfinite isclose', BOOL],
      ['floor ceil trunc', int()],
      ['fabs hypot sqrt exp', float(0)],
      ['sin cos tanh', float(-1, 1)],
      ['asin atan', float(-PI / 2, PI / 2)],
      ['acos', float(0, PI)],
      ['atan2', float(-PI, PI)],
    ] as const
  ).flatMap(([names, type]) => names.split(' ').map((name) => [`math.${name}`, type] as const)),
);

/** `abs(msg.x > 1)` has its bracket in the wrong place. */
function numberArgument(call: NodeOf<'call'>, argument: Node, notes: Notes): Type {
  if (argument.type !== 'compare') return numberIn(argument, notes) ?? UNKNOWN;
  const rest = notes.text(argument).slice(notes.text(argument.left).length);
  return notes.refuse(
    `${notes.text(call)} has the comparison inside its brackets; write ${call.name}(${notes.text(argument.left)})${rest}`,
  );
}

function typeOfAbs(of: Type): Type {
  if (!isNumber(of)) return float(0);
  const { name, isOfQuaternion } = of;
  const type = (of.kind === 'float' ? float : int)(0, Math.max(-of.min, of.max));
  return { ...type, ...(name === 'float32' && { name }), isOfQuaternion };
}

/** The items of a list that is ranked or added up. */
function plainItemOf(call: NodeOf<'call'>, list: Node, notes: Notes): Type {
  const item = itemOf(list, notes);
  const fits = item.kind !== 'message' && (call.name !== 'sum' || item.kind !== 'text');
  if (fits) return item;
  return notes.refuse(
    `${call.name}() cannot take ${notes.text(list)}, of which each item is ${inWords(item)}; write ${call.name}(... for each in ${notes.text(list)}) with a number in it`,
  );
}

function typeOfExtreme(call: NodeOf<'call'>, first: Node, notes: Notes): Type {
  if (call.args.length === 1) {
    const item = plainItemOf(call, first, notes);
    return call.fallback ? join([item, notes.typeOf(call.fallback)]) : item;
  }
  const types = call.args.map((argument) => notes.typeOf(argument));
  if (types.some(isNumber)) for (const argument of call.args) numberIn(argument, notes);
  return join(types);
}

export function typeOfCall(call: NodeOf<'call'>, notes: Notes): Type {
  const { name, args } = call;
  const first = args[0]!;
  const type = notes.typeOf(first);
  switch (name) {
    case 'len':
      itemOf(first, notes);
      return isList(type) ? int(type.shortest, type.longest) : int(0);
    case 'abs':
      return typeOfAbs(numberArgument(call, first, notes));
    case 'bool':
      checkTest(first, notes);
      return BOOL;
    case 'int':
    case 'float':
      if (type.kind !== 'text') numberIn(first, notes);
      return name === 'int' ? int() : float();
    case 'str':
      if (!isList(type) && type.kind !== 'message') return TEXT;
      return notes.refuse(
        `${notes.is(first)}, which str() does not take; ${adviceOnNumber(first, notes)}`,
      );
    case 'any':
    case 'all':
      checkItemsAsTests(call, first, notes);
      return BOOL;
    case 'min':
    case 'max':
      return typeOfExtreme(call, first, notes);
    case 'sum': {
      const item = plainItemOf(call, first, notes);
      if (!isNumber(item)) return float();
      return (item.kind === 'float' ? float : int)(item.min >= 0 ? 0 : -Infinity);
    }
    case 'list':
      return listOf(itemOf(first, notes));
    case 'sorted':
      return listOf(plainItemOf(call, first, notes));
    case 'enumerate':
      return listOf(rowOf([int(0), itemOf(first, notes)]));
    case 'zip':
      return listOf(rowOf(args.map((argument) => itemOf(argument, notes))));
  }
  for (const argument of args) numberArgument(call, argument, notes);
  if (name === 'range') return listOf(int());
  if (name === 'round') return args.length > 1 ? float() : int();
  return MATH_RESULTS.get(name) ?? float();
}

function checkText(node: Node, method: string, notes: Notes): void {
  const { kind } = notes.typeOf(node);
  if (kind === 'text' || kind === 'unknown') return;
  const text = notes.text(node);
  const advice =
    kind === 'message' || kind === 'list' ? 'name one text in it' : `write str(${text})`;
  notes.refuse(`${method}() works on text, and ${notes.is(node)}; ${advice}`);
}

export function typeOfMethod({ of, name, args }: NodeOf<'method'>, notes: Notes): Type {
  const type = notes.typeOf(of);
  const [first] = args;
  if (name === 'to_sec') {
    const isKnown = type.kind === 'message' ? type.fields : type.kind !== 'unknown';
    if (!isKnown || fieldOf(type, 'nanosec')) return float();
    return notes.refuse(`${notes.is(of)}, not a time; call to_sec() on a stamp or a duration`);
  }
  if (name === 'count') {
    if (first) checkAlike(first, itemOf(of, notes), `each item of ${notes.text(of)}`, notes);
    return int(0);
  }
  checkText(of, name, notes);
  if (first && notes.typeOf(first).kind === 'list')
    notes.refuse(`${name}() takes no list; write ${name}((a, b))`);
  else if (first && notes.typeOf(first).kind !== 'tuple') checkText(first, name, notes);
  if (name === 'lower' || name === 'upper') return { kind: 'text', case: name };
  if (name === 'strip') return type.kind === 'text' ? type : TEXT;
  return name === 'split' ? listOf(TEXT) : BOOL;
}
