import type { Literal, Node } from '../syntax.js';
import type { Notes } from './notes.js';
import { isNumber, type NumberType } from './types.js';

const shown = (limit: number): number => (limit % 1 ? Number(limit.toPrecision(3)) : limit);

/** "msg.level is a uint8, from 0 to 255". Undefined if it may be any number. */
export function rangeInWords(node: Node, notes: Notes): string | undefined {
  const type = notes.typeOf(node);
  if (!isNumber(type) || notes.constants.has(node) || type.min === -Infinity) return undefined;
  const text = notes.text(node);
  if (type.kind === 'bool') return `${text} is True or False`;
  if (type.min === type.max) return `${text} is always ${type.min}`;
  if (type.mask) return `${text} has no bits but those of ${type.mask}`;
  if (type.max === Infinity) return `${text} is never below ${shown(type.min)}`;
  return `${type.name ? `${notes.is(node)},` : `${text} goes`} from ${shown(type.min)} to ${shown(type.max)}`;
}

/** The constants of the message that a field is in. */
function constantsBeside(field: Node, notes: Notes): [string, Literal][] {
  const owner = field.type === 'field' ? notes.typeOf(field.of) : undefined;
  return owner?.kind === 'message' ? [...owner.constants] : [];
}

const isNamedAfter = (constant: string, field: string): boolean =>
  constant.startsWith(`${field.toUpperCase()}_`);

/** How to write the constant that somebody has put in quotes, such as 'OVERHEAT'. */
export function constantNamed(word: string, field: Node, notes: Notes): string | undefined {
  if (field.type !== 'field') return undefined;
  const names = constantsBeside(field, notes)
    .map(([name]) => name)
    .filter((name) => `_${name}`.endsWith(`_${word.toUpperCase()}`));
  const name = names.find((it) => isNamedAfter(it, field.name)) ?? names[0];
  return name && `${notes.text(field.of)}.${name}`;
}

/** BatteryState has constants for three fields, and their values overlap. */
function checkFamily(field: Node, limit: Node, notes: Notes): void {
  if (field.type !== 'field' || limit.type !== 'literal' || !limit.constant) return;
  const { constant } = limit;
  const owner = notes.typeOf(field.of);
  const fields = owner.kind === 'message' ? [...(owner.fields?.keys() ?? [])] : [];
  const meantFor = fields.find((name) => isNamedAfter(constant, name));
  const hasOwn = constantsBeside(field, notes).some(([name]) => isNamedAfter(name, field.name));
  if (!meantFor || !hasOwn || isNamedAfter(constant, field.name)) return;
  notes.warn(
    `${constant} is a value of ${meantFor}, not of ${field.name}; write ${notes.text(field.of)}.${meantFor}, or a constant that starts with ${field.name.toUpperCase()}_`,
  );
}

/** Why a number of this type is never equal to the value, and what to write. */
function whyNeverEqual(
  subject: Node,
  type: NumberType,
  value: number,
  notes: Notes,
): string | undefined {
  const hasOtherBits =
    type.mask !== undefined && Number.isInteger(value) && BigInt(value) & ~BigInt(type.mask);
  if (value < type.min || value > type.max || (hasOtherBits && value < 2 ** 53))
    return `${rangeInWords(subject, notes) ?? 'it is out of range'}; write a value that it can have`;
  if (type.kind !== 'float' && !Number.isInteger(value))
    return 'it is a whole number; write one, or compare with < or >';
  if (type.name === 'float32' && Math.fround(value) !== value)
    return `a float32 cannot hold just that; write abs(${notes.text(subject)} - ${value}) < 1e-6, or compare with < or >`;
  return undefined;
}

/** What to write, if this is the `str()` of a bool or a number, and that never gives the text. */
function adviceOnSpelling(subject: Node, text: string, notes: Notes): string | undefined {
  const [of] = subject.type === 'call' && subject.name === 'str' ? subject.args : [];
  const type = of && notes.typeOf(of);
  if (!of || !type || !isNumber(type)) return undefined;
  if (type.kind === 'bool')
    return /^(True|False)$/.test(text)
      ? undefined
      : `write ${notes.text(of)}, or not ${notes.text(of)}`;
  const spelling = type.kind === 'int' ? /^-?\d+$/ : /^-?(\d[\d.e+-]*|inf|nan)$/;
  return spelling.test(text) ? undefined : `compare ${notes.text(of)} with a number`;
}

/** Looks at a value that is compared with a constant of the same kind. */
export function checkThreshold(
  subject: Node,
  isOrdering: boolean,
  limit: Node,
  notes: Notes,
): void {
  const constant = notes.constants.get(limit);
  if (constant === undefined || notes.constants.has(subject)) return;
  const [type, text, limitText] = [notes.typeOf(subject), notes.text(subject), notes.text(limit)];
  if (Number.isNaN(constant))
    return void notes.refuse(`nothing compares with a NaN; write math.isnan(${text})`);
  if (typeof constant === 'string') {
    const cased = type.kind === 'text' && type.case;
    const fitting = cased === 'lower' ? constant.toLowerCase() : constant.toUpperCase();
    const advice = !isOrdering && adviceOnSpelling(subject, constant, notes);
    if (advice) notes.refuse(`${text} is never ${limitText}; ${advice}`);
    else if (isOrdering && /^-?[\d.]+$/.test(constant))
      notes.warn(
        `text is ordered letter by letter, so '10' is below '9'; write float(${text}) and ${constant}`,
      );
    else if (!isOrdering && cased && fitting !== constant)
      notes.refuse(`${text} is never ${limitText}; write '${fitting}'`);
    return;
  }
  if (!isNumber(type) || typeof constant === 'object') return;

  const value = Number(constant);
  const whyNever = isOrdering ? undefined : whyNeverEqual(subject, type, value, notes);
  const isSearch = subject.type === 'call' && ['any', 'all'].includes(subject.name);
  if (whyNever) notes.refuse(`${text} is never ${limitText}, since ${whyNever}`);
  else if (type.kind === 'bool' && (value < 0 || value > 1 || (isSearch && value % 1))) {
    const advice = isSearch
      ? `write ${subject.name}(each ... ${limitText} for each in ...)`
      : 'use it without a comparison';
    notes.refuse(`${text} is True or False, so ${limitText} is no limit for it; ${advice}`);
  } else if (typeof constant === 'boolean' && type.kind !== 'bool')
    notes.warn(
      `${notes.is(subject)}, so ${limitText} stands for just ${value}; write ${value}, or compare with != 0`,
    );
  else if (value < type.min || value > type.max)
    notes.warn(
      `${rangeInWords(subject, notes) ?? text}, so ${limitText} is no limit for it; write one in that range`,
    );
  else if (type.isOfQuaternion && Math.abs(value) > 1)
    notes.warn(
      `${text} is part of a quaternion, from -1 to 1, and no angle; write a limit in that range, or work the angle out with math.atan2()`,
    );
  else checkFamily(subject, limit, notes);
}
