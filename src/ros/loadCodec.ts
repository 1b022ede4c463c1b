import { MessageReader, MessageWriter } from '@foxglove/rosmsg2-serialization';
import { decodeGoalStatuses } from './decodeGoalStatuses.js';
import { loadDefinition, type Definition, type Field } from './loadDefinition.js';
import { loadRclnodejs, type RclField, type RclMessageClass } from './loadRclnodejs.js';
import { decodeString } from './stdMessages.js';

/** Converts one type between objects, CDR, and the C struct that rcl takes and sends. */
export interface Codec {
  encode: (message: object) => Buffer;
  /** One for all messages, so that the memory that it points to is used again. */
  struct: Buffer;
  readStruct(): unknown;
  structToCdr(): Buffer;
  decode: (bytes: Buffer) => unknown;
  writeStruct(message: object, into?: Buffer): Buffer;
}

type Shortcut = (struct: Buffer, toCdr: () => Buffer) => unknown;

/** For the types that the controller takes often, or in bulk. */
const SHORTCUTS: Record<string, Shortcut> = {
  'std_msgs/msg/Bool': (struct) => ({ data: struct[0] !== 0 }),
  'std_msgs/msg/String': (_, toCdr) => ({ data: decodeString(toCdr()) }),
  'action_msgs/msg/GoalStatusArray': (_, toCdr) => decodeGoalStatuses(toCdr()),
};

const codecs = new Map<string, Codec>();

/**
 * rclnodejs's own classes take about half a millisecond for each nested message, so that a list of
 * goals or of parameters would freeze the gate. Here they only say what the fields are.
 * A service has two types, such as `std_srvs/srv/Trigger_Request` and `..._Response`.
 */
export function loadCodec(type: string): Codec {
  return codecs.get(type) ?? addCodec(type, definitionOf(type), classOf(type).refObjectType.size);
}

/** The same for any installed type, though rclnodejs has no class for it. `loadCodec` has it afterwards. */
export async function loadInstalledCodec(type: string): Promise<Codec> {
  const definition = await loadDefinition(type);
  return codecs.get(type) ?? addCodec(type, definition, roomFor(type, definition));
}

/** At least the size of a type's C struct: no number takes over 8 bytes, and no text or list over 64. */
function roomFor(type: string, definition: Definition): number {
  const fields = definition.find(({ name }) => name === type)?.definitions ?? [];
  function roomOf(field: Field): number {
    if (field.isArray && !field.arrayLength) return 64;
    const plain = field.type.endsWith('string') ? 64 : 8;
    return (field.arrayLength ?? 1) * (field.isComplex ? roomFor(field.type, definition) : plain);
  }
  return fields.reduce((sum, field) => sum + roomOf(field), 8);
}

function addCodec(type: string, definition: Definition, structSize: number): Codec {
  const { addon } = loadRclnodejs();
  const [pkg = '', folder = '', name = ''] = type.split('/');
  const [reader, writer] = [new MessageReader(definition), new MessageWriter(definition)];
  const struct = Buffer.alloc(structSize);
  const toCdr = (): Buffer => addon.serialize(pkg, folder, name, struct);
  const shortcut = SHORTCUTS[type];
  const codec: Codec = {
    encode(message) {
      const { buffer, byteOffset, byteLength } = writer.writeMessage(fitTexts(message));
      return Buffer.from(buffer, byteOffset, byteLength);
    },
    struct,
    structToCdr: toCdr,
    decode: (bytes) => reader.readMessage(bytes),
    readStruct: () => (shortcut ? shortcut(struct, toCdr) : reader.readMessage(toCdr())),
    writeStruct(message, into = struct) {
      addon.deserialize(pkg, folder, name, codec.encode(message), into);
      return into;
    },
  };
  codecs.set(type, codec);
  return codec;
}

/** The writer keeps one byte for each character, so a text is padded to the length of its UTF-8. */
function fitTexts(value: unknown): unknown {
  if (typeof value === 'string') {
    const text = value.replaceAll('\0', '');
    return text.padEnd(Buffer.byteLength(text));
  }
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map(fitTexts);
  const fitted: Record<string, unknown> = {};
  for (const key in value) fitted[key] = fitTexts(value[key as keyof object]);
  return fitted;
}

const classOf = (type: string): RclMessageClass =>
  loadRclnodejs().rcl.require(type) as RclMessageClass;

function definitionOf(root: string): Definition {
  const { subFolder } = classOf(root).type();
  const definition: Definition = [];
  const names = new Set([root]);
  for (const name of names) {
    const fields = classOf(name).ROSMessageDef.fields.map((field) => toField(field, subFolder));
    definition.push({ name, definitions: fields });
    for (const field of fields) if (field.isComplex) names.add(field.type);
  }
  return definition;
}

function toField({ name, type, default_value: given }: RclField, rootFolder: string): Field {
  // Only the parts of a service or an action have an underscore in their names.
  const folder = type.type.includes('_') ? rootFolder : 'msg';
  const typed = (value: unknown): unknown =>
    type.type.endsWith('int64') ? BigInt(value as string) : value;
  return {
    name,
    type: type.pkgName
      ? `${type.pkgName}/${folder}/${type.type}`
      : type.type.replace(/^(byte|char)$/, 'uint8'),
    isComplex: Boolean(type.pkgName),
    isArray: type.isArray,
    arrayLength: (type.isFixedSizeArray && type.arraySize) || undefined,
    ...(given !== null && {
      defaultValue: (Array.isArray(given)
        ? given.map(typed)
        : typed(given)) as Field['defaultValue'],
    }),
  };
}
