import { didYouMean } from '../config/didYouMean.js';
import {
  problemWith,
  problemWithChange,
  specOf,
  type Parameter,
  type ParameterSchema,
  type ParameterValue,
  type ValuesOf,
} from '../config/parameter.js';
import {
  ParameterType,
  type Draft,
  type ParameterMessage,
  type ParameterValueMessage,
  type SetResult,
} from './messages.js';
import type { RosNode } from './rosNode.js';

/** Serves `ros2 param`. An accepted change is written into `values`, and then `onChange` is called. */
export function serveParameters<Schema extends ParameterSchema>(
  node: RosNode,
  schema: Schema,
  values: ValuesOf<Schema>,
  shown: () => ValuesOf<Schema>,
  onChange: () => void,
): void {
  const current = values as Record<string, ParameterValue>;
  let visible: Record<string, ParameterValue> = shown();
  const atStart = { ...current };
  const specs = new Map(Object.keys(visible).map((name) => [name, asGiven(name)]));
  const typeOf = (name: string): number => ParameterType[specs.get(name)?.type ?? 'not_set'];

  /** A number that was given as an expression is shown as text. */
  function asGiven(name: string): Parameter | undefined {
    const spec = specOf(schema, name);
    const isText = spec?.holds === 'expression' && typeof visible[name] === 'string';
    return isText ? { ...spec, type: 'string' } : spec;
  }

  function refusal({ name, value: message }: ParameterMessage): string | undefined {
    const spec = specs.get(name);
    if (!spec) return `unknown parameter "${name}". ${didYouMean(name, [...specs.keys()])}`;
    if (!spec.live) return `${name} is read at start only; change the file and restart`;
    const value = fromParameterMessage(message);
    if (spec.liveOnlyWith && !current[spec.liveOnlyWith] && value !== current[name])
      return `${name} needs ${spec.liveOnlyWith} to be true`;
    const change = {
      atStart: Number(atStart[name]),
      from: Number(current[name]),
      to: Number(value),
    };
    const problem = problemWith(spec, value ?? null) ?? problemWithChange(spec, change);
    return problem && `${name} ${problem}`;
  }

  function set(parameters: ParameterMessage[]): SetResult {
    const reason = parameters.map(refusal).find(Boolean);
    if (reason) return { successful: false, reason };
    for (const { name, value } of parameters)
      current[name] = fromParameterMessage(value) as ParameterValue;
    onChange();
    visible = shown();
    for (const { name } of parameters) node.log.info(`${name} is now ${String(current[name])}`);
    return { successful: true, reason: '' };
  }

  node.serve('rcl_interfaces/srv/ListParameters', '~/list_parameters', ({ prefixes }) => ({
    result: {
      names: [...specs.keys()].filter(
        (name) =>
          prefixes.length === 0 || prefixes.some((prefix) => `${name}.`.startsWith(`${prefix}.`)),
      ),
    },
  }));
  node.serve('rcl_interfaces/srv/GetParameters', '~/get_parameters', ({ names }) => ({
    values: names.map((name) =>
      toParameterMessage(specs.get(name)?.type, current[name] ?? visible[name]),
    ),
  }));
  node.serve('rcl_interfaces/srv/GetParameterTypes', '~/get_parameter_types', ({ names }) => ({
    types: names.map(typeOf),
  }));
  node.serve('rcl_interfaces/srv/DescribeParameters', '~/describe_parameters', ({ names }) => ({
    descriptors: names.map((name) => ({ name, type: typeOf(name), ...describe(specs.get(name)) })),
  }));
  node.serve('rcl_interfaces/srv/SetParameters', '~/set_parameters', ({ parameters }) => ({
    results: parameters.map((parameter) => set([parameter])),
  }));
  node.serve(
    'rcl_interfaces/srv/SetParametersAtomically',
    '~/set_parameters_atomically',
    ({ parameters }) => ({
      result: set(parameters),
    }),
  );
}

const CONSTRAINTS = {
  any: undefined,
  lower: 'Can only be lowered while running',
  capped: 'Cannot be raised above its value at the start',
};

function describe(spec: Parameter | undefined): object {
  if (!spec) return {};
  const { type, description, choices, range, live } = spec;
  const span = (toNumber: (value: number) => number | bigint): object[] =>
    range
      ? [{ from_value: toNumber(range.min), to_value: toNumber(range.max), step: toNumber(0) }]
      : [];
  return {
    description,
    read_only: !live,
    additional_constraints: (live && CONSTRAINTS[live]) ?? choices?.join(', ') ?? '',
    floating_point_range: type === 'double' ? span(Number) : [],
    integer_range: type === 'integer' ? span(BigInt) : [],
  };
}

/** The wire form of a parameter's value. */
export function toParameterMessage(
  type: Parameter['type'] | undefined,
  value: ParameterValue | undefined,
): Draft<ParameterValueMessage> {
  if (!type) return { type: ParameterType.not_set };
  return {
    type: ParameterType[type],
    [`${type}_value`]: type === 'integer' ? BigInt(Number(value)) : value,
  };
}

/** A parameter's value; undefined if it is not set, or of a type that we do not use. */
export function fromParameterMessage(message: ParameterValueMessage): ParameterValue | undefined {
  return {
    [ParameterType.bool]: message.bool_value,
    [ParameterType.integer]: Number(message.integer_value),
    [ParameterType.double]: message.double_value,
    [ParameterType.string]: message.string_value,
    [ParameterType.string_array]: message.string_array_value,
  }[message.type];
}
