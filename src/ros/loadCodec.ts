import { MessageReader, MessageWriter } from '@foxglove/rosmsg2-serialization';
import { decodeGoalStatuses } from './decodeGoalStatuses.js';
import type { Definition, Field } from './loadDefinition.js';
import { loadRclnodejs, type RclField, type RclMessageClass } from './loadRclnodejs.js';
import { decodeString } from './stdMessages.js';

/** Converts one type between objects, CDR, and the C struct that rcl takes and sends. */
export interface Codec {
  encode: (message: object) => Buffer;
  /** One for all messages, so that the memory that it points to is used again. */
  struct: Buffer;
  readStruct(): unknown;
  writeStruct(message: object, into?: Buffer): Buffer;
}

/** For the types that the controller takes often, or in bulk. */
const SHORTCUTS: Record<string, (struct: Buffer, toCdr: () => Buffer) => unknown> = {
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
  const known = codecs.get(type);
  if (known) return known;
  const { addon } = loadRclnodejs();
  const Message = classOf(type);
  const { pkgName: pkg, subFolder: folder, interfaceName: name } = Message.type();
  const definition = definitionOf(type);
  const [reader, writer] = [new MessageReader(definition), new MessageWriter(definition)];
  const struct = Buffer.alloc(Message.refObjectType.size);
  const toCdr = (): Buffer => addon.serialize(pkg, folder, name, struct);
  const shortcut = SHORTCUTS[type];
  const codec: Codec = {
    encode(message) {
      const { buffer, byteOffset, byteLength } = writer.writeMessage(fitTexts(message));
      return Buffer.from(buffer, byteOffset, byteLength);
    },
    struct,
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
