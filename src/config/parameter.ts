import { didYouMean } from './didYouMean.js';

export type ParameterValue = boolean | number | string | readonly string[];

/** One parameter: the source of its checks, its descriptor and its line in the docs. */
export interface Parameter<Value extends ParameterValue = ParameterValue> {
  type: 'bool' | 'integer' | 'double' | 'string' | 'string_array';
  default: Value;
  description: string;
  range?: { min: number; max: number };
  choices?: readonly string[];
  /** Set for names of topics, nodes and actions. */
  rosName?: 'required' | 'optional';
  /** Whether it may change while running: freely, only to a lower value above 0, or up to its value at the start. */
  live?: 'any' | 'lower' | 'capped';
  /** The switch without which a change while running would do nothing, and is refused. */
  liveOnlyWith?: string;
  /** A list that may be written as its one item. */
  takesOne?: boolean;
  /** Text that is not taken at face value: an expression on a message, or a message's fields as YAML. */
  holds?: 'expression' | 'fields';
  /** Setting it withdraws this value of another parameter, if an earlier file or argument gave that. False does so in any order. */
  overrules?: { key: string; value: ParameterValue };
}

/** A `*` in a key, as in `rules.*.topic`, stands for a name of the user's. Such a key has no value unless it is set. */
export type ParameterSchema = Record<string, Parameter>;
export type ValuesOf<Schema extends ParameterSchema> = {
  [Key in keyof Schema as Key extends `${string}*${string}` ? never : Key]: Schema[Key]['default'];
};

/** The schema's keys, with the name that `key` has in place of each `*`. */
export function keysFor(schema: ParameterSchema, key: string): string[] {
  const [, name = 'NAME'] = key.split('.');
  return Object.keys(schema).map((each) => each.replace('*', () => name));
}

export function specOf(schema: ParameterSchema, key: string): Parameter | undefined {
  const pattern = key.replace(/(?<=^[^.]+\.)[^.]+(?=\.)/, '*');
  return Object.hasOwn(schema, pattern) ? schema[pattern] : undefined;
}

export const defaultsOf = <Schema extends ParameterSchema>(schema: Schema): ValuesOf<Schema> =>
  Object.fromEntries(
    Object.entries(schema)
      .filter(([key]) => !key.includes('*'))
      .map(([key, spec]) => [key, spec.default]),
  ) as ValuesOf<Schema>;

type NumberOptions = Partial<NonNullable<Parameter['range']>> & Pick<Parameter, 'live'>;

const numeric =
  (type: 'integer' | 'double') =>
  (
    value: number,
    description: string,
    { min = 0, max = 3600, live }: NumberOptions = {},
  ): Parameter<number> => ({
    type,
    default: value,
    description,
    range: { min, max },
    live,
  });

/** Builders for the entries of a schema. */
export const parameter = {
  bool: (value: boolean, description: string): Parameter<boolean> => ({
    type: 'bool',
    default: value,
    description,
  }),
  integer: numeric('integer'),
  double: numeric('double'),
  string: (value: string, description: string): Parameter<string> => ({
    type: 'string',
    default: value,
    description,
  }),
  choice: <const Choice extends string>(
    choices: readonly [Choice, ...Choice[]],
    description: string,
  ): Parameter<Choice> => ({
    type: 'string',
    default: choices[0],
    description,
    choices,
  }),
  /** A ROS name. It may be left empty only if its default is. */
  name: (value: string, description: string): Parameter<string> => ({
    type: 'string',
    default: value,
    description,
    rosName: value === '' ? 'optional' : 'required',
  }),
  strings: (value: readonly string[], description: string): Parameter<readonly string[]> => ({
    type: 'string_array',
    default: value,
    description,
  }),
  names: (value: readonly string[], description: string): Parameter<readonly string[]> => ({
    ...parameter.strings(value, description),
    rosName: 'required',
  }),
};

/** Every node has it, whether or not it stamps anything. */
export const useSimTime = parameter.bool(
  false,
  'Stamp output with /clock. Ages always use the monotonic clock.',
);

export const ROS_NAME = /^(~\/|\/)?[A-Za-z_]\w*(\/[A-Za-z_]\w*)*$/;

/** Says what is wrong with a value, as the end of a sentence that starts with the key. */
export function problemWith(spec: Parameter, value: unknown): string | undefined {
  const given =
    typeof value === 'number' ? String(value) : value === null ? 'nothing' : JSON.stringify(value);
  if (spec.holds === 'expression' && typeof value === 'string') return undefined;
  switch (spec.type) {
    case 'bool':
      return typeof value === 'boolean' ? undefined : `must be true or false, not ${given}`;
    case 'integer':
    case 'double': {
      const { min, max } = spec.range ?? { min: -Infinity, max: Infinity };
      const isWhole = spec.type === 'integer';
      const fits =
        typeof value === 'number' &&
        value >= min &&
        value <= max &&
        (!isWhole || Number.isInteger(value));
      return fits
        ? undefined
        : `must be a ${isWhole ? 'whole ' : ''}number from ${min} to ${max}, not ${given}`;
    }
    case 'string':
      return typeof value === 'string'
        ? problemWithText(spec, value)
        : `must be text, not ${given}`;
    case 'string_array':
      if (!Array.isArray(value) || !value.every((item) => typeof item === 'string')) {
        return `must be a list of text, such as [a, b], not ${given}`;
      }
      return value.map((item) => problemWithText(spec, item)).find(Boolean);
  }
}

/** The same for a change while running. For `capped`, 0 is no limit. */
export function problemWithChange(
  { live }: Parameter,
  { atStart, from, to }: Record<'atStart' | 'from' | 'to', number>,
): string | undefined {
  if (live === 'lower' && to !== from && !(to > 0 && to < from))
    return `can only be lowered while running (it is ${from}), so that no change opens the gate`;
  if (live === 'capped' && (to || Infinity) > (atStart || Infinity))
    return `cannot be raised above ${atStart}, its value at the start`;
  return undefined;
}

function problemWithText({ choices, rosName }: Parameter, text: string): string | undefined {
  if (choices && !choices.includes(text)) {
    return `must be one of ${choices.join(', ')}, not "${text}". ${didYouMean(text, choices)}`.trim();
  }
  if (!rosName || ROS_NAME.test(text) || (text === '' && rosName === 'optional')) return undefined;
  return `must be a ROS name (letters, digits, _ and /), not "${text}"`;
}
