import type { Literal } from '../syntax.js';
import { BOOL, float, int, listOf, TEXT, UNKNOWN, type MessageShape, type Type } from './types.js';

/** One line of a .msg file. */
export interface FieldDefinition {
  name: string;
  type: string;
  isArray?: boolean;
  arrayLength?: number;
  arrayUpperBound?: number;
  isConstant?: boolean;
  value?: Literal;
}

/** A message's lines first, then those of each type that it holds, by name. */
export type MessageDefinition = readonly {
  name?: string;
  definitions: readonly FieldDefinition[];
}[];

const TIME = [
  { name: 'sec', type: 'int32' },
  { name: 'nanosec', type: 'uint32' },
];

function plainType(name: string, owner: string): Type {
  if (name === 'bool') return BOOL;
  if (name.endsWith('string')) return TEXT;
  if (name.startsWith('float'))
    return { ...float(), name, isOfQuaternion: owner === 'geometry_msgs/msg/Quaternion' };
  const [, unsigned, bits] = /^(u?)int(\d+)$/.exec(name) ?? [];
  if (!bits) return UNKNOWN;
  const size = 2 ** Number(bits);
  return { ...(unsigned ? int(0, size - 1) : int(-size / 2, size / 2 - 1)), name };
}

/** As a field of the constant's type would hold it, so that the two can be equal. */
function constantValue({ type, value = null }: FieldDefinition): Literal {
  if (typeof value !== 'number') return value;
  if (type === 'float32') return Math.fround(value);
  return type.includes('int') ? BigInt(value) : value;
}

/** The type of `msg`, for a message with this definition. */
export function typeOfMessage(definition: MessageDefinition): MessageShape {
  const lines = new Map(definition.map(({ name, definitions }) => [name, definitions]));
  lines.set('time', TIME).set('duration', TIME);
  const shapes = new Map<string, MessageShape>();

  function shapeOf(name: string): MessageShape {
    const known = shapes.get(name);
    if (known) return known;
    const [fields, constants] = [new Map<string, Type>(), new Map<string, Literal>()];
    const shape: MessageShape = { kind: 'message', name, fields, constants };
    shapes.set(name, shape);
    for (const line of lines.get(name) ?? []) {
      if (line.isConstant) constants.set(line.name, constantValue(line));
      else fields.set(line.name, fieldType(line, name));
    }
    return shape;
  }

  function fieldType(field: FieldDefinition, owner: string): Type {
    const { type, arrayLength, arrayUpperBound } = field;
    const item = lines.has(type) ? shapeOf(type) : plainType(type, owner);
    return field.isArray ? listOf(item, arrayLength, arrayLength ?? arrayUpperBound) : item;
  }

  return shapeOf(definition[0]?.name ?? '');
}
