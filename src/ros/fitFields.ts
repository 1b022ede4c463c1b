import { didYouMean } from '../config/didYouMean.js';
import { loadDefinition, type Field } from './loadDefinition.js';

const TIME: Field[] = [
  { name: 'sec', type: 'int32' },
  { name: 'nanosec', type: 'uint32' },
];

/**
 * Makes the fields from a file fit a type. The encoder would drop an unknown field without a word,
 * and send a command other than the one that was meant.
 */
export async function fitFields(type: string, given: object): Promise<Record<string, unknown>> {
  const types = new Map((await loadDefinition(type)).map((it) => [it.name, it.definitions]));
  types.set('time', TIME).set('duration', TIME);

  function fitMessage(fields: Field[], value: unknown, path: string): Record<string, unknown> {
    if (typeof value !== 'object' || !value || Array.isArray(value)) {
      throw new Error(`${path} must be a map of fields`);
    }
    const names = fields.map(({ name }) => name);
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => {
        const field = fields.find(({ name }) => name === key);
        const hint = field || names.length === 0 ? '' : ` ${didYouMean(key, names)}`;
        if (!field) throw new Error(`${path} has no field "${key}".${hint}`);
        return [key, (field.isArray ? fitList : fitValue)(field, item, `${path}.${key}`)];
      }),
    );
  }

  function fitList(field: Field, value: unknown, path: string): unknown[] {
    const most = field.arrayLength ?? field.arrayUpperBound ?? Infinity;
    if (!Array.isArray(value)) throw new Error(`${path} must be a list`);
    if (value.length > most) throw new Error(`${path} holds at most ${most} items`);
    const blank = types.has(field.type) ? {} : { string: '', bool: false }[field.type];
    return Array.from({ length: field.arrayLength ?? value.length }, (_, index) =>
      fitValue(field, value[index] ?? blank ?? 0, `${path}[${index}]`),
    );
  }

  function fitValue(field: Field, value: unknown, path: string): unknown {
    const nested = types.get(field.type);
    if (nested) return fitMessage(nested, value, path);
    const [, unsigned, bits] = /^(u?)int(\d+)$/.exec(field.type) ?? [];
    const kind = { string: 'string', wstring: 'string', bool: 'boolean' }[field.type] ?? 'number';
    if (!bits && typeof value === kind) return value;
    // YAML can hold an integer past 2^53 only as text.
    const isDigits = bits === '64' && typeof value === 'string' && /^-?\d+$/.test(value);
    if (bits && (isDigits || Number.isInteger(value))) {
      const whole = BigInt(value as number | string);
      const wrapped = BigInt[unsigned ? 'asUintN' : 'asIntN'](Number(bits), whole);
      if (wrapped === whole) return bits === '64' ? whole : value;
    }
    throw new Error(`${path} is a ${field.type}, which ${JSON.stringify(value)} is not`);
  }

  return fitMessage(types.get(type) ?? [], given, type);
}
