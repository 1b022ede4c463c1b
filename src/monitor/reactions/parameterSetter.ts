import { qualify } from '../../ros/graph.js';
import type { Draft, ParameterValueMessage } from '../../ros/messages.js';
import type { StepOf } from '../config/index.js';
import type { Caller } from './caller.js';

/** By their numbers in rcl_interfaces/ParameterType. */
const TYPES =
  'not_set bool integer double string byte_array bool_array integer_array double_array string_array'.split(
    ' ',
  );

/** Sets parameters of other nodes, and remembers what each was before the first change. */
export function createParameterSetter(
  namespace: string,
  call: Caller,
): (step: StepOf<'set_parameter'>, deadline: number) => Promise<void> {
  const originals = new Map<string, ParameterValueMessage>();

  return async (step, deadline) => {
    const target = qualify(namespace, step.node);
    const { parameter: name } = step;
    const { values } = await call(
      'rcl_interfaces/srv/GetParameters',
      `${target}/get_parameters`,
      { names: [name] },
      deadline,
    );
    const [current] = values;
    if (!current?.type) throw new Error(`${target} has no parameter "${name}"`);
    const original = originals.get(`${target} ${name}`) ?? current;
    originals.set(`${target} ${name}`, original);

    const { results } = await call(
      'rcl_interfaces/srv/SetParameters',
      `${target}/set_parameters`,
      { parameters: [{ name, value: step.restore ? original : asType(current.type, step) }] },
      deadline,
    );
    if (!results[0]?.successful) throw new Error(`${target} refused: ${results[0]?.reason}`);
  };
}

/** YAML does not tell 2 from 2.0, so the parameter's present type decides. */
function asType(
  type: number,
  { parameter, value }: StepOf<'set_parameter'>,
): Draft<ParameterValueMessage> {
  const typeName = TYPES[type] ?? '';
  const [kind = '', array] = typeName.split('_');
  const items = [value].flat();
  const fits = (item: unknown): boolean =>
    ['integer', 'byte'].includes(kind)
      ? Number.isInteger(item)
      : typeof item === { bool: 'boolean', double: 'number', string: 'string' }[kind];
  if (Array.isArray(value) !== Boolean(array) || !items.every(fits)) {
    throw new Error(`${parameter} is of type ${typeName}, which ${JSON.stringify(value)} is not`);
  }
  const wire = kind === 'integer' ? items.map((item) => BigInt(Number(item))) : items;
  return { type, [`${typeName}_value`]: array ? wire : wire[0] };
}
