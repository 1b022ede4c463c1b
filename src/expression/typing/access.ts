import { didYouMean, nearest } from '../../config/didYouMean.js';
import { ros2FieldName } from '../access.js';
import { METHODS } from '../methods.js';
import type { Literal, Node, NodeOf } from '../syntax.js';
import type { Notes } from './notes.js';
import {
  isList,
  isNumber,
  listOf,
  TEXT,
  typeOfValue,
  UNKNOWN,
  type MessageShape,
  type Type,
} from './types.js';

export const fieldOf = (type: Type, name: string): Type | undefined =>
  type.kind === 'message'
    ? (type.fields?.get(name) ?? type.fields?.get(ros2FieldName(name)))
    : undefined;

/** The paths to all that a message holds outside its lists, nearest first. */
function pathsIn(message: MessageShape): { path: string; type?: Type }[] {
  const paths: { path: string; type?: Type }[] = [{ path: '', type: message }];
  for (const { path, type } of paths) {
    if (type?.kind !== 'message') continue;
    for (const [name, inner] of type.fields ?? [])
      paths.push({ path: `${path}.${name}`, type: inner });
    for (const name of type.constants.keys()) paths.push({ path: `${path}.${name}` });
  }
  return paths.slice(1);
}

/** What to write where a whole message stands in place of one value. */
export function adviceOnMessage(node: Node, notes: Notes, fits: (type: Type) => boolean): string {
  const [message, text] = [notes.typeOf(node), notes.text(node)];
  if (fieldOf(message, 'nanosec')) return `write ${text}.to_sec()`;
  const paths = message.kind === 'message' ? pathsIn(message) : [];
  const values = paths.filter(({ path, type }) => type && !path.startsWith('.header'));
  const { path = '.data' } = values.find(({ type }) => type && fits(type)) ?? values[0] ?? {};
  return values.length === 1 ? `write ${text}${path}` : `name a field, as in ${text}${path}`;
}

function aboutMissing(node: NodeOf<'field'>, message: MessageShape, notes: Notes): string {
  const { name } = node;
  const isConstant = /^[A-Z][A-Z\d_]+$/.test(name);
  const [fields, constants] = [[...(message.fields?.keys() ?? [])], [...message.constants.keys()]];
  const deeper = pathsIn(message).find(({ path }) => path.endsWith(`.${name}`));
  const known = isConstant ? constants : fields;
  const longer = known.filter((it) => it.endsWith(`_${name}`) || it.startsWith(name));
  const meant = nearest(name, [...known, ...fields, ...constants]) ?? longer[0];
  const path = deeper?.path ?? (meant && `.${meant}`);
  const what = isConstant ? 'constant' : 'field';
  const hint = path ? `. Did you mean ${notes.text(node.of)}${path}?` : '';
  return `${message.name} has no ${what} "${name}"; it has ${known.join(', ') || 'none'}${hint}`;
}

function adviceOnField({ of, name }: NodeOf<'field'>, notes: Notes): string {
  const [type, text] = [notes.typeOf(of), notes.text(of)];
  if (!isNumber(type) && ['length', 'len', 'size'].includes(name)) return `write len(${text})`;
  if (METHODS.has(name)) return `to call it, write ${text}.${name}(...)`;
  if (!isList(type) || type.item.kind !== 'message')
    return `write ${text}${isList(type) ? '[0]' : ' alone'}`;
  return `write ${text}[0].${name}, or any(each.${name} ... for each in ${text})`;
}

/** A constant is put into the tree as its value, so that it costs nothing for each message. */
function putConstant(node: Node, name: string, value: Literal, notes: Notes): Type {
  Object.assign(node, { type: 'literal', value, constant: name });
  notes.constants.set(node, value);
  return typeOfValue(value);
}

export function typeOfField(node: NodeOf<'field'>, notes: Notes): Type {
  const { name } = node;
  const of = notes.typeOf(node.of);
  if (of.kind === 'unknown') {
    const isUncalled = ['startswith', 'endswith', 'to_sec'].includes(name);
    return isUncalled ? notes.refuse(`${name} is not called; write ${notes.text(node)}(...)`) : of;
  }
  if (of.kind !== 'message') {
    const advice = adviceOnField(node, notes);
    return notes.refuse(`${notes.is(node.of)}, which has no field "${name}"; ${advice}`);
  }
  const constant = of.constants.get(name);
  if (constant !== undefined) return putConstant(node, name, constant, notes);
  if (!of.fields) return UNKNOWN;
  if (name === 'to_sec') return notes.refuse(`to_sec is not called; write ${notes.text(node)}()`);
  return fieldOf(of, name) ?? notes.refuse(aboutMissing(node, of, notes));
}

/** The type of the items of something that is indexed or gone through. */
export function itemOf(node: Node, notes: Notes): Type {
  const type = notes.typeOf(node);
  if (isList(type)) return type.item;
  if (type.kind === 'text') return TEXT;
  if (type.kind === 'unknown') return type;
  const advice =
    type.kind === 'message' ? adviceOnMessage(node, notes, isList) : 'use it as it is, or a list';
  return notes.refuse(`${notes.is(node)}, not a list; ${advice}`);
}

function checkWhole(index: Node, notes: Notes): void {
  const type = notes.typeOf(index);
  // A float field with a whole value counts as an integer.
  const mayBeWhole = isNumber(type) && typeof notes.constants.get(index) !== 'number';
  if (!mayBeWhole && type.kind !== 'unknown' && type.kind !== 'none')
    notes.refuse(`${notes.text(index)} cannot be an index; write a whole number`);
}

export function typeOfIndex(node: NodeOf<'index'>, notes: Notes): Type {
  const [of, text] = [notes.typeOf(node.of), notes.text(node.of)];
  const index = notes.constants.get(node.index);
  if (typeof index === 'string' && !isList(of)) {
    const hint = of.kind === 'message' ? didYouMean(index, [...(of.fields?.keys() ?? [])]) : '';
    const isRight = !hint || fieldOf(of, index);
    return notes.refuse(
      `a field is read with a dot; write ${text}.${index}${isRight ? '' : `. ${hint}`}`,
    );
  }
  const item = itemOf(node.of, notes);
  checkWhole(node.index, notes);
  if (!isList(of) || typeof index !== 'bigint') return item;
  if (index < of.longest && index >= -of.longest) return of.items?.at(Number(index)) ?? item;
  const count = `${of.shortest === of.longest ? '' : 'at most '}${of.longest}`;
  return notes.refuse(
    `${text} has ${count} items, so ${notes.text(node)} does not exist; write an index from 0 to ${of.longest - 1}`,
  );
}

export function typeOfSlice(node: NodeOf<'slice'>, notes: Notes): Type {
  const of = notes.typeOf(node.of);
  const item = itemOf(node.of, notes);
  for (const bound of node.bounds) if (bound) checkWhole(bound, notes);

  const [from, to, step] = node.bounds.map((bound) => bound && notes.constants.get(bound));
  const isForwards = !node.bounds[2] || (typeof step === 'bigint' && step > 0n);
  const start = node.bounds[0] ? from : 0n;
  if (isForwards && typeof start === 'bigint') {
    const slice = notes.text(node);
    if (typeof to === 'bigint' && (to === 0n || (start >= to && start < 0n === to < 0n)))
      return notes.refuse(`${slice} is always empty; write [first:last + 1]`);
    if (isList(of) && of.longest > 0 && start >= of.longest)
      return notes.refuse(`${slice} is always empty; start it below ${of.longest}`);
    if (typeof to === 'bigint' && start < 0n && to > 0n) {
      const list = notes.text(node.of);
      notes.warn(
        `${slice} does not wrap round, and is empty for ${to - start} items or more; write ${list}[${start}:] + ${list}[:${to}]`,
      );
    }
  }
  if (isList(of)) return { ...listOf(item, 0, of.longest), kind: of.kind };
  return of.kind === 'text' ? TEXT : UNKNOWN;
}
